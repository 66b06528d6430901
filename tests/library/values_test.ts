// Fields, keys, comparisons and measures on JavaScript values.

import assert from "node:assert/strict";
import { aggregate, reconcile, union } from "../../mod.ts";
import { collect, collectUntilFailure, live } from "./support.ts";

async function statusOf(left, right, options) {
  return (await collect(reconcile([left], [right], options)))[0].status;
}

const areEqualKeys = async (a, b) => await statusOf({ k: a }, { k: b }, { key: "k" }) === "matched";

async function keyAt(record, key) {
  return (await collect(aggregate([record], { key })))[0].key;
}

Deno.test("results hold the very objects that were given", async () => {
  const [left, right] = [Object.freeze({ k: 1 }), Object.freeze({ k: "1" })];
  const [result] = await collect(reconcile([left], live([right]), { key: "k" }));
  assert.deepEqual(Object.keys(result), ["key", "ts", "status", "left", "right"]);
  assert.ok(result.left === left && result.right === right);
  assert.deepEqual([result.key, result.ts], [1, null]);
});

Deno.test("union takes any value as a record, and arrays come first, one after another", async () => {
  const promise = Promise.resolve(1);
  const reader = union([live(["live"]), [undefined, null], [promise, 0]]).getReader();
  for (const value of [undefined, null, promise, 0, "live"]) {
    assert.deepEqual(await reader.read(), { value, done: false });
  }
});

Deno.test("keys compare by value, as on the command line", async () => {
  const equal = [[42, "42"], [42n, 42], [1e21, 10n ** 21n], [-0, 0], [{ a: 1, b: 2 }, { b: 2, a: 1 }]];
  for (const [a, b] of [...equal, [new Date(5), new Date(5)]]) assert.ok(await areEqualKeys(a, b), `${a}`);
  const unequal = [[42, "042"], [2n ** 53n + 1n, 2 ** 53], [true, "true"], [null, null], ["", ""]];
  for (const [a, b] of unequal) assert.ok(!await areEqualKeys(a, b), `${a}`);
});

Deno.test("a list of fields and a function that gives an array make the same composite key", async () => {
  const options = { leftKey: ["a", ({ b }) => b], rightKey: ({ x, y }) => [x, y] };
  assert.equal(await statusOf({ a: 1, b: "z" }, { x: "1", y: "z" }, options), "matched");
  assert.equal(await statusOf({ a: 1, b: null }, { x: 1, y: null }, options), "left_only");
  assert.deepEqual(await keyAt({ a: 1, b: 2 }, ["b", "a"]), [2, 1]);
});

Deno.test("a field is a name, else a dotted path, else a name in another letter case", async () => {
  assert.equal(await keyAt({ "a.b": 1, a: { b: 2 } }, "a.b"), 1);
  assert.equal(await keyAt({ left: { "id.host": 3 } }, "left.id.host"), 3);
  assert.equal(await keyAt({ items: [{ sku: 4 }] }, "items.0.sku"), 4);
  assert.equal(await keyAt({ " User ": 5 }, "user"), 5);
  assert.equal(await keyAt(6, "."), 6);
  assert.equal(await keyAt(new URL("file:///a"), "pathname"), "/a");
});

Deno.test("an input in which no record has the key field fails before anything is called unmatched", async () => {
  const { results, failure } = await collectUntilFailure(
    reconcile([{ id: 1 }], [{ ref: 1, sum: 2 }], { leftKey: "id", rightKey: "constructor" }),
  );
  assert.deepEqual(results, []);
  assert.equal(
    failure.message,
    'reconcile: no record of right has the key field "constructor"; the last has the fields ref, sum',
  );
});

Deno.test("a key that JSON cannot hold fails, rather than equal all of its kind", async () => {
  for (const key of [new Map([[1, 2]]), Promise.resolve(1), Symbol(), NaN, { inner: new Set() }]) {
    await assert.rejects(keyAt({}, () => key), /^TypeError: aggregate: record 1 of input has no usable key/);
  }
});

Deno.test("compared numbers are exact decimals, and the tolerance itself still agrees", async () => {
  const statusAt = (tolerance) =>
    statusOf({ k: 1, a: 1.1 }, { k: 1, b: "1.00" }, { key: "k", compare: "a=b", tolerance });
  assert.equal(await statusAt(0.1), "matched");
  assert.equal(await statusAt("0.099"), "mismatched");
});

Deno.test("a mismatched pair lists what differs by its names on the left", async () => {
  const [left, right] = [{ k: 1, amount: 5, currency: "EUR" }, { k: 1, amount: "5.0", ccy: "USD" }];
  const [{ differs }] = await collect(
    reconcile([left], [right], { key: "k", compare: ["amount", "currency=ccy"] }),
  );
  assert.deepEqual(differs, ["currency"]);
});

Deno.test("measures take numbers, BigInts and numeric strings, and pass over what is missing", async () => {
  const records = [{ v: 0.1 }, { v: "0.2" }, { v: 3n }, { v: null }, {}];
  assert.deepEqual(
    await collect(aggregate(records, { sum: ["v", "w"], mean: "v", distinct: "v", final: true })),
    [
      { key: null, sum_v: 3.3, sum_w: null, mean_v: 1.1, distinct_v: 3 },
    ],
  );
});

Deno.test("a value that is no number fails a sum", async () => {
  await assert.rejects(
    collect(aggregate([{ v: 1 }, { v: "many" }], { sum: "v" })),
    /record 2 of input .*"many"/,
  );
  await assert.rejects(collect(aggregate([{ v: NaN }], { sum: "v" })), /no usable field "v".*but got NaN/);
});
