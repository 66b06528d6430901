import assert from "node:assert/strict";
import { assertMentions, eventually, testWeir, testWeirWith } from "../support/workspace.ts";

const RECONCILE = "weir reconcile orders - -k k --within 1s --emit-watermarks --select '[it.key, it.status]'";

async function startWithOneWaiting({ start, write }, flags = "") {
  write("orders", { k: "a", ts: 1 }, { k: "b", ts: 5000 });
  const weir = start(`${RECONCILE} ${flags}`);
  await weir.send({ k: "a", ts: 2 }, { $watermark: 5500 });
  assert.deepEqual(await weir.resultsAt(5500), [["a", "matched"]]);
  return weir;
}

for (const [signal, code] of [["SIGINT", 130], ["SIGTERM", 143]]) {
  testWeir(`${signal} declares nothing unmatched, and says how many records wait`, async (workspace) => {
    const weir = await startWithOneWaiting(workspace, "--stats stats");
    assert.equal((await weir.stop(signal)).code, code);
    assertMentions(weir.err.text, signal, "1 record still waiting", "--drain");
    assert.deepEqual(weir.out.results, [["a", "matched"]]);
    assert.partialDeepStrictEqual(workspace.values("stats"), [{ results: 1 }]);
  });
}

testWeir("--drain treats a signal as the end of input", async (workspace) => {
  const weir = await startWithOneWaiting(workspace, "--drain");
  assert.equal((await weir.stop("SIGTERM")).code, 143);
  assert.deepEqual(weir.out.results, [["a", "matched"], ["b", "left_only"]]);
});

testWeir("--drain does not take half a line for a record", async ({ start }) => {
  const weir = start("weir union --format ndjson --drain");
  await weir.write("1\n23");
  await weir.out.until("1\n");
  assert.partialDeepStrictEqual(await weir.stop("SIGINT"), { code: 130, out: "1\n" });
});

testWeir("a signal in a flood of results leaves whole lines", async ({ start, write, read, path }) => {
  const line = '{"text":"0123456789"}\n';
  write("out");
  const weir = start("weir union -o out");
  const flooding = weir.write(line.repeat(2_000_000)).catch(() => {});
  await eventually(() => Deno.statSync(path("out")).size > 0);
  assert.equal((await weir.stop("SIGINT")).code, 130);
  assert.equal(read("out").replaceAll(line, ""), "");
  await flooding;
});

testWeir("a signal ends a run that waits for a FIFO's writer and for a client", async ({ start }) => {
  const weir = start("mkfifo fifo; weir union fifo listen://:0");
  await weir.err.until("listening");
  assert.partialDeepStrictEqual(await weir.stop("SIGTERM"), { code: 143, out: "" });
});

testWeir("a signal ends a run whose reader has stopped reading", async ({ start }) => {
  const weir = start("weir union --format ndjson <(yes 1 2> /dev/null)");
  await weir.out.until("\n");
  weir.signal("SIGTERM");
  assert.equal((await weir.status).code, 143);
});

testWeir("on a signal inspect describes what it has read", async ({ start }) => {
  const weir = start("weir inspect");
  await weir.send({ ts: 1 }, { ts: 2 }, "{");
  await weir.err.until("-:3:");
  assert.equal((await weir.stop("SIGINT")).code, 130);
  assert.partialDeepStrictEqual(weir.out.results, [{ records: 2, bad: 1 }]);
});

for (const [what, flags] of [["nothing", "--where false"], ["billions of pairs", "--select it.key"]]) {
  testWeir(`a signal ends a join that writes ${what}`, async ({ start, write }) => {
    write("hot", Array.from({ length: 100_000 }, (_, ts) => `{"k":1,"ts":${ts}}`).join("\n"));
    const announce = "(globalThis.told ??= console.error('joining') ?? true) &&";
    const [flag, expression] = flags.split(" ");
    const weir = start(`weir join hot hot -k k -w 1h -o /dev/null ${flag} "${announce} ${expression}"`);
    await weir.err.until("joining");
    const { code, err } = await weir.stop("SIGTERM");
    assertMentions(err, "stopped by SIGTERM");
    assert.equal(code, 143);
  });
}

testWeir("under nohup a run outlives SIGHUP", async ({ start }) => {
  const weir = start("trap '' HUP; weir union");
  await weir.send(1);
  await weir.out.until("1\n");
  weir.signal("SIGHUP");
  await weir.send(2);
  await weir.out.until("2\n");
  assert.deepEqual(await weir.finish("3\n"), { code: 0, out: "1\n2\n3\n", err: "" });
});

testWeirWith(
  ["script"],
  "on a terminal SIGHUP stops a run as SIGTERM does",
  async ({ start, write, read, list }) => {
    write("log", { ts: 1 });
    write(
      "run",
      `echo $$ > pid; exec "$DENO" run -q -RWN "$CLI" aggregate log --follow -w 1s -o out --drain \\
      --select it.count --emit-watermarks`,
    );
    const terminal = start("exec script -qec 'bash run' /dev/null");
    await eventually(() => list().includes("out") && read("out").includes('"$watermark":0'));
    Deno.kill(Number(read("pid")), "SIGHUP");
    assert.equal((await terminal.exited()).code, 129);
    assert.match(read("out"), /^1$/m);
  },
);

testWeir("SIGUSR1 opens no debugger, and the run goes on", async ({ start }) => {
  // Without -q Deno announces its debugger. It starts to heed the signal after half a second.
  const weir = start(`exec "$DENO" run -RWN "$CLI" union --select '[it, performance.now() > 1000]'`);
  for (let line = 0, afterGrace = 0; afterGrace < 3; line++) {
    await weir.send(line);
    const [, isPast] = await weir.out.until(new RegExp(`\\[${line},(\\w+)`));
    if (isPast === "true") afterGrace++;
    weir.signal("SIGUSR1");
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  const { code, err } = await weir.finish();
  assert.doesNotMatch(err, /Debugger listening/);
  assert.equal(code, 0);
});

testWeir(
  "a busy run sees a signal within a few of its turns of the event loop",
  async ({ write, output }) => {
    write(
      "busy.js",
      `import { Pacer } from ${JSON.stringify(import.meta.resolve("../../lib/runtime/pacer.ts"))};
    const stop = new AbortController();
    const pacer = new Pacer(stop.signal);
    Deno.addSignalListener("SIGTERM", () => stop.abort());
    async function work() {
      while (!pacer.isOverdue);
      await pacer.yieldToEventLoop();
    }
    for (let warming = 0; warming < 3; warming++) await work();
    Deno.kill(Deno.pid, "SIGTERM");
    let turns = 0;
    for (; !stop.signal.aborted; turns++) await work();
    console.log(turns);
    Deno.exit();`,
    );
    // A turn that only runs Deno's own queues takes dozens.
    const turns = Number(await output('"$DENO" run -A busy.js'));
    assert.ok(turns >= 1 && turns <= 10, `${turns} turns`);
  },
);

for (
  const [flags, text, waiting] of [
    ["--pattern '^(?<a>[a-z])$' --multiline", "x\ny\n more\n", "1 record"],
    ["--pattern '^(?<a>[a-z])$' --multiline --filter true", "x\ny\n", "1 record"],
    ["--format csv --skip-footer 2", "a,n\nx,1\ny,2\nz,3\n", "2 records"],
    ["--format csv", "a,date,n\nx,2024-03-04,1\nTotal,,1\n", "1 record"],
  ]
) {
  testWeir(`a row that union ${flags} holds back counts as waiting`, async ({ start }) => {
    const weir = start(`weir union ${flags} --select it.a`);
    await weir.write(text);
    await weir.out.until('"x"\n');
    assert.partialDeepStrictEqual(await weir.stop("SIGTERM"), { code: 143, out: '"x"\n' });
    assertMentions(weir.err.text, `with ${waiting} still waiting`, "--drain");
  });
}
