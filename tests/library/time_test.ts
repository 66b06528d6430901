// Times, boundaries and late records.

import assert from "node:assert/strict";
import { aggregate, asofJoin, cogroup, intervalJoin, join, union } from "../../mod.ts";
import { at, collect, collectUntilFailure, live } from "./support.ts";

const NOON = Date.UTC(2024, 2, 5, 12);

async function timesOf(times, options) {
  const results = await collect(aggregate(times, { time: ".", ...options }));
  return results.map(({ ts }) => ts);
}

Deno.test("a time may be a number, a BigInt, a date, an instant or a string", async () => {
  const spellings = [
    NOON,
    NOON / 1000,
    BigInt(NOON) * 1_000_000n,
    String(NOON),
    new Date(NOON),
    Temporal.Instant.fromEpochMilliseconds(NOON),
    "2024-03-05T13:00:00+01:00",
    "05/Mar/2024:12:00:00 +0000",
  ];
  for (const time of spellings) assert.deepEqual(await timesOf([time]), [NOON], String(time));
});

Deno.test("timeUnit, timeFormat and tz say how times are read", async () => {
  assert.deepEqual(await timesOf([1.001], { timeUnit: "s" }), [1001]);
  assert.deepEqual(await timesOf([2e9], { timeUnit: "ms" }), [2e9]);
  const options = { timeFormat: "%d.%m.%Y %H:%M", tz: "Europe/Berlin" };
  assert.deepEqual(await timesOf(["05.03.2024 13:00"], options), [NOON]);
});

Deno.test("each input may have its own time options", async () => {
  const [lefts, rights] = [[{ k: 1, at: 2 }], [{ k: 1, ts: 2000 }]];
  const pairs = intervalJoin(lefts, rights, { key: "k", within: 0, leftTime: "at", leftTimeUnit: "s" });
  assert.equal((await collect(pairs))[0].ts, 2000);
  const merged = union([lefts, [{ ts: 1999 }]], { time: ["at", ({ ts }) => ts], timeUnit: ["s", "ms"] });
  assert.deepEqual(await collect(merged), [{ ts: 1999 }, lefts[0]]);
});

Deno.test("windows of whole days follow the midnights of tz", async () => {
  const [{ start, end }] = await collect(
    aggregate([{ ts: "2024-03-31T12:00Z" }], { window: "1d", tz: "Europe/Berlin" }),
  );
  assert.deepEqual([start, end], [Date.UTC(2024, 2, 30, 23), Date.UTC(2024, 2, 31, 22)]);
});

Deno.test("a record without a usable time fails the stream, which says which and why", async () => {
  const faults = [
    [{ k: 1, when: 5 }, /"ts" is missing, and it has the fields k, when/],
    [{ ts: null }, /"ts" is null/],
    [{ ts: NaN }, /but got NaN/],
    [{ ts: new Date("never") }, /but got Invalid Date/],
    [{ ts: true }, /but got true/],
    [{ ts: 1e17 }, /out of range as a time in ms; check the time option and timeUnit/],
    [{ ts: "03/04/2024" }, /give timeFormat '%/],
    [null, /it has no fields/],
  ];
  for (const [record, cause] of faults) {
    for (const form of [live, Array.from]) {
      const { failure } = await collectUntilFailure(asofJoin([], form([{ ts: 1 }, record])));
      assert.ok(failure instanceof TypeError);
      assert.match(failure.message, /^asofJoin: record 2 of right has no usable time: /);
      assert.match(failure.message, cause);
    }
  }
});

Deno.test("both bounds of an interval count, unless they are exclusive", async () => {
  const partners = async (options) =>
    (await collect(intervalJoin(at(10), at(7, 8, 9, 14, 15, 16), { key: "k", ...options })))
      .map(({ right }) => right.ts);
  assert.deepEqual(await partners({ between: "-2ms..5ms" }), [8, 9, 14, 15]);
  assert.deepEqual(await partners({ between: [-2, 5], exclusive: "lower" }), [9, 14, 15]);
  assert.deepEqual(await partners({ between: [-2, "5ms"], exclusive: "upper" }), [8, 9, 14]);
  assert.deepEqual(await partners({ within: 2, exclusive: "both" }), [9]);
});

Deno.test("a window holds its start and not its end, also before 1970", async () => {
  const groups = await collect(cogroup(at(-10, -1, 0, 9, 10), [], { key: "k", window: 10 }));
  assert.deepEqual(groups.map(({ start, left }) => [start, left.length]), [[-10, 2], [0, 2], [10, 1]]);
});

Deno.test("sessions that touch are merged", async () => {
  const groups = await collect(cogroup(at(0, 11), at(5), { key: "k", session: 5 }));
  assert.deepEqual(groups.map(({ start, end }) => [start, end]), [[0, 10], [11, 16]]);
});

Deno.test("no record of an array is late, unless its disorder is declared", async () => {
  assert.deepEqual(await timesOf([900, 5, 700, 1]), [1, 5, 700, 900]);
  await assert.rejects(timesOf([900, 5], { outOfOrderness: 0 }), /is late/);
});

Deno.test("a record that is exactly as far behind as declared is not late", async () => {
  assert.deepEqual(await timesOf(live([10, 7]), { outOfOrderness: 3 }), [7, 10]);
  await assert.rejects(timesOf(live([10, 6]), { outOfOrderness: 3 }), /is late/);
});

Deno.test("without onLate a late record fails the stream, which names the remedy", async () => {
  await assert.rejects(collect(join([], live(at(3500, 1000)), { key: "k", window: "1s" })), {
    name: "RangeError",
    message: "join: record 2 of right is late: its time 1000 is not past the watermark 3499; " +
      "give an outOfOrderness of at least 2.5s, or take late records with onLate",
  });
});

Deno.test("union tells onLate of a late record and keeps it", async () => {
  const late = [];
  const records = at(5, 1);
  const merged = union([[], live(records)], { time: "ts", onLate: (one) => late.push(one) });
  assert.deepEqual(await collect(merged), records);
  assert.deepEqual(late, [{ input: 1, line: 2, ts: 1, watermark: 4, record: records[1] }]);
});

Deno.test("a promise from onLate that rejects fails the stream", async () => {
  const onLate = () => Promise.reject(new Error("disk full"));
  await assert.rejects(timesOf(live([5, 1]), { onLate }), /disk full/);
});
