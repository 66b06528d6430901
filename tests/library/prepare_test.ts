import assert from "node:assert/strict";
import { aggregate, dec, join, reconcile, union } from "../../mod.ts";
import { collect, live } from "./support.ts";

Deno.test("filter and set run in the order written, and the one-sided forms after them", async () => {
  const records = [Object.freeze({ n: 1 }), Object.freeze({ n: 2 })];
  const set = { n: ({ n }) => 10 * n, k: ({ n }) => n + 1 };
  const filter = ({ n }) => n > 1;
  assert.deepEqual(await collect(union([records], { filter, set })), [{ n: 20, k: 21 }]);
  assert.deepEqual(await collect(union([live(records)], { set, filter })), [{ n: 10, k: 11 }, {
    n: 20,
    k: 21,
  }]);
  const pairs = await collect(join(records, records, { leftFilter: ({ k }) => k === 11, set, key: "k" }));
  assert.deepEqual(pairs.map(({ key }) => key), [11]);
});

Deno.test("an array keeps its exact watermarks under filter and set", async () => {
  const records = [{ at: "9" }, { note: "no time" }, { at: "2" }];
  const options = { filter: ({ at }) => at, set: { ts: ({ at }) => Number(at) }, time: "ts", timeUnit: "ms" };
  assert.deepEqual((await collect(union([records], options))).map(({ ts }) => ts), [2, 9]);
});

Deno.test("a record keeps its number when those before it are filtered out", async () => {
  const counts = aggregate([{ skip: true }, { skip: true }, {}], { filter: ({ skip }) => !skip, window: 5 });
  await assert.rejects(collect(counts), /record 3 of input has no usable time/);
});

Deno.test("set refuses a record that is no object", async () => {
  await assert.rejects(
    collect(union([[5]], { set: { a: String } })),
    /set needs records that are objects, but got 5/,
  );
});

Deno.test("a dec serves as a key and as a compared field", async () => {
  const rightSet = { k: ({ k }) => dec(k), amount: ({ net }) => dec(net).plus(0.2) };
  const results = reconcile([{ k: 7, amount: 0.3 }], [{ k: "$7.00", net: 0.1 }], {
    key: "k",
    compare: "amount",
    rightSet,
  });
  assert.deepEqual((await collect(results)).map(({ status }) => status), ["matched"]);
});

Deno.test("union orders the records of one millisecond by their further digits", async () => {
  const at = (digits) => ({ ts: `2024-03-05T12:00:00.001${digits}Z` });
  for (const input of [(records) => records, live]) {
    const merged = union([input([at(9), at(25)]), input([at(3), at("")])], { time: "ts" });
    assert.deepEqual(await collect(merged), [at(""), at(25), at(3), at(9)]);
  }
});

Deno.test("set keeps the getters of a record's class", async () => {
  class Sale {
    #amount = 3;
    get amount() {
      return this.#amount;
    }
  }
  class Refund extends Sale {}
  const totals = aggregate([new Sale(), new Refund()], {
    set: { k: () => "a" },
    key: "k",
    sum: "amount",
    final: true,
  });
  assert.deepEqual(await collect(totals), [{ key: "a", sum_amount: 6 }]);
});

Deno.test("decimalMark tells how loose keys are read", async () => {
  const options = { key: "k", loose: true, leftDecimalMark: "," };
  const pairs = await collect(join([{ k: "1.200" }], [{ k: 1.2 }, { k: 1200 }], options));
  assert.deepEqual(pairs.map(({ right }) => right.k), [1200]);
});
