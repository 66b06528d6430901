import assert from "node:assert/strict";
import { client } from "../support/peers.ts";
import { testWeir } from "../support/workspace.ts";

/** `clients` are all connected before any has sent a byte. */
async function listen(workspace, flags, count) {
  const weir = workspace.start(`weir union listen://:0 --names in ${flags}`);
  const clients = [];
  while (clients.length < count) clients.push(await client(workspace, weir, "in"));
  return { weir, clients };
}

async function closeAll({ weir, clients }) {
  await Promise.all(clients.map((peer) => peer.close()));
  return await weir.exited();
}

for (const flags of ["", "--format csv"]) {
  testWeir(`a row does not land in another client's quoted cell, with "${flags}"`, async (workspace) => {
    const run = await listen(workspace, flags, 2);
    const { weir, clients: [one, other] } = run;
    await one.write('id,note\n0,first\n1,"two\n');
    await weir.out.until("first");
    await other.write("note;id\ny;2\n");
    await weir.out.until('"y"');
    await one.write('lines"\n');
    assert.partialDeepStrictEqual(await closeAll(run), { code: 0 });
    assert.deepEqual(weir.out.results, [
      { id: "0", note: "first" },
      { note: "y", id: "2" },
      { id: "1", note: "two\nlines" },
    ]);
  });
}

testWeir(
  "a CR inside a client's line of NDJSON is a blank, also if the line comes in parts",
  async (workspace) => {
    const run = await listen(workspace, "--select it.n", 1);
    const { weir, clients: [peer] } = run;
    await peer.write('{"n":1}\n{"n":\r2');
    await weir.out.until("1\n");
    await peer.write('}\r\n{"n":\r3}\n');
    assert.partialDeepStrictEqual(await closeAll(run), { code: 0 });
    assert.deepEqual(weir.out.results, [1, 2, 3]);
  },
);

testWeir("each client's format is found out on its own", async (workspace) => {
  const run = await listen(workspace, "--select it.n", 3);
  const { weir, clients: [pretty, table, lines] } = run;
  await pretty.write('[\n  {\n    "n": 1\n  },\n  {\n');
  await weir.out.until("1\n");
  await table.write("m,n\nx,2\n");
  await weir.out.until('"2"\n');
  await lines.write('{"n":3}\n{"n"');
  await weir.out.until("3\n");
  await pretty.write('    "n": 4\n  }\n]\n');
  await weir.out.until("4\n");
  await lines.write(":5}");
  assert.partialDeepStrictEqual(await closeAll(run), { code: 0, out: '1\n"2"\n3\n4\n5\n' });
});

testWeir("a client that starts with a row goes on with the table before it", async (workspace) => {
  const run = await listen(workspace, "", 2);
  await run.clients[0].write("name,n\nann,1\n");
  await run.weir.out.until("ann");
  await run.clients[1].write('"bo, jr",2\ncy,3\n');
  assert.partialDeepStrictEqual(await closeAll(run), { code: 0 });
  assert.deepEqual(run.weir.out.results.map(({ name, n }) => name + n), ["ann1", "bo, jr2", "cy3"]);
});

testWeir("lines are numbered through all clients, and a stray client's are only bad", async (workspace) => {
  const run = await listen(workspace, "--bad bad --max-record 100B", 2);
  const { weir, clients: [good, stray] } = run;
  await good.send({ n: 1 }, { n: 2 });
  await weir.out.until('"n":2');
  await stray.write("PING\r\n");
  await stray.close();
  await good.send({ pad: "x".repeat(300_000) }, { n: 3 });
  assert.partialDeepStrictEqual(await closeAll({ weir, clients: [good] }), { code: 0 });
  assert.deepEqual(weir.out.results, [{ n: 1 }, { n: 2 }, { n: 3 }]);
  const bad = workspace.values("bad");
  assert.deepEqual(bad.map(({ text }) => text.slice(0, 4)).sort(), ["PING", '{"pa']);
  assert.equal(new Set(bad.map(({ line }) => line)).size, 2);
  assert.ok(bad.every(({ line }) => line >= 3 && line <= 5));
});

for (const signal of ["SIGTERM", "SIGKILL"]) {
  testWeir(
    `after ${signal} the rows that clients had half sent are bad, and new clients start afresh`,
    async (workspace) => {
      const flags = "--checkpoint state --checkpoint-every 1ms --bad bad --select it.n";
      const { weir, clients: [table, lines] } = await listen(workspace, flags, 2);
      await table.write("m,n\nx,1\ny,2");
      await weir.out.until('"1"\n');
      await lines.write('{"n":3}\n{"n":4');
      await weir.out.until("3\n");
      await weir.stop(signal);

      const resumed = await listen(workspace, flags, 1);
      await resumed.clients[0].write("n,m\n5,z\n");
      assert.partialDeepStrictEqual(await closeAll(resumed), { code: 0 });
      assert.deepEqual([...new Set([...weir.out.results, ...resumed.weir.out.results])], ["1", 3, "5"]);
      assert.deepEqual(workspace.values("bad").map(({ text }) => text.slice(0, 3)), ["y,2", '{"n']);
    },
  );
}

testWeir("a line has its number from its start, whatever comes before its end", async (workspace) => {
  const run = await listen(workspace, "--bad bad", 2);
  const { weir, clients: [slow, quick] } = run;
  await slow.write('{"n":1}\n{"n"');
  await weir.out.until('"n":1');
  await quick.write('{"n":3}\nfour\n');
  await weir.out.until('"n":3');
  await slow.write("two\nfive\n");
  await closeAll(run);
  assert.deepEqual(workspace.values("bad").map(({ line }) => line), [4, 2, 5]);
});
