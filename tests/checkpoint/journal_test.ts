import assert from "node:assert/strict";
import { ndjson, valuesOf } from "../support/lines.ts";
import { client, startOnSockets } from "../support/peers.ts";
import { assertMentions, eventually, testWeir } from "../support/workspace.ts";
import { COMMAND, feedAndStop, finish, stopTwice } from "./stopped_run.ts";

const SUM = "weir aggregate --sum n --select it.sum_n --checkpoint state";
const journalsIn = ({ list }) => list("state").filter((name) => name.startsWith("journal-"));

for (const every of ["1ms", "1h"]) {
  testWeir(
    `a pipe carries on mid-line after kill -9, with a checkpoint every ${every}`,
    async (workspace) => {
      const { start, write, read } = workspace;
      const command = `${SUM} -o out --checkpoint-every ${every}`;
      write("out");
      for (const [text, sum] of [['{"n":1}\n{"n":2', 1], ['0}\n{"n"', 21], [':300}\n{"n":4', 321]]) {
        const weir = start(command);
        await weir.write(text);
        await eventually(() => read("out").includes(`${sum}\n`));
        await weir.stop("SIGKILL");
      }
      assert.equal((await start(command).finish("000}\n")).code, 0);
      assert.equal(read("out"), ndjson(1, 21, 321, 4321));
      assert.deepEqual(journalsIn(workspace), []);
    },
  );
}

testWeir("a sink that is no file may see a result twice, but misses none", async ({ start, results }) => {
  const weir = start(SUM);
  await weir.send({ n: 1 }, { n: 2 });
  await weir.out.until("3\n");
  const { out } = await weir.stop("SIGKILL");
  assert.deepEqual([...new Set([...valuesOf(out), ...await results(SUM, { n: 4 })])], [1, 3, 7]);
});

testWeir("what sockets had sent is joined with what they send after kill -9", async (workspace) => {
  const command =
    "weir join listen://:0 listen://127.0.0.1:0 --names a,b -k k -w 1s --checkpoint state --emit-watermarks";
  async function startAndSend(left, right) {
    const weir = workspace.start(`${command} --select '[it.left.ts, it.right.ts]'`);
    const peers = [await client(workspace, weir, "a"), await client(workspace, weir, "b")];
    await Promise.all([peers[0].send(left), peers[1].send(right)]);
    return { weir, peers };
  }
  const killed = await startAndSend({ k: 1, ts: 10 }, { k: 2, ts: 20 });
  await killed.weir.resultsAt(9);
  await killed.weir.stop("SIGKILL");
  const { weir, peers } = await startAndSend({ k: 2, ts: 30 }, { k: 1, ts: 40 });
  await Promise.all(peers.map((peer) => peer.close()));
  assert.equal((await weir.exited()).code, 0);
  assert.deepEqual(weir.out.results.sort(), [[10, 40], [30, 20]]);
});

testWeir(
  "a line that a socket had half sent before a stop is bad, and not a shorter record",
  async (workspace) => {
    const command = "union --format ndjson --checkpoint state";
    const { weir, left, servers } = await startOnSockets(workspace, command);
    await left.write("1\n23");
    await weir.out.until("1\n");
    await weir.stop("SIGTERM");
    const resumed = workspace.start(`weir ${command} ${servers[0].url} ${servers[1].url} --names left,right`);
    const peers = await Promise.all(servers.map((it) => it.accept()));
    await peers[0].send(5);
    await Promise.all(peers.map((peer) => peer.close()));
    assert.partialDeepStrictEqual(await resumed.exited(), { code: 3, out: "5\n" });
  },
);

testWeir("the journal is trimmed as checkpoints pass", async (workspace) => {
  const { start, path } = workspace;
  const piece = ndjson({ n: 1, pad: "x".repeat(10_000) }).repeat(10);
  const sizeOf = (name) => Deno.statSync(path(`state/${name}`)).size;
  let written = 0;
  // Each stop brings a checkpoint.
  for (let stops = 0; stops < 6; stops++) {
    const weir = start(SUM);
    await weir.write(piece);
    await weir.out.until(`${written += 10}\n`);
    await weir.stop("SIGTERM");
  }
  assert.ok(journalsIn(workspace).reduce((sum, name) => sum + sizeOf(name), 0) < 3 * piece.length);
  assert.deepEqual(await workspace.results(SUM, { n: 1 }), [61]);
});

testWeir("a journal whose last write was torn loses only that", async (workspace) => {
  await stopTwice(workspace);
  workspace.append(`state/${journalsIn(workspace).at(-1)}`, "half a frame");
  await feedAndStop(workspace.start(COMMAND), "SIGKILL");
  await finish(workspace);
});

testWeir("after --drain the same command carries on as if nothing had been drained", async (workspace) => {
  await stopTwice(workspace);
  await feedAndStop(workspace.start(`${COMMAND} --drain`), "SIGINT");
  assertMentions(workspace.read("out"), '[4,"left_only"]');
  await finish(workspace);
});

for (const signal of ["SIGTERM", "SIGKILL"]) {
  testWeir(`--follow resumes after ${signal}, across a rotation in between`, async (workspace) => {
    const { start, write, append, read, path } = workspace;
    async function followUntil(sum) {
      const weir = start(`${SUM} log --follow -o out --checkpoint-every 1ms`);
      await eventually(() => read("out").includes(`${sum}\n`));
      await weir.stop(signal);
    }
    write("out");
    write("log", { n: 1 });
    await followUntil(1);
    append("log", { n: 20 });
    await followUntil(21);
    append("log", { n: 300 });
    Deno.renameSync(path("log"), path("log.1"));
    write("log", { n: 4000 });
    await followUntil(4321);
    assert.equal(read("out"), ndjson(1, 21, 321, 4321));
  });
}

for (const signal of ["SIGTERM", "SIGKILL"]) {
  testWeir(
    `--follow of a file that was empty at ${signal} reads what was then rotated away`,
    async (workspace) => {
      const { start, write, read, path } = workspace;
      const command = `${SUM} log --follow -o out`;
      write("log");
      const first = start(command);
      const hasNote = (name) => read(`state/${name}`).endsWith("}\n");
      await eventually(() => workspace.list().includes("state") && journalsIn(workspace).some(hasNote));
      await first.stop(signal);
      for (const [n, name] of [[1, "log.2"], [20, "log.1"]]) {
        write("log", { n });
        Deno.renameSync(path("log"), path(name));
      }
      write("log", { n: 300 });
      start(command);
      await eventually(() => read("out").split("\n").length > 3);
      assert.equal(read("out"), ndjson(1, 21, 321));
    },
  );
}
