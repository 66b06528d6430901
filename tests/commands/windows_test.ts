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
