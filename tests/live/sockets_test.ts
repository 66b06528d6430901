import assert from "node:assert/strict";
import { text } from "node:stream/consumers";
import { ndjson } from "../support/lines.ts";
import { client, server, startOnSockets } from "../support/peers.ts";
import { testTraced } from "../support/syscalls.ts";
import { assertFails, assertMentions, testWeir } from "../support/workspace.ts";

const UNMATCHED =
  "interval-join -k k --within 1s --how full --emit-watermarks --select '[it.key, !!it.right]'";

/** Leaves the left record b waiting, with a declared unmatched. */
async function startWithOneWaiting(workspace, flags) {
  const started = await startOnSockets(workspace, `${UNMATCHED} ${flags}`);
  await started.left.send({ k: "a", ts: 1 }, { k: "b", ts: 5000 });
  await started.right.send({ $watermark: 4999 });
  assert.deepEqual(await started.weir.resultsAt(4999), [["a", false]]);
  return started;
}

testWeir("a reset is a failure, which declares nothing unmatched", async (workspace) => {
  const { weir, left, right } = await startWithOneWaiting(workspace, "-q");
  await left.close();
  await right.reset();
  assertFails(await weir.exited(), 1, "right", "reset", "--reconnect");
  assert.deepEqual(weir.out.results, [["a", false]]);
});

for (const parting of ["close", "reset"]) {
  testWeir(`with --reconnect a record finds its partner after a ${parting}`, async (workspace) => {
    const { weir, left, right, servers } = await startWithOneWaiting(workspace, "--reconnect");
    await right[parting]();
    await (await servers[1].accept()).send({ k: "b", ts: 5001 }, { $watermark: 9000 });
    await left.send({ $watermark: 9000 });
    assert.deepEqual(await weir.resultsAt(9000), [["a", false], ["b", true]]);
  });
}

testWeir("a listener keeps its clients' lines whole, and ends with the last client", async (workspace) => {
  const weir = workspace.start("weir union listen://:0 --names in");
  const [first, second] = [await client(workspace, weir, "in"), await client(workspace, weir, "in")];
  await first.write('{"n":1}\n{"n":');
  await weir.out.until('{"n":1}');
  await second.send({ n: 2 });
  await second.close();
  await weir.out.until('{"n":2}');
  await first.write("3}");
  await first.close();
  assert.partialDeepStrictEqual(await weir.exited(), { code: 0, out: ndjson({ n: 1 }, { n: 2 }, { n: 3 }) });
});

testWeir("with --reconnect a listener outlives its clients, and a cut line is bad", async (workspace) => {
  const weir = workspace.start("weir union listen://:0 --names in --format ndjson --reconnect");
  const first = await client(workspace, weir, "in");
  await first.write("1\n23");
  await weir.out.until("1\n");
  await first.reset();
  await weir.err.until("in:2:");
  await (await client(workspace, weir, "in")).send(4);
  await weir.out.until("4\n");
  assert.partialDeepStrictEqual(await weir.stop("SIGTERM"), { code: 143, out: "1\n4\n" });
});

testWeir("a port that is in use fails by name", async (workspace) => {
  const { url } = await server(workspace);
  const ended = await workspace.run(`weir union ${url.replace("tcp", "listen")}`);
  assert.equal(ended.code, 1);
  assertMentions(ended.err, "listen://", "in use");
});

testWeir("results go to a tcp:// sink", async (workspace) => {
  const { url, accept } = await server(workspace);
  const received = accept().then(({ socket }) => text(socket));
  assert.equal(await workspace.output(`weir union -o ${url}`, { n: 1 }), "");
  assert.equal(await received, ndjson({ n: 1 }));
});

testTraced(
  "a connection is probed when it is silent, and soon with --reconnect",
  async (workspace, traced) => {
    const { url, accept } = await server(workspace);
    for (const [flags, option] of [["", /SO_KEEPALIVE, \[1\]/], ["--reconnect", /TCP_KEEPIDLE, \[15\]/]]) {
      accept().then((peer) => peer.send("{"));
      const calls = await traced("setsockopt", `union ${url} --format ndjson --strict ${flags}`);
      assert.match(calls.join("\n"), option);
    }
  },
);
