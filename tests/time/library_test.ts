import assert from "node:assert/strict";
import { aggregate, intervalJoin, union } from "../../mod.ts";

const startsOf = async (records, options) =>
  (await Array.fromAsync(aggregate(records, { window: "1d", ...options }))).map(({ start }) => start);
const sumOf = async (records, options) =>
  String((await Array.fromAsync(aggregate(records, { sum: "n", final: true, ...options })))[0].sum_n);

Deno.test("in an array a later record settles day and month, and in a stream none does", async () => {
  const records = [{ ts: "03/04/2024" }, { ts: "04/13/2024" }];
  assert.deepEqual(await startsOf(records, {}), [Date.UTC(2024, 2, 4), Date.UTC(2024, 3, 13)]);
  await assert.rejects(startsOf(records.values(), {}), /timeFormat/);
});

Deno.test("in an array a later record settles the decimal mark, and in a stream the option does", async () => {
  const records = [{ n: "1,200" }, { n: "€3.50" }];
  assert.equal(await sumOf(records, {}), "1203.5");
  await assert.rejects(sumOf(records.values(), {}), /decimalMark/);
  assert.equal(await sumOf(records.values(), { decimalMark: "." }), "1203.5");
});

Deno.test("a date is joined with its clock, and times without a year start in the one given", async () => {
  const records = [{ D: "Dec 31", T: "23:00" }, { D: "Jan 1", T: "01:00" }];
  assert.deepEqual(await startsOf(records, { time: "D,T", year: 2023 }), [
    Date.UTC(2023, 11, 31),
    Date.UTC(2024, 0),
  ]);
  assert.deepEqual(await Array.fromAsync(union([records], { time: "D,T" })), records);
});

Deno.test("each side may have its own zone", async () => {
  const [left, right] = [[{ k: 1, ts: "2026-12-21 12:00" }], [{ k: 1, ts: "2026-12-21 19:00" }]];
  const pairs = await Array.fromAsync(
    intervalJoin(left, right, { key: "k", within: 0, leftTz: "America/Vancouver" }),
  );
  assert.deepEqual(pairs.map(({ ts }) => ts), [Date.UTC(2026, 11, 21, 19)]);
});
