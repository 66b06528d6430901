import assert from "node:assert/strict";
import * as weir from "../../mod.ts";
import { live } from "./support.ts";

const windowed = (options) => () => weir.join([], [], { key: "k", window: 10, ...options });
const bounded = (options) => () => weir.intervalJoin([], [], { key: "k", ...options });

Deno.test("the library exports its functions and nothing else", () => {
  assert.deepEqual(Object.keys(weir), [
    "aggregate",
    "asofJoin",
    "cogroup",
    "connect",
    "dec",
    "intervalJoin",
    "join",
    "process",
    "reconcile",
    "socketTextStream",
    "split",
    "top",
    "union",
  ]);
});

Deno.test("an argument of the wrong kind is a TypeError from the call itself", () => {
  const once = [].values();
  const locked = live([]);
  locked.getReader();
  for (
    const [call, message] of [
      [() => weir.join("a.ndjson", [], { key: "k" }), /^join: left must be an array, .* but got "a.ndjson"$/],
      [() => weir.union([[], Promise.resolve([])]), /^union: inputs\[1\] must be .* but got a promise$/],
      [() => weir.union(live([])), /inputs must be an array of inputs/],
      [() => weir.union([locked]), /must be a stream that is not locked/],
      [() => weir.connect(once, once), /right is given twice/],
      [() => weir.cogroup([], []), /options must be an object, but got undefined/],
      [windowed({ windows: 5 }), /there is no option "windows"; the options are .*window, slide/],
      [windowed({ key: undefined }), /a key is needed/],
      [windowed({ key: undefined, leftKey: "k" }), /give rightKey too/],
      [windowed({ leftKey: ["a", "b"] }), /left key has 2 fields and the right 1/],
      [windowed({ key: ["a", 5] }), /key\[1\] must be a field name or a function, but got 5/],
      [windowed({ session: 5 }), /session and window do not go together/],
      [windowed({ onLate: [] }), /onLate must be a function, but got \[\]/],
      [bounded({}), /needs bounds; give between or within/],
      [bounded({ between: 5 }), /between must be \[lo, hi\]/],
      [() => weir.union([[]], { outOfOrderness: 5 }), /outOfOrderness has no effect without time/],
      [() => weir.union([[]], { order: "time" }), /order has no effect without time/],
      [() => weir.connect([], [], { key: "k" }), /key has no effect without process/],
      [() => weir.connect([], [], { leftMap: String, leftFlatMap: String }), /do not go together/],
      [() => weir.connect([], [], { process: {} }), /process must be an object with any of the functions/],
      [() => weir.connect([], [], { process: { left() {} }, side: { a: 1 } }), /side.a must be a function/],
      [() => weir.reconcile([], [], { key: "k", tolerance: 1 }), /tolerance has no effect without compare/],
      [() => weir.aggregate([], { final: true, window: 5 }), /final and window do not go together/],
      [() => weir.split([], { rest: Boolean }), /rename that route/],
      [() => weir.split([], { a: { as: String } }), /routes.a.when must be a function, but got undefined/],
      [() => weir.socketTextStream("127.0.0.1", "80"), /port must be a whole number/],
    ]
  ) assert.throws(call, { name: "TypeError", message });
});

Deno.test("a value out of range is a RangeError from the call itself", () => {
  for (
    const [call, message] of [
      [windowed({ window: 0 }), /^join: window must be at least 1 ms, but got 0$/],
      [windowed({ window: 1.5 }), /whole milliseconds/],
      [windowed({ window: "5" }), /window: "5" has no unit/],
      [windowed({ window: "1d", slide: 1 }), /limit of 100000 windows per record/],
      [windowed({ how: "outer" }), /how must be one of "inner", .* but got "outer"/],
      [windowed({ leftOutOfOrderness: "-1s" }), /leftOutOfOrderness must be at least 0 ms/],
      [windowed({ tz: "Mars/Olympus" }), /^join: tz: /],
      [windowed({ timeFormat: "%Q" }), /^join: timeFormat: /],
      [windowed({ key: [] }), /a list of at least one/],
      [bounded({ between: "5s..0" }), /the lower bound and then the upper/],
      [bounded({ within: 0, exclusive: "upper" }), /exclusive must be left out/],
      [() => weir.asofJoin([], [], { how: "full" }), /one of "left", "inner"/],
      [() => weir.union([[], []], { time: ["a"] }), /a list of 2/],
      [() => weir.reconcile([], [], { key: "k", compare: "a=" }), /compare must be a field name/],
      [() => weir.reconcile([], [], { key: "k", compare: "a", tolerance: -1 }), /not negative/],
      [() => weir.split([], {}), /at least one route/],
      [() => weir.socketTextStream("127.0.0.1", 0), /from 1 to 65535, but got 0/],
      [() => weir.socketTextStream("127.0.0.1", 1, { encoding: "klingon" }), /encoding: .*klingon/],
    ]
  ) assert.throws(call, { name: "RangeError", message });
});

Deno.test("a call that is refused leaves its inputs unlocked", () => {
  const [left, right] = [live([]), live([])];
  assert.throws(() => weir.join(left, right, { key: "k", window: 10, onLate: 1 }), TypeError);
  assert.deepEqual([left.locked, right.locked], [false, false]);
});
