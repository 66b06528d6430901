import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { once } from "node:events";
import { createConnection, createServer } from "node:net";
import { gzipSync } from "node:zlib";
import { decodeFrame } from "../../lib/io/sockets/client_frames.ts";
import { MAX_CLIENTS } from "../../lib/limits.ts";
import { connect, freePort, listen, loopback, open, readThrough, readToEnd, send, shown } from "./support.ts";

/** `next` gives the next frame: the client, and its text or what has become of it. */
async function listening(options, host = "127.0.0.1") {
  const opened = await open({ kind: "listen", host, port: 0 }, options);
  const port = Number((await opened.warnings.matching(/listening on/)).split(":").at(-1));
  const clients = new DisposableStack();
  clients.use(opened);
  let unread = new Uint8Array();
  async function next() {
    if (unread.length === 0) unread = await opened.input.read();
    const { event, client, text, size } = decodeFrame(unread);
    unread = unread.subarray(size);
    return [client, event === "text" ? shown(text) : event];
  }
  assert.deepEqual(await next(), [0, "restart"]);
  return { ...opened, port, next, clients, [Symbol.dispose]: () => clients.dispose() };
}

function hasIpv6() {
  try {
    Deno.listen({ hostname: "::1", port: 0 }).close();
    return true;
  } catch {
    return false;
  }
}

/** A peer that sends `text`, and resets the connection when told to. */
function resettingPeer(role, port, text) {
  const connected = new Promise((resolve) => {
    if (role === "client") return resolve(createConnection(port, "127.0.0.1"));
    const server = createServer((socket) => {
      server.close();
      resolve(socket);
    }).listen(port, "127.0.0.1");
  });
  connected.then((socket) => socket.write(text));
  return { reset: async () => await once((await connected).resetAndDestroy(), "close") };
}

Deno.test("tcp:// dials until the peer listens, hints once, and ends when it closes", async () => {
  const port = freePort();
  using opened = await open(loopback("tcp", port));
  await opened.warnings.matching(/nc -l \d+/);
  using server = listen(port);
  const peer = await server.accept();
  await send(peer, "1\n2");
  peer.close();
  assert.deepEqual(await readToEnd(opened.input), { text: "1\n2" });
  assert.equal(opened.warnings.all.length, 1);
});

Deno.test("tcp:// fails from read once the retries are used up", async () => {
  using opened = await open(loopback("tcp", freePort()), { retry: 30 });
  await assert.rejects(opened.input.read(), /^RunError: in: cannot connect .*refused.*--retry/);
});

Deno.test("closing an input ends the read that waits on it", async () => {
  using server = listen();
  const sources = [loopback("tcp", server.addr.port), loopback("tcp", freePort()), loopback("listen", 0)];
  for (const source of sources) {
    for (const reconnect of [false, true]) {
      const { input } = await open(source, { reconnect });
      if (source.kind === "listen") await input.read();
      const reading = input.read();
      input.close();
      assert.equal(await reading, null);
    }
  }
});

Deno.test("a reset is a failure and not an end", async () => {
  const port = freePort();
  using dialled = await open(loopback("tcp", port));
  using accepted = await listening();
  for (const [{ input }, role, at] of [[dialled, "server", port], [accepted, "client", accepted.port]]) {
    const peer = resettingPeer(role, at, "1\n");
    await input.read();
    await peer.reset();
    assert.match(String((await readToEnd(input)).failure), /^RunError: in: cannot read: connection reset/);
  }
});

Deno.test("with --reconnect tcp:// dials again, and keeps the connections' lines apart", async () => {
  const port = freePort();
  using opened = await open(loopback("tcp", port), { reconnect: true, retry: 0 });
  const first = resettingPeer("server", port, "1\n23");
  await readThrough(opened.input, "1\n");
  await first.reset();
  using server = listen(port);
  const reading = readThrough(opened.input, "6\n");
  for (const data of ["4", gzipSync("5\n6")]) {
    using peer = await server.accept();
    await send(peer, data);
  }
  assert.equal(await reading, "23<FF>\n4\n5\n6\n");
  await opened.warnings.matching(/reset.*dialling again/);
});

Deno.test("listen:// tells its clients apart, and ends when the last has closed", async () => {
  using opened = await listening();
  const [first, second] = [await connect(opened.port), await connect(opened.port)];
  await send(first, "ab");
  assert.deepEqual(await opened.next(), [1, "ab"]);
  await send(second, Buffer.from("\ufeffé\n", "utf16le"));
  assert.deepEqual(await opened.next(), [2, "é\n"]);
  const third = await connect(opened.port);
  await send(third, gzipSync("z\n"));
  assert.deepEqual(await opened.next(), [3, "z\n"]);
  for (const [index, client] of [first, second, third].entries()) {
    client.close();
    assert.deepEqual(await opened.next(), [index + 1, "close"]);
  }
  assert.equal(await opened.input.read(), null);
});

Deno.test("listen://localhost is reached at 127.0.0.1, and at ::1 where there is one", async () => {
  using opened = await listening({}, "localhost");
  for (const hostname of ["127.0.0.1", ...hasIpv6() ? ["::1"] : []]) {
    const client = opened.clients.use(await Deno.connect({ hostname, port: opened.port }));
    await send(client, hostname);
    assert.equal((await opened.next())[1], hostname);
  }
});

Deno.test("listen:// leaves unread what its reader has not asked for", async () => {
  using opened = await listening();
  const flood = await connect(opened.port);
  const sending = send(flood, Buffer.alloc(64 << 20, "1\n")).then(() => flood.close());
  let taken = 0;
  const takenWhenSent = sending.then(() => taken);
  for (let text; (text = (await opened.next())[1]) !== "close";) {
    taken += text.length;
    await new Promise((resolve) => setImmediate(resolve));
  }
  assert.equal(taken, 64 << 20);
  assert.ok(await takenWhenSent > 16 << 20);
});

Deno.test("with --reconnect listen:// outlives a reset and its last client", async () => {
  using opened = await listening({ reconnect: true });
  const first = resettingPeer("client", opened.port, "1\n2");
  await opened.next();
  await first.reset();
  assert.deepEqual(await opened.next(), [1, "cut"]);
  await opened.warnings.matching(/reset.*still listening/);
  using second = await connect(opened.port);
  await send(second, "3\n");
  assert.deepEqual(await opened.next(), [2, "3\n"]);
});

Deno.test("a client past the limit is refused by name, and the others go on", async () => {
  using opened = await listening();
  using stack = new DisposableStack();
  const clients = [];
  while (clients.length <= MAX_CLIENTS) clients.push(stack.use(await connect(opened.port)));
  await opened.warnings.matching(/limit of 1024/);
  assert.equal(await clients.at(-1).read(new Uint8Array(1)), null);
  await send(clients.at(-2), "1\n");
  assert.deepEqual(await opened.next(), [MAX_CLIENTS, "1\n"]);
});

Deno.test("a port in use is refused on opening, and a free one is announced", async () => {
  const port = freePort();
  using opened = await open(loopback("listen", port));
  assert.deepEqual([opened.notes.all, opened.warnings.all], [[`in: listening on 127.0.0.1:${port}`], []]);
  await assert.rejects(open(loopback("listen", port)), /^RunError: in: cannot listen: the port is in use/);
});
