import assert from "node:assert/strict";
import { exitCodeOf } from "../../lib/cli/supervise.ts";
import { job, outcome } from "./reports.ts";

const JOIN = "join a b -k k -w 1s";

/** Runs scripted_run.ts in a new folder that holds the file `a`. `act` gets a way to wait for a line of stdout. */
async function run(line, act = (_child, _nextLine) => {}) {
  const cwd = await Deno.makeTempDir();
  try {
    await Deno.writeTextFile(`${cwd}/a`, "precious");
    const child = new Deno.Command(Deno.execPath(), {
      args: [
        "run",
        "-q",
        "--allow-read",
        "--allow-write",
        import.meta.resolve("./scripted_run.ts"),
        ...line.split(" "),
      ],
      cwd,
      stdin: "piped",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
    const chunks = child.stdout.pipeThrough(new TextDecoderStream()).values();
    const closedStderr = await act(child, () => chunks.next());
    await child.stdin.close();
    const [stdout, stderr, { code }] = await Promise.all([
      Array.fromAsync(chunks),
      closedStderr ? "" : new Response(child.stderr).text(),
      child.status,
    ]);
    const stats = await Deno.readTextFile(`${cwd}/stats`).then(JSON.parse, () => undefined);
    return { code, stdout: stdout.join(""), stderr, stats, a: await Deno.readTextFile(`${cwd}/a`) };
  } finally {
    await Deno.remove(cwd, { recursive: true });
  }
}

Deno.test("late and bad records give 3 unless a sink took them", () => {
  assert.equal(exitCodeOf(job(JOIN), outcome()), 0);
  assert.equal(exitCodeOf(job(JOIN), outcome({}, { late: 1 })), 3);
  assert.equal(exitCodeOf(job(`${JOIN} --late x`), outcome({}, { late: 1 })), 0);
  assert.equal(exitCodeOf(job(`${JOIN} --late x`), outcome({}, { late: 1 }, { bad: 1 })), 3);
  assert.equal(exitCodeOf(job(`${JOIN} --bad x`), outcome({}, {}, { bad: 1 })), 0);
});

Deno.test("late records of union and plain connect do not change the exit code, but those of a module do", () => {
  const late = outcome({}, { late: 1 });
  assert.equal(exitCodeOf(job("union a b -t ts"), late), 0);
  assert.equal(exitCodeOf(job("connect a b -t ts"), late), 0);
  assert.equal(exitCodeOf(job("connect a b --process m.ts"), late), 3);
});

Deno.test("--check gives 4 for any difference, and 3 comes first", () => {
  const check = job("reconcile a b -k k --check");
  const tally = { matched: 1, mismatched: 0, left_only: 0, right_only: 0 };
  assert.equal(exitCodeOf(check, outcome({ tally })), 0);
  for (const status of ["mismatched", "left_only", "right_only"]) {
    const differing = { tally: { ...tally, [status]: 1 } };
    assert.equal(exitCodeOf(check, outcome(differing)), 4);
    assert.equal(exitCodeOf(check, outcome(differing, { bad: 1 })), 3);
    assert.equal(exitCodeOf(job("reconcile a b -k k"), outcome(differing)), 0);
  }
});

Deno.test("a reader that has gone gives 0, and a signal its own code even when the run was drained", () => {
  assert.equal(exitCodeOf(job(JOIN), outcome({ ending: "reader gone" }, { bad: 1 })), 0);
  assert.equal(exitCodeOf(job(`${JOIN} --drain`), outcome({}, { bad: 1 }), "SIGTERM"), 143);
});

Deno.test("a clean run says nothing and writes its stats", async () => {
  const { code, stderr, stats } = await run(`finish ${JOIN} --stats stats`);
  assert.deepEqual([code, stderr], [0, ""]);
  const counts = { records: 10, late: 0, bad: 0, keyless: 0, max_disorder_ms: 0 };
  assert.deepEqual(stats, { inputs: [{ name: "a", ...counts }, { name: "b", ...counts }], results: 5 });
});

Deno.test("--stats - writes to stdout", async () => {
  assert.equal(JSON.parse((await run(`finish ${JOIN} --stats -`)).stdout).results, 5);
});

Deno.test("--stats that would overwrite an input or a sink, or has no folder, is refused at the start", async () => {
  const input = await run(`finish ${JOIN} --stats ./a`);
  assert.deepEqual([input.code, input.a], [2, "precious"]);
  assert.equal((await run(`finish ${JOIN} -o out --stats ./out`)).code, 2);
  const homeless = await run(`hang ${JOIN} --stats no/stats`);
  assert.equal(homeless.code, 1);
  assert.match(homeless.stderr, /--stats: cannot create no\/stats/);
});

Deno.test("a failure is one line even under --quiet, and the stats so far are written", async () => {
  const { code, stderr, stats } = await run(`fail ${JOIN} -q --stats stats`);
  assert.deepEqual([code, stderr, stats.results], [
    1,
    "weir: a: the connection was reset; try --reconnect\n",
    2,
  ]);
});

Deno.test("a usage error from the driver gives 2 and writes no stats", async () => {
  const { code, stats } = await run(`refuse ${JOIN} --stats stats`);
  assert.deepEqual([code, stats], [2, undefined]);
});

Deno.test("an unexpected error is one line too, wherever it is thrown", async () => {
  const crash = await run(`crash ${JOIN}`);
  assert.deepEqual([crash.code, crash.stderr], [1, "weir: unexpected error: two\\nlines\n"]);
  const stray = await run(`stray ${JOIN} --stats stats`);
  assert.deepEqual([stray.code, stray.stderr, stray.stats.results], [
    1,
    "weir: unexpected error: from a timer\n",
    2,
  ]);
});

for (const [signal, expected] of [["SIGINT", 130], ["SIGTERM", 143]]) {
  Deno.test(`${signal} stops the run, says what was waiting and gives ${expected}`, async () => {
    const { code, stderr, stats } = await run(`wait ${JOIN} --stats stats`, async (child, nextLine) => {
      await nextLine();
      child.kill(signal);
    });
    assert.deepEqual([code, stats.results], [expected, 5]);
    assert.match(stderr, new RegExp(`stopped by ${signal} with 7 records still waiting; --drain`));
  });
}

Deno.test("a second signal ends a run that does not stop, and the stats are still written", async () => {
  const { code, stats } = await run(`hang ${JOIN} --stats stats`, async (child, nextLine) => {
    for (let sent = 0; sent < 2; sent++) {
      await nextLine();
      child.kill("SIGINT");
    }
  });
  assert.deepEqual([code, stats.results], [130, 2]);
});

Deno.test("a closed stderr changes nothing", async () => {
  const { code } = await run(`complain ${JOIN}`, (child) => child.stderr.cancel().then(() => true));
  assert.equal(code, 3);
});
