import assert from "node:assert/strict";
import { testWeir } from "../support/workspace.ts";

testWeir("with --tz a window of a day follows that zone's midnights", async ({ results }) => {
  const script = "weir aggregate -w 1d --tz Europe/Berlin --select '[(it.end - it.start) / 36e5, it.count]'";
  const times = ["2024-03-31 00:00", "2024-03-31 23:59", "2024-04-01 00:00", "2024-10-27 12:00"];
  assert.deepEqual(await results(script, ...times.map((ts) => ({ ts }))), [[23, 2], [24, 1], [25, 1]]);
});

testWeir("each input may have its own format, key and time", async ({ results, write }) => {
  write("views", { user: { id: 7 }, at: "2023-11-14T22:13:20Z" });
  write("clicks", "7 /cart 1700000001.5");
  const left = "--left-key user.id --left-time at";
  const right = "--right-columns user,url,ts --right-key user";
  assert.deepEqual(
    await results(
      `weir join views clicks ${left} ${right} --session 2s --select '[it.start, it.end, it.right.url]'`,
    ),
    [[1_700_000_000_000, 1_700_000_003_500, "/cart"]],
  );
});

testWeir("months and quarters follow the calendar in --tz", async ({ results }) => {
  const days = ["2023-12-31 23:59", "2024-01-01 00:00", "2024-02-29 23:59", "2024-03-31 12:00"];
  const hoursAndCounts = (window) =>
    results(
      `weir aggregate -w ${window} --tz Europe/Berlin --select '[(it.end - it.start) / 36e5, it.count]'`,
      ...days.map((ts) => ({ ts })),
    );
  assert.deepEqual(await hoursAndCounts("1mo"), [[744, 1], [744, 1], [696, 1], [743, 1]]);
  assert.deepEqual(await hoursAndCounts("3mo"), [[2209, 1], [2183, 3]]);
  assert.deepEqual(await hoursAndCounts("1y"), [[8760, 1], [8784, 3]]);
});

testWeir("without a window, whole files are joined and need no time", async ({ results, write }) => {
  write("orders.csv", "id,total", "b,5", "a,7", "b,6");
  write("notes", { id: "c" }, { id: "b" });
  const [b5, a7, b6] = [{ id: "b", total: "5" }, { id: "a", total: "7" }, { id: "b", total: "6" }];
  assert.deepEqual(await results("weir join orders.csv notes -k id --how full"), [
    { key: "b", ts: null, left: b5, right: { id: "b" } },
    { key: "b", ts: null, left: b6, right: { id: "b" } },
    { key: "a", ts: null, left: a7, right: null },
    { key: "c", ts: null, left: null, right: { id: "c" } },
  ]);
  assert.deepEqual(await results("cat notes | weir cogroup orders.csv - -k id"), [
    { key: "b", ts: null, left: [b5, b6], right: [{ id: "b" }] },
    { key: "a", ts: null, left: [a7], right: [] },
    { key: "c", ts: null, left: [], right: [{ id: "c" }] },
  ]);
});
