import assert from "node:assert/strict";
import { once } from "node:events";
import { freePort, listen, send } from "../io/support.ts";
import { ndjson } from "../support/lines.ts";
import { server } from "../support/peers.ts";
import { assertFails, assertMentions, eventually, testWeir } from "../support/workspace.ts";

function resetAtFirstResult({ socket }) {
  socket.once("data", () => socket.resetAndDestroy());
  return once(socket, "close");
}

testWeir(
  "a tcp:// peer that answers, and reads on only after a long pause, gets every result",
  async (workspace) => {
    using listener = listen();
    const weir = workspace.start(`seq 20000 > in; weir union in -o tcp://127.0.0.1:${listener.addr.port}`);
    const peer = await listener.accept();
    await send(peer, "hello\n");
    await weir.err.until("waiting for the peer");
    await send(peer, "still here\n");
    assert.equal(await new Response(peer.readable).text(), workspace.read("in"));
    assert.equal((await weir.exited()).code, 0);
  },
);

testWeir(
  "a tcp:// peer that neither answers nor closes is left with a warning, and can still read",
  async (workspace) => {
    using listener = listen();
    const { code, err } = await workspace.run(`weir union -o tcp://127.0.0.1:${listener.addr.port}`, {
      n: 1,
    });
    assertMentions(err, "has not closed the connection");
    assert.deepEqual([code, await new Response((await listener.accept()).readable).text()], [
      0,
      ndjson({ n: 1 }),
    ]);
  },
);

testWeir("a tcp:// peer that has closed only its own direction gets every result", async ({ start }) => {
  using listener = listen();
  const weir = start(`weir union -o tcp://127.0.0.1:${listener.addr.port}`);
  const peer = await listener.accept();
  await peer.closeWrite();
  assert.partialDeepStrictEqual(await weir.finish("1\n"), { code: 0, err: "" });
  assert.equal(await new Response(peer.readable).text(), "1\n");
});

for (const count of [100, 2_000_000]) {
  testWeir(`a tcp:// peer that resets part-way through ${count} results is a failure`, async (workspace) => {
    const { url, accept } = await server(workspace);
    const weir = workspace.start(`seq ${count} > in; weir union in -o ${url}`);
    await resetAtFirstResult(await accept());
    assertFails(await weir.exited(), 1, "tcp://", "before it had taken every result");
  });
}

testWeir("a tcp:// peer that has closed before the only result is a failure", async ({ start }) => {
  using listener = listen();
  const weir = start(`weir union -o tcp://127.0.0.1:${listener.addr.port}`);
  (await listener.accept()).close();
  assertFails(await weir.finish("1\n"), 1, "before it had taken every result");
});

testWeir(
  "a run whose tcp:// peer has reset at the end is not checkpointed as finished",
  async (workspace) => {
    workspace.write("in", { n: 1 });
    const { url, accept } = await server(workspace);
    const command = `weir union in -o ${url} --checkpoint state`;
    const failing = workspace.start(command);
    await resetAtFirstResult(await accept());
    assert.equal((await failing.exited()).code, 1);
    const resumed = workspace.start(command);
    assert.equal(String(await once((await accept()).socket, "data")), ndjson({ n: 1 }));
    assert.equal((await resumed.exited()).code, 0);
  },
);

for (const [kind, record] of [["bad", "{"], ["late", { ts: 1 }]]) {
  testWeir(`${kind} records that come after their reader has gone give exit 3`, async (workspace) => {
    const weir = workspace.start(
      `weir aggregate -t ts --select it.count --format ndjson --${kind} >(head -1 > /dev/null; exec <&-; echo gone >&2)`,
    );
    await weir.send({ ts: 9 }, record, { ts: 10 });
    await weir.err.until("gone\n");
    const { code, out, err } = await weir.finish(ndjson(record));
    assertMentions(err, `--${kind}: its reader has gone`);
    assert.deepEqual([code, out], [3, "1\n2\n"]);
  });
}

testWeir("--check goes on to its verdict when the reader of the results has gone", async ({ run }) => {
  const check = async (last) =>
    (await run(`seq 200000 > a; seq ${last} > b; weir reconcile a b -k . --check | head -1 > /dev/null`))
      .code;
  assert.deepEqual([await check(200_000), await check(200_001)], [0, 4]);
});

const FAILURES = {
  "a misspelt field": () => "join in in -k k -t tss -w 1s",
  "a misspelt field with a table as output": () => "join in in -k k -t tss -w 1s --output-format csv",
  "a refused connection": () => `union tcp://127.0.0.1:${freePort()} --retry 0`,
  "a misspelt field under --checkpoint": () => "join in in -k k -t tss -w 1s --checkpoint state",
  "a misspelt field under --emit-watermarks": () => "union <(cat in) -t tss --emit-watermarks",
};

for (const [fault, command] of Object.entries(FAILURES)) {
  testWeir(`${fault} leaves the output of the run before`, async ({ run, write, read }) => {
    write("in", { k: 1, ts: 1 });
    write("out", "yesterday");
    assert.deepEqual([(await run(`weir ${command()} -o out`)).code, read("out")], [1, "yesterday\n"]);
  });
}

testWeir(
  "a signal while weir still dials leaves the output of the run before",
  async ({ start, write, read }) => {
    write("out", "yesterday");
    const weir = start(`weir union tcp://127.0.0.1:${freePort()} --retry 1h -o out`);
    await weir.err.until("trying again");
    assert.deepEqual([(await weir.stop("SIGINT")).code, read("out")], [130, "yesterday\n"]);
  },
);

for (const ending of ["the end of input", "a signal"]) {
  testWeir(`a sink that has had no line is emptied at ${ending}`, async ({ start, write, read }) => {
    for (const name of ["out", "bad"]) write(name, "yesterday");
    const weir = start("weir union -o out --bad bad");
    await weir.send(1);
    await eventually(() => read("out") === "1\n");
    assert.equal(read("bad"), "yesterday\n");
    await (ending === "a signal" ? weir.stop("SIGTERM") : weir.finish());
    assert.equal(read("bad"), "");
  });
}

testWeir("a path in /dev/shm is refused with advice that suits a folder too", async ({ run }) => {
  for (const flag of ["-o", "--checkpoint"]) {
    assertFails(await run(`weir union ${flag} /dev/shm/weir-test`, 1), 1, "/dev/shm", "$XDG_RUNTIME_DIR");
  }
});

testWeir(
  "the opening watermark line comes first, with results after it or without",
  async ({ output, write }) => {
    for (const records of [[], [{ ts: 1 }]]) {
      write("out", "yesterday");
      const text = await output(
        "weir union -t ts --emit-watermarks -o out; grep -v 'mark\":[0-9]' out",
        ...records,
      );
      assert.equal(text, ndjson({ $watermark: null }, ...records));
    }
  },
);
