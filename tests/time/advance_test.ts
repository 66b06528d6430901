import assert from "node:assert/strict";
import { blocks, readPage, section } from "../docs/pages.ts";
import { startOnSockets } from "../support/peers.ts";
import { assertMentions, testWeir } from "../support/workspace.ts";

const [{ body: RECIPE }] = blocks(section(readPage("docs/live.md"), "Unanswered requests"), "sh");
const WINDOWS = "aggregate -w 300ms --idle 50ms --advance --select '[it.start, it.count]'";

testWeir(
  "with --advance a window fires in silence, and a record behind it is then late",
  async ({ start }) => {
    const weir = start(`weir ${WINDOWS}`);
    await weir.send({ ts: 10 }, { ts: 20 });
    await weir.out.until("[0,2]\n");
    const { code, out, err } = await weir.finish('{"ts":30}\n{"ts":900000000}\n');
    assert.deepEqual({ code, out }, { code: 3, out: "[0,2]\n[900000000,1]\n" });
    assertMentions(err, "-:3: late");
  },
);

testWeir("a module's timer fires in silence", async ({ start, write }) => {
  write(
    "m.js",
    "export default { record(_, ctx) { ctx.setTimer(200); }, timer(ts, ctx) { ctx.emit(ts); } };",
  );
  const weir = start("weir process --module m.js -t ts --idle 50ms --advance");
  await weir.send({ ts: 1 });
  await weir.out.until("200\n");
  assert.partialDeepStrictEqual(await weir.finish(), { code: 0, out: "200\n" });
});

testWeir("an input that has ended, or has never spoken, does not stop the advance", async (workspace) => {
  const { weir, left } = await startOnSockets(
    workspace,
    "reconcile -k k --within 200ms --idle 50ms --advance --select it.status",
  );
  await left.send({ k: 1, ts: 1 });
  await left.close();
  assert.ok(await weir.out.until('"left_only"\n'));
});

testWeir("lines that --filter drops do not keep an input from becoming idle", async ({ start, own }) => {
  const weir = start(`weir ${WINDOWS} --filter '!it.ping'`);
  await weir.send({ ts: 10 });
  own(setInterval(() => weir.send({ ping: true }).catch(() => {}), 5), clearInterval);
  assert.ok(await weir.out.until("[0,1]\n"));
});

testWeir(
  "the manual's recipe reports just the unanswered requests of two rotating logs",
  async (workspace) => {
    const { start, write, append, path } = workspace;
    const log = (name, id) => append(name, { id, ts: new Date().toISOString() });
    write("requests.log");
    write("responses.log");
    const weir = start(RECIPE);
    const unanswered = [7, 23, 39];
    for (let id = 0; id < 40; id++) {
      for (const name of ["requests.log", "responses.log"]) {
        if (id === (name === "requests.log" ? 10 : 25)) Deno.renameSync(path(name), path(`${name}.1`));
      }
      log("requests.log", id);
      if (!unanswered.includes(id)) log("responses.log", id);
      // The first alert shows that both files are open, and leaves both inputs idle for the rest.
      if (id === 7) await weir.out.until('"id":7');
      else await new Promise((resolve) => setTimeout(resolve, 15));
    }
    await weir.out.until('"id":39');
    const { err } = await weir.stop("SIGINT");
    assert.deepEqual(weir.out.results.map(({ id }) => id), unanswered);
    assert.doesNotMatch(err, /late/);
  },
);

testWeir("an input that was idle at a checkpoint is waited for again", async ({ start, write, append }) => {
  const command = "weir reconcile a b -k k --between 0..1s --follow --idle 1s --checkpoint saved " +
    "--emit-watermarks --select it.status";
  write("a", { k: 0, ts: 1 });
  write("b");
  const first = start(command);
  await first.resultsAt(0);
  await first.stop("SIGINT");
  const backlog = Array.from({ length: 50 }, (_, k) => ({ k, ts: k * 2000 + 1 }));
  append("a", ...backlog.slice(1), { k: "last", ts: 200_000 });
  // So that its first records take many reads to reach.
  append("b", ...backlog.map((record) => ({ ...record, padding: "x".repeat(300_000) })), {
    k: "last",
    ts: 200_000,
  });
  assert.deepEqual(await start(command).resultsAt(199_999), backlog.map(() => "matched"));
});

testWeir(
  "@now with a bound at 0 gets a warning, which the bounds that it names do not",
  async ({ run, write }) => {
    write("asked", { k: 1 });
    write("answered", { k: 1 });
    const join = (bounds) => run(`weir interval-join asked answered -k k -t @now ${bounds}`);
    const { err } = await join("--between 0..5s");
    assertMentions(err, "one of answered can be read just before the one of asked", "--between=-1s..5s");
    assert.partialDeepStrictEqual(await join("--between=-1s..5s"), { code: 0, err: "" });
  },
);
