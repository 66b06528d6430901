import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:net";
import { join, socketTextStream } from "../../mod.ts";
import { bytes, freePort, joined, listen, send } from "../io/support.ts";
import { collect, collectUntilFailure } from "./support.ts";

const linesFrom = (server, options) => socketTextStream("127.0.0.1", server.addr.port, options);

async function serve(server, data) {
  using peer = await server.accept();
  await send(peer, data);
}

Deno.test("a line is given as soon as it is whole, also when a character is cut in two", async () => {
  using server = listen();
  const reader = linesFrom(server).getReader();
  const first = reader.read();
  const peer = await server.accept();
  const text = bytes("one\r\né\n\nlast");
  await send(peer, text.subarray(0, 6));
  assert.equal((await first).value, "one");
  await send(peer, text.subarray(6));
  peer.close();
  for (const expected of ["é", "", "last", undefined]) assert.equal((await reader.read()).value, expected);
});

Deno.test("a peer that sends nothing gives no lines", async () => {
  using server = listen();
  const [lines] = await Promise.all([collect(linesFrom(server)), serve(server, "")]);
  assert.deepEqual(lines, []);
});

Deno.test("bytes that do not decode fail the stream, unless their encoding is named", async () => {
  using server = listen();
  const data = joined("ok\ncaf", [0xe9], "\n");
  const [{ results, failure }] = await Promise.all([
    collectUntilFailure(linesFrom(server)),
    serve(server, data),
  ]);
  assert.deepEqual(results, ["ok"]);
  assert.match(failure.message, /:2: the line does not decode/);
  const [lines] = await Promise.all([
    collect(linesFrom(server, { encoding: "latin1" })),
    serve(server, data),
  ]);
  assert.deepEqual(lines, ["ok", "café"]);
});

Deno.test("a line past the limit fails the stream", async () => {
  using server = listen();
  const outcome = collectUntilFailure(linesFrom(server));
  await serve(server, new Uint8Array((16 << 20) + 1).fill(0x61));
  assert.match((await outcome).failure.message, /:1: the line is longer than 16 MB/);
});

Deno.test("a reset is a failure, and the line that it cut off is not given", async () => {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const reader = socketTextStream("127.0.0.1", server.address().port).getReader();
  const first = reader.read();
  const [peer] = await once(server, "connection");
  peer.write("whole\ncut");
  assert.equal((await first).value, "whole");
  peer.resetAndDestroy();
  await assert.rejects(reader.read(), /connection reset by the peer, so data may be missing$/);
  await once(server.close(), "close");
});

Deno.test("cancelling hangs up, also while a read is pending", async () => {
  using server = listen();
  const reader = linesFrom(server).getReader();
  const reading = reader.read();
  using peer = await server.accept();
  await reader.cancel();
  assert.equal((await reading).done, true);
  assert.equal(await peer.read(new Uint8Array(1)), null);
});

Deno.test("a refused connection fails once retry has run out", async () => {
  await assert.rejects(
    collect(socketTextStream("127.0.0.1", freePort(), { retry: 0 })),
    /connection refused; .* with the retry option/,
  );
});

Deno.test("a window over two sockets closes while both are open", async () => {
  using leftServer = listen();
  using rightServer = listen();
  const [lefts, rights] = [leftServer, rightServer].map((server) =>
    linesFrom(server).pipeThrough(
      new TransformStream({ transform: (line, to) => to.enqueue(JSON.parse(line)) }),
    )
  );
  const reader = join(lefts, rights, { key: "k", window: "1s" }).getReader();
  const reading = reader.read();
  using left = await leftServer.accept();
  using right = await rightServer.accept();
  for (const peer of [left, right]) await send(peer, '{"k":1,"ts":5}\n{"k":1,"ts":1000}\n');
  const record = { k: 1, ts: 5 };
  assert.deepEqual((await reading).value, {
    key: 1,
    ts: 999,
    start: 0,
    end: 1000,
    left: record,
    right: record,
  });
  await reader.cancel();
  for (const peer of [left, right]) assert.equal(await peer.read(new Uint8Array(1)), null);
});
