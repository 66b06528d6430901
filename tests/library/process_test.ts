import assert from "node:assert/strict";
import { connect, process } from "../../mod.ts";
import { at, collect, live } from "./support.ts";

const tracing = {
  record(record, ctx) {
    ctx.emit([record.ts, ctx.ts]);
    ctx.setTimer(3);
  },
  timer: (ts, ctx) => ctx.emit(ts),
};

Deno.test("process uses time only if it is named", async () => {
  assert.deepEqual(await collect(process(at(5, 1), { module: tracing })), [[5, NaN], [1, NaN], 3]);
  assert.deepEqual(await collect(process(at(5, 1), { module: tracing, time: "ts" })), [[1, 1], 3, [5, 5], 3]);
});

Deno.test("process refuses a module for two inputs, and names the record that a module fails on", async () => {
  assert.throws(
    () => process([], { module: { left() {}, timer() {} } }),
    /process: module .*record and timer/,
  );
  assert.throws(() => process([], {}), /module/);
  const failing = process([1, 2], { module: { record: (n) => assert.equal(n, 1) } });
  await assert.rejects(collect(failing), /process: the process module failed on record 2 of input/);
});

Deno.test("preload gives the whole right input first, with or without time on the left", async () => {
  async function* rules() {
    for (const rule of ["a", "b"]) yield await new Promise((resolve) => setTimeout(resolve, 0, rule));
  }
  const module = {
    right: (rule, ctx) => ctx.broadcast.set(rule, true),
    left: ({ ts }, ctx) => ctx.emit([ts, ...ctx.broadcast.keys()].join("")),
  };
  const results = (left, options) =>
    collect(connect(left, rules(), { process: module, broadcast: true, preload: true, ...options }));
  assert.deepEqual(await results(at(2, 1)), ["2ab", "1ab"]);
  assert.deepEqual(await results(at(2, 1), { time: "ts" }), ["1ab", "2ab"]);
  assert.deepEqual(await results(live(at(1, 2)), { time: "ts", order: "arrival" }), ["1ab", "2ab"]);
});

Deno.test("loose keys share one state", async () => {
  const counting = { record: (_, ctx) => ctx.emit(ctx.state = (ctx.state ?? 0) + 1) };
  const counts = process([{ k: "a" }, { k: " A" }], { key: "k", loose: true, module: counting });
  assert.deepEqual(await collect(counts), [1, 2]);
});

Deno.test("preload: false rules no option out", async () => {
  const options = { process: { right: (_, ctx) => ctx.emit(ctx.ts) }, preload: false, rightTime: "at" };
  assert.deepEqual(await collect(connect([], [{ at: 2 }], options)), [2]);
});
