// Backpressure, cancellation and failure, which all operators have from one driver.

import assert from "node:assert/strict";
import { aggregate, asofJoin, cogroup, connect, intervalJoin, join, reconcile, union } from "../../mod.ts";
import { at, collect, collectUntilFailure, endless, live, manual } from "./support.ts";

const OPERATORS = {
  union: (left, right) => union([left, right], { time: "ts" }),
  "union without time": (left, right) => union([left, right]),
  connect: (left, right) => connect(left, right, { time: "ts" }),
  process: (left, right) => connect(left, right, { process: { left: (record, ctx) => ctx.emit(record) } }),
  join: (left, right) => join(left, right, { key: "k", window: 10 }),
  cogroup: (left, right) => cogroup(left, right, { key: "k", session: 5 }),
  intervalJoin: (left, right) => intervalJoin(left, right, { key: "k", within: 0 }),
  reconcile: (left, right) => reconcile(left, right, { key: "k" }),
  asofJoin: (left, right) => asofJoin(left, right),
  aggregate: (left, right) => aggregate(union([left, right], { time: "ts" }), { window: 10 }),
};

for (const [name, operator] of Object.entries(OPERATORS)) {
  Deno.test(`${name} gives nothing for empty inputs`, async () => {
    assert.deepEqual(await collect(operator([], live([]))), []);
  });

  Deno.test(`${name} reads only as far as its results are read, and passes a cancellation on`, async () => {
    const [left, right] = [endless(), endless()];
    const reader = operator(left.stream, right.stream).getReader();
    await collect(live(at(1, 2, 3)));
    assert.deepEqual([left.reads, right.reads], [0, 0]);
    for (let count = 0; count < 20; count++) assert.equal((await reader.read()).done, false);
    await reader.cancel("enough");
    assert.deepEqual(await Promise.all([left.cancelled, right.cancelled]), ["enough", "enough"]);
    assert.ok(Math.max(left.reads, right.reads) <= 25, `read ${left.reads} and ${right.reads}`);
  });

  Deno.test(`${name} can be cancelled while it waits for its inputs`, async () => {
    const [left, right] = [manual(), manual()];
    const reader = operator(left.stream, right.stream).getReader();
    const reading = reader.read();
    await left.wanted();
    await reader.cancel("gone");
    assert.deepEqual(await Promise.all([left.cancelled, right.cancelled]), ["gone", "gone"]);
    assert.equal((await reading).done, true);
  });

  Deno.test(`${name} fails with an input's error while the other is silent, and cancels that one`, async () => {
    const [left, right] = [manual(), manual()];
    const outcome = collectUntilFailure(operator(left.stream, right.stream));
    const error = new Error("broken");
    right.fail(error);
    assert.equal((await outcome).failure, error);
    assert.equal(await left.cancelled, error);
  });
}

Deno.test("the input that lags in event time is the one that is read", async () => {
  const [dense, sparse] = [endless((n) => ({ ts: n })), endless((n) => ({ ts: n * 100 }))];
  for await (const { ts } of union([dense.stream, sparse.stream], { time: "ts" })) if (ts === 1000) break;
  assert.ok(dense.reads <= 1005 && sparse.reads <= 15, `read ${dense.reads} and ${sparse.reads}`);
});

Deno.test("an iterable is not read ahead while the other input is silent", async () => {
  const silent = manual();
  let reads = 0;
  function* counting() {
    for (;;) yield { ts: reads++ };
  }
  const reader = union([silent.stream, counting()], { time: "ts" }).getReader();
  const reading = reader.read();
  await silent.wanted();
  assert.equal(reads, 0);
  silent.send({ ts: 5 });
  assert.deepEqual([(await reading).value, reads], [{ ts: 0 }, 2]);
  await reader.cancel();
});

Deno.test("a window closes when both watermarks pass it, while the inputs are open", async () => {
  const [left, right] = [manual(), manual()];
  const reader = join(left.stream, right.stream, { key: "k", window: 10 }).getReader();
  let result;
  const reading = reader.read().then(({ value }) => result = value);
  left.send(...at(1, 10));
  right.send(...at(2, 9));
  await right.wanted();
  assert.equal(result, undefined);
  right.send(...at(10));
  await reading;
  assert.deepEqual([result.left.ts, result.right.ts, result.end], [1, 2, 10]);
  await reader.cancel();
});

Deno.test("in arrival order a pair comes with its second record, whatever the watermarks", async () => {
  const [left, right] = [manual(), manual()];
  const options = { key: "k", within: 5, order: "arrival", outOfOrderness: "1h" };
  const reader = intervalJoin(left.stream, right.stream, options).getReader();
  left.send(...at(1));
  right.send(...at(2));
  assert.equal((await reader.read()).value.ts, 2);
  await reader.cancel();
});

Deno.test("leaving a loop early has returned the generators by the time it is left", async () => {
  const returned = [];
  function* counting(name) {
    try {
      for (let ts = 0;; ts++) yield { ts };
    } finally {
      returned.push(name);
    }
  }
  async function* slowly() {
    yield* counting("async");
  }
  for await (const { ts } of union([counting("sync"), slowly()], { time: "ts" })) if (ts === 3) break;
  assert.deepEqual(returned.sort(), ["async", "sync"]);
});

Deno.test("a cancellation does not wait for a generator's pending read, but returns it afterwards", async () => {
  const [started, gate, returned] = [0, 1, 2].map(() => Promise.withResolvers());
  async function* stuck() {
    try {
      started.resolve();
      yield await gate.promise;
    } finally {
      returned.resolve("returned");
    }
  }
  const reader = union([stuck()]).getReader();
  reader.read();
  await started.promise;
  await reader.cancel();
  gate.resolve();
  assert.equal(await returned.promise, "returned");
});

Deno.test("an endless iterable that gives no result can still be cancelled from a timer", async () => {
  function* zeros() {
    for (;;) yield 0;
  }
  const reader = aggregate(zeros(), { final: true }).getReader();
  setTimeout(() => reader.cancel());
  assert.equal((await reader.read()).done, true);
});

Deno.test("a failed input closes no window, and the results before it are given", async () => {
  function* breaking() {
    yield* at(1, 11);
    throw new SyntaxError("broken");
  }
  const { results, failure } = await collectUntilFailure(cogroup(breaking(), [], { key: "k", window: 10 }));
  assert.deepEqual(results.map(({ end }) => end), [10]);
  assert.ok(failure instanceof SyntaxError);
});

Deno.test("what a key function throws fails the stream and cancels the inputs", async () => {
  const [left, right] = [endless(), endless()];
  const error = new Error("mine");
  const key = () => {
    throw error;
  };
  const { failure } = await collectUntilFailure(join(left.stream, right.stream, { key, window: 10 }));
  assert.deepEqual([failure, await left.cancelled, await right.cancelled], [error, error, error]);
});

Deno.test("both branches of tee() can feed one operator", async () => {
  const records = at(...Array(3000).keys());
  const pairs = await collect(intervalJoin(...live(records).tee(), { key: "k", within: 0 }));
  assert.deepEqual(pairs.map(({ left }) => left), records);
});

Deno.test("a producer that is stuck writing to the input that is ahead gets through", async () => {
  const [left, right] = [new TransformStream(), new TransformStream()];
  const records = at(...Array(1500).keys());
  const results = collect(reconcile(left.readable, right.readable, { key: "k", within: 0 }));
  await live(records).pipeTo(right.writable);
  await live(records).pipeTo(left.writable);
  assert.deepEqual((await results).map(({ status }) => status), records.map(() => "matched"));
});

Deno.test("one operator's results are the next one's input, and none is late", async () => {
  const pairs = intervalJoin(at(9, 1, 25), at(3, 12, 21), { key: "k", within: 4 });
  const counts = await collect(aggregate(pairs, { key: "left.k", window: 20 }));
  assert.deepEqual(counts.map(({ start, count }) => [start, count]), [[0, 2], [20, 1]]);
});
