import assert from "node:assert/strict";
import { openSink } from "../../lib/io/open_sink.ts";
import {
  bytes,
  freePort,
  listen,
  loopback,
  Messages,
  numbered,
  send,
  shell,
  testInFolder,
} from "./support.ts";

const toPath = (path, keep) => openSink({ kind: "path", path }, { retry: 0, warn: assert.fail, keep });
const textOf = (reader) => new Response(reader.readable).text();

function shared(text) {
  const view = new Uint8Array(new SharedArrayBuffer(text.length));
  view.set(bytes(text));
  return view;
}

testInFolder("a file is emptied, or cut back to what a checkpoint kept", async (folder) => {
  const path = `${folder}/out`;
  Deno.writeTextFileSync(path, "old and long\n");
  for (const [keep, text, expected] of [[undefined, "1\n2\n3\n", "1\n2\n3\n"], [2, "4\n", "1\n4\n"]]) {
    const sink = await toPath(path, keep);
    await sink.write(shared(text));
    assert.equal(await sink.sync(), expected.length);
    await sink.close();
    assert.equal(Deno.readTextFileSync(path), expected);
  }
});

testInFolder("a file shorter than the checkpoint says is refused untouched", async (folder) => {
  Deno.writeTextFileSync(`${folder}/out`, "1\n");
  await assert.rejects(toPath(`${folder}/out`, 3), /^RunError: .*out: it has 2 of the 3 bytes/);
  await assert.rejects(toPath(`${folder}/none`, 3), /it has 0 of the 3 bytes/);
  assert.deepEqual(await shell(folder, "ls; cat out"), { out: "out\n1\n", err: "", code: 0 });
});

testInFolder("a folder or a missing folder is refused on opening", async (folder) => {
  await assert.rejects(toPath(folder), /^RunError: .*cannot write: it is a folder/);
  await assert.rejects(toPath(`${folder}/none/out`), /^RunError: .*cannot write: no such file or folder/);
});

testInFolder("a FIFO opens at once, and its reader gets everything, or an end", async (folder) => {
  await shell(folder, "mkfifo out");
  for (const text of [numbered(100_000), ""]) {
    const sink = await toPath(`${folder}/out`);
    const writing = (text ? sink.write(shared(text)) : Promise.resolve()).then(() => sink.close());
    assert.equal(await textOf(await Deno.open(`${folder}/out`)), text);
    await writing;
  }
});

testInFolder("a reader that has gone is told apart from a failure", async (folder) => {
  assert.match((await shell(folder, "seq 1000000 > a; relay - a | head -1")).err, /^ReaderGone/);
  assert.match((await shell(folder, "relay >(head -1) a")).err, /^ReaderGone/);
  assert.match((await shell(folder, "relay - a > /dev/full")).err, /^RunError: stdout: .*no space left/);
});

testInFolder(
  "stdout gets each byte once, also if it was left non-blocking",
  async (folder) => {
    const leaveNonBlocking = 'new (await import("node:net")).Socket({ fd: 1, readable: false }); Deno.exit()';
    const slowly = `{ "$DENO" eval '${leaveNonBlocking}'; relay - a; } | dd bs=13 2> /dev/null`;
    for (const text of [numbered(60_000), `${"x".repeat(200_000)}\nend`, numbered(300_000)]) {
      Deno.writeTextFileSync(`${folder}/a`, text);
      for (const script of [slowly, "relay - a", "relay - a > b; cat b"]) {
        const { out, err } = await shell(folder, script);
        assert.ok(out === text, `${script}: ${out.length} of ${text.length} bytes; ${err}`);
      }
    }
  },
);

Deno.test("a tcp sink dials until the peer listens, and delivers all though the peer answers", async () => {
  const port = freePort();
  const warnings = new Messages();
  const sink = await openSink(loopback("tcp", port), { retry: 60_000, warn: warnings.add });
  const text = numbered(1_000_000);
  const writing = sink.write(shared(text)).then(() => sink.close());
  await warnings.matching(/nc -l/);
  using server = listen(port);
  const peer = await server.accept();
  await send(peer, "welcome\n");
  assert.ok(await textOf(peer) === text);
  await writing;
});

Deno.test("a tcp sink whose peer has closed fails", async () => {
  using server = listen();
  const sink = await openSink(loopback("tcp", server.addr.port), { retry: 0, warn: assert.fail });
  (await server.accept()).close();
  await assert.rejects(async () => {
    for (;;) await sink.write(bytes("1\n"));
  }, /^RunError: .*before it had taken every result/);
  await sink.close().catch(() => {});
});

Deno.test("a tcp sink that finds no peer fails from write and from close", async () => {
  const sink = await openSink(loopback("tcp", freePort()), { retry: 0, warn: assert.fail });
  await assert.rejects(sink.write(bytes("1\n")), /^RunError: tcp:\/\/127.0.0.1:\d+: cannot connect/);
  await assert.rejects(sink.close(), /cannot connect/);
});
