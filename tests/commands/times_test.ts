import assert from "node:assert/strict";
import { valuesOf } from "../support/lines.ts";
import { assertFails, assertMentions, eventually, testWeir } from "../support/workspace.ts";

const DAYS = "-t d -w 1d --select 'new Date(it.start).toISOString().slice(0, 10)'";

testWeir("a file's last row settles day and month for all before it", async ({ results, run, write }) => {
  const rows = Array(60_000).fill("03/04/2024,padding").join("\n");
  write("day.csv", "d,n", rows, "13/04/2024,x");
  write("month.csv", "d,n", rows, "04/13/2024,x");
  await run("gzip -k day.csv");
  for (const input of ["day.csv", "day.csv -d 0", "day.csv.gz", "-d 0 < day.csv"]) {
    assert.deepEqual(await results(`weir aggregate ${DAYS} ${input}`), ["2024-04-03", "2024-04-13"], input);
  }
  assert.deepEqual(await results(`weir aggregate month.csv ${DAYS}`), ["2024-03-04", "2024-04-13"]);
});

testWeir(
  "looking ahead loses and repeats no record, and each input has its own order",
  async ({ results, write }) => {
    write("l", { k: 1, d: "2024-04-01" }, { k: 2, d: "03/04/2024" }, { k: 3, d: "13/04/2024" });
    write("r", { k: 1, d: "04-01-2024" }, { k: 2, d: "04-03-2024" }, { k: 3, d: "04-13-2024" });
    for (const flags of ["", "-d 0"]) {
      const statuses = await results(`weir reconcile l r -k k -t d --within 0 ${flags} --select it.status`);
      assert.deepEqual(statuses, ["matched", "matched", "matched"]);
    }
  },
);

testWeir("where nothing settles day and month, --time-format is named", async ({ run, write }) => {
  write("a.csv", "d,n", "03/04/2024,1", "05/04/2024,1");
  assertFails(await run(`weir aggregate a.csv ${DAYS}`), 1, "--time-format '%d/%m/%Y' or '%m/%d/%Y'");
  assertFails(await run(`weir aggregate ${DAYS}`, { d: "13/04/2024" }), 1, "--time-format '%d/%m/%Y'");
});

testWeir("a row in the other order is bad, and names the row that set the order", async ({ run, write }) => {
  write("a.csv", "d,n", "13/04/2024,1", "04/14/2024,1");
  const { code, out, err } = await run(`weir aggregate a.csv ${DAYS}`);
  assert.deepEqual([code, valuesOf(out)], [3, ["2024-04-13"]]);
  assertMentions(err, "a.csv:3", "13/04/2024", "--time-format");
});

testWeir("compact dates months apart do not match", async ({ results, write }) => {
  write("a.csv", "date,id", "20250101,x");
  write("b.csv", "date,id", "20250630,x");
  const statuses = await results("weir reconcile a.csv b.csv -k id -t date --within 3d --select it.status");
  assert.deepEqual(statuses, ["left_only", "right_only"]);
});

testWeir(
  "numbers that all look like dates get one warning, and others none",
  async ({ run, output, write }) => {
    const dates = Array(50_000).fill('{"ts":20240304}').join("\n");
    write("dates", dates);
    const { code, err } = await run("weir aggregate dates -w 1d");
    assert.equal(code, 0);
    assert.match(err, /^weir: dates: .*20240304.*--time-format '%Y%m%d'.*\n$/);
    write("counts", dates, { ts: 20240399 });
    await output("weir aggregate counts -w 1d");
  },
);

testWeir("two fields are joined into a time, unless one has that very name", async ({ results, run }) => {
  const hours = "weir aggregate -t D,T -w 1h --select 'new Date(it.start).getUTCHours()'";
  assert.deepEqual(await results(hours, { D: "2024-03-04", T: null }, { D: 20240304, T: " 9:30 PM" }), [
    0,
    21,
  ]);
  assert.deepEqual(await results(hours, { "D,T": "2024-03-04 05:00", D: "2024-03-04", T: "09:00" }), [5]);
  assertFails(await run(hours, { D: "2024-03-04" }), 1, '"D,T" is missing');
});

testWeir("an input's zone moves its times, and windows follow --tz", async ({ results, write }) => {
  write("l", { k: 1, ts: "2026-12-21 12:00:00" });
  write("r", { k: 1, ts: "2026-12-21 19:00:00" });
  const zones = "--left-tz America/Vancouver --right-tz UTC --tz Asia/Tokyo";
  assert.deepEqual(await results(`weir interval-join l r -k k --within 0 ${zones} --select it.ts`), [
    Date.UTC(2026, 11, 21, 19),
  ]);
  assert.deepEqual(await results(`weir join l r -k k -w 1d ${zones} --select it.start`), [
    Date.UTC(2026, 11, 21, 15),
  ]);
});

testWeir(
  "a resumed run goes on in the year that it had reached",
  async ({ start, write, append, values }) => {
    const command =
      "weir aggregate log --follow --year 2023 -w 1d --emit-watermarks --checkpoint state -o out";
    const closed = () => values("out").flatMap(({ start }) => start ?? []);
    async function runUntilClosed(count: number) {
      const weir = start(command);
      await eventually(() => closed().length === count);
      await weir.stop("SIGTERM");
    }
    write("out");
    write("log", { ts: "Dec 31 10:00:00" }, { ts: "Jan  1 10:00:00" });
    await runUntilClosed(1);
    append("log", { ts: "Feb 29 10:00:00" }, { ts: "Mar  1 10:00:00" });
    await runUntilClosed(3);
    assert.deepEqual(closed(), [Date.UTC(2023, 11, 31), Date.UTC(2024, 0, 1), Date.UTC(2024, 1, 29)]);
  },
);

testWeir("a key that the first live records lack is reported before the input ends", async ({ start }) => {
  const weir = start("weir aggregate -k user --final");
  await weir.send({ name: "ann" });
  await weir.err.until(/"user" \(fields seen: name\).*--key/);
  await weir.send({ user: "bo" });
  assert.equal((await weir.finish()).code, 0);
});

testWeir("names with escapes are the same names, that of a watermark too", async (at) => {
  const lines = ['{"ts":10}', '{"t\\u0073":5}', '{"\\u0024watermark":9}', '{"$w\\u0061termark":9}'];
  Deno.writeTextFileSync(at.path("a"), lines.join("\n"));
  assert.deepEqual(await at.results("weir union a -t ts"), [{ ts: 5 }, { ts: 10 }]);
});
