import assert from "node:assert/strict";
import { aggregate } from "../../mod.ts";
import { testWeir } from "../support/workspace.ts";

/** The instants of an input's times in its own order, read as an array or as a stream. */
async function instants(times, options, asInput = (records) => records) {
  const records = times.map((ts, n) => ({ ts, n }));
  const results = await Array.fromAsync(
    aggregate(asInput(records), { key: "n", window: 1, outOfOrderness: "all", ...options }),
  );
  return results.sort((a, b) => a.key - b.key).map(({ start }) => new Date(start).toISOString().slice(8, 19));
}

const CLOCK = { timeFormat: "%T" };
const BERLIN = { tz: "Europe/Berlin" };
const onChangeDay = (clocks) => clocks.map((clock) => `2025-10-26 ${clock}`);

Deno.test("times of day pass midnight again and again, and a straggler stays in its day", async () => {
  const clocks = ["23:59:58", "00:00:01", "23:59:59", "22:00:00", "01:00:00"];
  const expected = ["01T23:59:58", "02T00:00:01", "01T23:59:59", "02T22:00:00", "03T01:00:00"];
  assert.deepEqual(await instants(clocks, CLOCK), expected);
  assert.deepEqual(await instants(clocks, CLOCK, (records) => records.values()), expected);
});

Deno.test("shuffled times of day stay in one day", async () => {
  const clocks = ["23:00:00", "01:00:00", "15:00:00", "09:00:00"];
  assert.deepEqual(await instants(clocks, CLOCK), clocks.map((clock) => `01T${clock}`));
});

Deno.test("a local time that goes back in the repeated hour is the second, but for jitter", async () => {
  assert.deepEqual(
    await instants(
      onChangeDay(["02:10:05", "02:10:04", "02:50:00", "02:10:05", "02:55:00", "03:00:00"]),
      BERLIN,
    ),
    ["26T00:10:05", "26T00:10:04", "26T00:50:00", "26T01:10:05", "26T01:55:00", "26T02:00:00"],
  );
  // In Santiago the hour before midnight came twice.
  assert.deepEqual(
    await instants(["05.04.2025 23:40", "05.04.2025 23:10"], { tz: "America/Santiago" }),
    ["06T02:40:00", "06T03:10:00"],
  );
});

Deno.test("in a file that is newest first, a repeated time is the first", async () => {
  assert.deepEqual(
    await instants(onChangeDay(["02:50:00", "02:10:00", "01:00:00"]), BERLIN),
    ["26T00:50:00", "26T00:10:00", "25T23:00:00"],
  );
});

testWeir(
  "the scanners give every hour around a change of the clock its own count",
  async ({ write, output }) => {
    const start = Temporal.ZonedDateTime.from("2025-10-24T00:00[Europe/Berlin]");
    const rows = Array.from({ length: 96 * 60 }, (_, minutes) => start.add({ minutes }).toPlainDateTime());
    write("a.csv", "ts,n", ...rows.map((time) => `${time},1`));
    const counts = await output(
      "weir aggregate a.csv -w 1h --tz Europe/Berlin --filter it.n --select it.count",
    );
    assert.equal(counts, "60\n".repeat(96));
  },
);

testWeir("a zone's own abbreviation wins, in the scanners too", async ({ write, output }) => {
  for (
    const [time, zone] of [["2024-07-01 12:00:00 PST", "Manila"], ["01 Jul 2024 12:00:00 CST", "Shanghai"]]
  ) {
    write("a", ...Array(600).fill({ ts: time }));
    const starts = await output(`weir aggregate a -w 1s --tz Asia/${zone} --select 'new Date(it.start)'`);
    assert.equal(starts, '"2024-07-01T04:00:00.000Z"\n');
  }
});

testWeir("numbers that differ in unit get one warning, unless the unit is named", async ({ write, run }) => {
  const seconds = Array.from({ length: 3000 }, (_, n) => ({ ts: 1742808600 + n }));
  for (
    const records of [[{ ts: 0 }, ...seconds], [...seconds, { ts: 1742808601000 }], [...seconds, { ts: 5.5 }]]
  ) {
    write("a", ...records);
    assert.match(
      (await run("weir aggregate a -w 1d")).err,
      /^weir: a: the time [\d.]+ looks like .*--time-unit\n$/,
    );
    assert.equal((await run("weir aggregate a -w 1d --time-unit s")).err, "");
  }
  write("a", ...seconds);
  assert.equal((await run("weir aggregate a -w 1d")).err, "");
});

testWeir("one odd row does not hide the pattern that the others need", async ({ write, run }) => {
  write("a", ...["pending", "24.03.24", "25.03.24", "26.03.24"].map((ts) => ({ ts })));
  assert.match((await run("weir aggregate a -w 1d")).err, /a:2: .*--time-format '%d.%m.%y'/);
  assert.match((await run("weir inspect a")).out, /%d.%m.%y/);
});
