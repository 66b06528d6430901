import assert from "node:assert/strict";
import { ndjson } from "../support/lines.ts";
import { assertFails, testWeir } from "../support/workspace.ts";

const CONNECT = "weir connect orders payments --process check.ts";

/** Each of `members` is one line of the module's default export, the first being line 2. */
function testModule(name, members, body) {
  testWeir(name, (workspace) => {
    workspace.write("orders", { k: "a", ts: 10 }, '{"k":"b","ts":20,"sum":10.50,"id":9007199254740993}');
    workspace.write("payments", { k: "a", ts: 10 }, { k: "c", ts: 40 });
    workspace.write("check.ts", "export default {", ...members.map((member) => `${member},`), "};");
    return body(workspace);
  });
}

testModule("a module matches by state, times out by timers, and writes side outputs", [
  "left(order: unknown, ctx) { ctx.state = order; ctx.setTimer(ctx.ts + 5); }",
  "right(_, ctx) { ctx.state ? ctx.emit(ctx.key) : ctx.side('stray', ctx.key); ctx.clearTimer(15); }",
  "timer(ts, ctx) { ctx.side('unpaid', { ts, order: ctx.state }); }",
], async ({ results, read }) => {
  assert.deepEqual(await results(`${CONNECT} -k k --side stray=stray --side unpaid=unpaid`), ["a"]);
  assert.equal(read("stray"), '"c"\n');
  assert.equal(
    read("unpaid"),
    ndjson('{"ts":25,"order":{"k":"b","ts":20,"sum":10.50,"id":9007199254740993}}'),
  );
});

testModule("at one time come left, right and then timers, each set once however often", [
  "left(_, { emit, setTimer, ts }) { emit(`left ${ts}`); setTimer(10); setTimer(1000); setTimer(1000); }",
  "right(_, { emit, ts }) { emit(`right ${ts}`); }",
  "timer(ts, { emit }) { emit(`timer ${ts}`); }",
], async ({ results }) => {
  const calls = ["left 10", "right 10", "timer 10", "left 20", "timer 10", "right 40", "timer 1000"];
  assert.deepEqual(await results(CONNECT), calls);
});

testModule("a periodic timer can tell that the inputs have ended", [
  "left(_, ctx) { ctx.setTimer(20); }",
  "timer(ts, ctx) { ctx.emit(ts); if (ctx.watermark < Infinity) ctx.setTimer(ts + 15); }",
], async ({ results }) => assert.deepEqual(await results(CONNECT), [20, 35, 50]));

testModule("timers that never stop fail the run by name", [
  "left(_, ctx) { ctx.setTimer(20); }",
  "timer(ts, ctx) { ctx.setTimer(ts + 15); }",
], async ({ run }) => assertFails(await run(CONNECT), 1, "check.ts", "timers", "ctx.watermark"));

testModule("with --broadcast the right input needs no key, and goes first", [
  "left(_, ctx) { ctx.emit([ctx.key, ...ctx.broadcast.values()]); }",
  "right(rule, ctx) { ctx.broadcast.set('limit', rule.limit); }",
], async ({ results, write }) => {
  write("payments", { ts: 10, limit: 1 }, { ts: 20, limit: 2 }, { ts: 21, limit: 3 });
  assert.deepEqual(await results(`${CONNECT} --broadcast -k k`), [["a", 1], ["b", 2]]);
});

testModule(
  "the keyed side cannot change what is broadcast",
  [
    "left(_, ctx) { ctx.broadcast.set('limit', 0); }",
  ],
  async ({ run }) =>
    assertFails(await run(`${CONNECT} --broadcast -k k`), 1, "check.ts:2", "read-only", "orders:1"),
);

testModule("in arrival order a record needs no time, and none is late", [
  "left(order, ctx) { ctx.emit(ctx.state = (ctx.state ?? 0) + order.n); }",
], async ({ results }) => {
  const script = "weir connect - payments --process check.ts --order arrival";
  assert.deepEqual(await results(script, { n: 1, ts: 9 }, { n: 2 }, { n: 4, ts: 1 }), [1, 3, 7]);
});

testModule("a throw names the module's line and the input's, and earlier results stay", [
  "right(_, ctx) { ctx.emit(ctx.ts); }",
  "left(order: { k: string }) { if (order.k === 'b') throw new Error('no such shop'); }",
], async ({ run }) => {
  const ended = await run(CONNECT);
  assertFails(ended, 1, "check.ts:3", "no such shop", "orders:2");
  assert.equal(ended.out, "10\n");
});

testModule("a throw in a timer names its time and key", [
  "left(_, ctx) { ctx.setTimer(77); }",
  "timer(_, ctx) { ctx.state.count++; }",
], async ({ run }) => assertFails(await run(`${CONNECT} -k k`), 1, "check.ts:3", "77", '"a"'));

testModule(
  "an unknown side output fails by name",
  [
    "left(order, ctx) { ctx.side('audit', order); }",
  ],
  async ({ run }) =>
    assertFails(await run(`${CONNECT} --side other=other`), 1, "check.ts:2", "--side audit="),
);

testModule("an async function is refused", [
  "async left(order, ctx) { await 0; ctx.emit(order); }",
], async ({ run }) => assertFails(await run(CONNECT), 1, "check.ts", "async"));

testModule(
  "a module that does not load fails by name, and touches no sink",
  [],
  async ({ run, write, list }) => {
    const sources = [
      ["export default { left( };", "check.ts"],
      ["\nthrow new Error('no settings');", "check.ts:2", "no settings"],
      ["import './helper.ts';", "helper.ts"],
      ["export function left() {}", "default export"],
    ];
    for (const [source, ...parts] of sources) {
      write("check.ts", source);
      assertFails(await run(`${CONNECT} -o out`), 1, ...parts);
    }
    assertFails(
      await run("weir connect orders payments --process absent.ts -o out"),
      1,
      "absent.ts",
      "no such file",
    );
    assert.deepEqual(list(), ["check.ts", "orders", "payments"]);
  },
);

const PROCESS = "weir process orders --module check.ts";

testModule("process calls record, with a state for each key and no need of time", [
  "record({ n }, ctx) { ctx.state = (ctx.state ?? 0) + n; n > 5 ? ctx.side('big', ctx.state) : ctx.emit(ctx.state); }",
], async ({ results, values }) => {
  const records = [{ k: "a", n: 1 }, { k: "b", n: 2 }, { k: "a", n: 9 }, { k: "b", n: 3 }];
  assert.deepEqual(await results("weir process --module check.ts -k k --side big=big", ...records), [
    1,
    2,
    5,
  ]);
  assert.deepEqual(values("big"), [10]);
});

testModule("process uses time only with --time", [
  "record({ ts }, ctx) { ctx.emit([ts, ctx.ts]); ctx.setTimer(15); }",
  "timer(ts, ctx) { ctx.emit(ts); }",
], async ({ results, write }) => {
  write("orders", { ts: 20 }, { ts: 10 });
  assert.deepEqual(await results(PROCESS), [[20, null], [10, null], 15]);
  assert.deepEqual(await results(`${PROCESS} -t ts`), [[10, 10], 15, [20, 20], 15]);
});

testModule("a timer that is reckoned from no time says what is missing", [
  "record(_, ctx) { ctx.setTimer(ctx.ts + 5); }",
], async ({ run }) => assertFails(await run(PROCESS), 1, "check.ts:2", "NaN", "time field"));

testModule("a module for the other number of inputs is refused, even if it has a timer", [
  "timer() {}",
  "left() {}",
], async ({ run, write }) => {
  assertFails(await run(PROCESS), 1, "--module check.ts", "record(record, ctx)");
  write("check.ts", "export default { record() {}, timer() {} };");
  assertFails(await run(CONNECT), 1, "--process check.ts", "left(record, ctx)");
});

const LOOKUP = [
  "right({ name }, ctx) { ctx.state = name; ctx.side('loaded', `${ctx.ts} ${ctx.watermark}`); }",
  "left(_, ctx) { ctx.emit([ctx.state, ctx.ts]); }",
];
const PRELOAD = "--process check.ts --preload -k k --side loaded=loaded";

testModule("--preload gives the whole right input first, however slow it is", LOOKUP, async (workspace) => {
  workspace.write("orders", { k: "b", ts: 20 }, { k: "a", ts: 10 });
  const orders = {
    "": [["B", null], ["A", null]],
    "-t ts": [["A", 10], ["B", 20]],
    "-t ts --order arrival": [["B", 20], ["A", 10]],
  };
  for (const [flags, expected] of Object.entries(orders)) {
    const weir = workspace.start(`weir connect orders - ${PRELOAD} ${flags}`);
    // More than a pipe holds, so weir is running by the time that the rest is written.
    await weir.send({ k: "a", name: "A", padding: "x".repeat(1 << 20) });
    assert.partialDeepStrictEqual(await weir.finish('{"k":"b","name":"B"}\n'), {
      code: 0,
      out: ndjson(...expected),
    });
    assert.deepEqual(workspace.values("loaded"), ["NaN -Infinity", "NaN -Infinity"]);
  }
});

testModule(
  "--follow follows the left input only, and a resumed run preloads nothing twice",
  LOOKUP,
  async (workspace) => {
    const { start, write, append, values } = workspace;
    const command = `weir connect orders names ${PRELOAD} --follow --checkpoint saved`;
    write("names", { k: "a", name: "A" }, { k: "b", name: "B" });
    const first = start(command);
    await first.out.until('"B"');
    await first.stop("SIGINT");
    append("orders", { k: "a" });
    const second = start(command);
    await second.out.until("\n");
    assert.equal((await second.stop("SIGINT")).out, '["A",null]\n');
    assert.equal(values("loaded").length, 2);
  },
);

testModule(
  "a run that is stopped while it preloads resumes with all of the right input",
  LOOKUP,
  async (workspace) => {
    const command = `weir connect orders - ${PRELOAD} -t ts --checkpoint saved --memory 1MB`;
    const first = workspace.start(command);
    // Blank lines, more than can be under way, show that the record before them has been read.
    await first.write(`{"k":"a","name":"A"}\n${"\n".repeat(4 << 20)}`);
    assert.partialDeepStrictEqual(await first.stop("SIGINT"), { code: 130, out: "" });
    assert.deepEqual(await workspace.results(command, { k: "b", name: "B" }), [["A", 10], ["B", 20]]);
  },
);
