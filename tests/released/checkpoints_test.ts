// A run that the released weir checkpointed goes on under today's, to the bytes that the release would have given.

import assert from "node:assert/strict";
import { ndjson } from "../support/lines.ts";
import { client } from "../support/peers.ts";
import { eventually, testWeir } from "../support/workspace.ts";
import { AS_RELEASED } from "./release.ts";

const COUNT = 60_000;
const COMMANDS = [
  "union a.ndjson b.csv -t ts",
  "join a.ndjson b.csv -k k -w 200ms --slide 100ms --how full -d 20ms --late late",
  "cogroup a.ndjson b.csv -k k,g --session 50ms",
  "interval-join a.ndjson a.ndjson.gz -k k --between -5ms..30ms --how left -d 20ms --late late",
  "reconcile a.ndjson b.csv -k k --within 100ms --compare v --tolerance 0.1",
  "reconcile b.csv a.ndjson -k k --compare v --memory 100KB",
  "asof-join a.ndjson b.csv -k k --within 1s",
  "aggregate b.csv -k k -w 1s --slide 500ms --count --sum v --mean v --max v --distinct g",
  "aggregate a.ndjson -k k --sum v --min v",
  "connect a.ndjson b.csv -k k --process count.js",
  `split a.ndjson --when 'it.g == "x"' --to side`,
];
const MODULE = `const count = (_, ctx) => { ctx.state = (ctx.state ?? 0) + 1; ctx.setTimer(ctx.ts + 9); };
export default { left: count, right: count, timer: (ts, ctx) => ctx.emit({ key: ctx.key, ts, n: ctx.state }) };`;

/** Well into the run, this sends weir the signal that the file `signal` names, and lets it arrive. */
const INTERRUPT = `--where '(globalThis.seen = (globalThis.seen ?? 0) + 1) !== 5000 || ((name) => {
  if (name !== "") Deno.kill(Deno.pid, name);
  for (const from = Date.now(); Date.now() - from < 100;);
  return true;
})(Deno.readTextFileSync("signal").trim())'`;

const marked = (text) => `#${text.slice(1)}`;

async function writeInputs({ write, output }) {
  const rows = (step) =>
    Array.from({ length: COUNT }, (_, n) => ({
      k: `k${n * step % 41}`,
      g: n % 3 ? "x" : "y",
      ts: 3 * n - n * step % 31,
      v: `${n % 7}.${n * step % 2}0`,
    }));
  write("a.ndjson", rows(7).map((row) => JSON.stringify(row)).join("\n"));
  write("b.csv", "k,g,ts,v,note", rows(11).map((row) => `${Object.values(row)},"a, ""é"""`).join("\n"));
  write("count.js", MODULE);
  await output("gzip -k a.ndjson");
}

for (const [index, command] of COMMANDS.entries()) {
  // The first leaves a checkpoint that has results, and the second leaves results past the checkpoint.
  const signals = index % 2 ? ["SIGTERM", "SIGKILL"] : ["SIGTERM"];
  testWeir(`${command} resumes after the release had ${signals.join(" and ")}`, async (workspace) => {
    const { run, start, write, read, list, path } = workspace;
    const sinks = () => ["out", "late", "side"].filter((name) => list().includes(name)).map(read);
    const whole = `weir ${command} ${INTERRUPT} -o out -q`;
    const resumable = `${whole} --checkpoint state --checkpoint-every 1ms`;
    await writeInputs(workspace);
    write("signal");
    const unbroken = await run(`${AS_RELEASED} ${whole}`);
    const expected = sinks();

    for (const signal of signals) {
      write("signal", signal);
      assert.equal(
        (await start(`${AS_RELEASED} ${resumable}`).exited()).code,
        signal === "SIGTERM" ? 143 : 137,
      );
    }
    // A run that started afresh would write the same results, but would lose this mark.
    Deno.writeTextFileSync(path("out"), marked(read("out")));
    write("signal");
    assert.deepEqual(await run(resumable), unbroken);
    expected[0] = marked(expected[0]);
    assert.ok(sinks().every((text, at) => text === expected[at]), "the sinks differ");
  });
}

const SUM = "weir aggregate --sum n --select it.sum_n --checkpoint state";

testWeir("a pipe that the release had journalled goes on mid-line", async ({ start }) => {
  const released = start(`${AS_RELEASED} ${SUM}`);
  await released.write('{"n":1}\n{"n":2');
  await released.out.until("1\n");
  await released.stop("SIGTERM");
  assert.partialDeepStrictEqual(await start(SUM).finish("0}\n"), { code: 0, out: "21\n" });
});

for (const signal of ["SIGTERM", "SIGKILL"]) {
  for (
    const [format, before, after] of [["ndjson", '{"n":1}\n', '{"n":20}\n'], [
      "csv",
      "m,n\nx,1\n",
      "n,m\n20,y\n",
    ]]
  ) {
    testWeir(`a listener with ${format} goes on after the release had ${signal}`, async (workspace) => {
      const command = `${SUM} listen://:0 --names in -o out`;
      workspace.write("out");
      const released = workspace.start(`${AS_RELEASED} ${command}`);
      await (await client(workspace, released, "in")).write(before);
      await eventually(() => workspace.read("out") === "1\n");
      await released.stop(signal);
      const resumed = workspace.start(command);
      const peer = await client(workspace, resumed, "in");
      await peer.write(after);
      await peer.close();
      assert.deepEqual([(await resumed.exited()).code, workspace.read("out")], [0, ndjson(1, 21)]);
    });
  }
}

testWeir("a file that the release followed is found after a rotation", async (workspace) => {
  const { start, write, append, read, path } = workspace;
  const command = `${SUM} log --follow -o out`;
  write("out");
  write("log", { n: 1 });
  const released = start(`${AS_RELEASED} ${command}`);
  await eventually(() => read("out") === "1\n");
  await released.stop("SIGTERM");
  append("log", { n: 20 });
  Deno.renameSync(path("log"), path("log.1"));
  write("log", { n: 300 });
  start(command);
  await eventually(() => read("out").split("\n").length > 3);
  assert.equal(read("out"), ndjson(1, 21, 321));
});
