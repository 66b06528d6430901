import assert from "node:assert/strict";
import { connect } from "../../mod.ts";
import { at, collect, collectUntilFailure, live } from "./support.ts";

const emit = (record, ctx) => ctx.emit(record);

Deno.test("a map that gives undefined, and a flat map that gives nothing, have no result", async () => {
  const options = {
    leftMap: (n) => n > 1 ? n : undefined,
    rightFlatMap: (n) => n > 1 ? new Set([n, -n]) : null,
  };
  assert.deepEqual(await collect(connect([1, 2], [1, 3], options)), [2, 3, -3]);
});

Deno.test("a flat map that gives a string fails, rather than give its characters", async () => {
  await assert.rejects(collect(connect(["ab"], [], { leftFlatMap: (text) => text })), {
    name: "TypeError",
    message: 'connect: leftFlatMap must give an array or an iterable, but gave "ab"',
  });
});

Deno.test("connect without a module keeps a late record", async () => {
  const results = await collect(connect(live(at(5, 1)), [], { time: "ts" }));
  assert.deepEqual(results.map(({ left }) => left.ts), [5, 1]);
});

Deno.test("a side output goes to its callback, whose promise is awaited", async () => {
  const events = [];
  const process = {
    left(record, ctx) {
      ctx.side("audit", record.ts);
      ctx.emit(record.ts);
    },
  };
  const audit = async (ts) => {
    await collect(live([1, 2, 3]));
    events.push(`audit ${ts}`);
  };
  for await (const ts of connect(at(1, 2), [], { process, side: { audit } })) events.push(`main ${ts}`);
  assert.deepEqual(events, ["audit 1", "main 1", "audit 2", "main 2"]);
});

Deno.test("an unknown side output fails by name", async () => {
  const process = { right: (record, ctx) => ctx.side("toString", record) };
  await assert.rejects(
    collect(connect([], at(1), { process })),
    /record 1 of right: there is no side output "toString"/,
  );
});

Deno.test("broadcast rules need no key, and apply to records of their own time", async () => {
  const process = {
    right: ({ limit }, ctx) => ctx.broadcast.set("limit", limit),
    left: (_record, ctx) => ctx.emit([ctx.key, ctx.broadcast.get("limit")]),
  };
  const results = connect(at(1, 2), [{ ts: 2, limit: 7 }], { key: "k", broadcast: true, process });
  assert.deepEqual(await collect(results), [["a", undefined], ["a", 7]]);
});

Deno.test("the keyed side cannot change what is broadcast", async () => {
  const process = { left: (_record, ctx) => ctx.broadcast.clear() };
  await assert.rejects(collect(connect(at(1), [], { key: "k", broadcast: true, process })), /read-only/);
});

Deno.test("in arrival order a record needs no time, and none is late", async () => {
  const process = { left: (_record, ctx) => ctx.emit(ctx.ts) };
  for (const form of [live, Array.from]) {
    const results = connect(form([{ ts: 9 }, {}, { ts: 1 }]), [], { process, order: "arrival" });
    assert.deepEqual(await collect(results), [9, NaN, 1]);
  }
});

Deno.test("a module that throws fails with the place and its error as the cause", async () => {
  const error = new Error("mine");
  const process = {
    right: emit,
    left: (_record, ctx) => ctx.setTimer(5),
    timer() {
      throw error;
    },
  };
  const { results, failure } = await collectUntilFailure(connect(at(1), at(2), { key: "k", process }));
  assert.deepEqual(results, at(2));
  assert.equal(failure.message, 'connect: the process module failed on the timer at 5 of key "a": mine');
  assert.equal(failure.cause, error);
});
