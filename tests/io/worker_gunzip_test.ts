import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { gunzipOnWorker } from "../../lib/io/compression/worker_gunzip.ts";
import { joined, numbered } from "./support.ts";

const TEXT = numbered(3_000_000);
const COMPRESSED = gzipSync(TEXT, { level: 1 });

async function* chunksOf(bytes, onRead = () => {}) {
  for (let at = 0; at < bytes.length; at += 100_000) {
    onRead(at);
    yield Uint8Array.from(bytes.subarray(at, at + 100_000));
  }
}

async function inflate(bytes) {
  const chunks = [];
  try {
    for await (const chunk of gunzipOnWorker(chunksOf(bytes), "in", new AbortController().signal)) {
      chunks.push(chunk);
    }
  } catch (failure) {
    return { text: Buffer.concat(chunks).toString(), failure };
  }
  return { text: Buffer.concat(chunks).toString() };
}

Deno.test("a worker inflates every member of a gzip file", async () => {
  const { text, failure } = await inflate(joined(COMPRESSED, gzipSync("last\n")));
  assert.equal(failure, undefined);
  assert.ok(text === `${TEXT}last\n`);
});

Deno.test("a worker gives the text before a cut, and then the failure by name", async () => {
  const { text, failure } = await inflate(COMPRESSED.subarray(0, -4));
  assert.match(String(failure), /^RunError: in: the gzip stream is cut off/);
  assert.ok(text === TEXT);
});

Deno.test("a worker runs only a little ahead of its reader", async () => {
  const many = joined(...Array(8).fill(COMPRESSED));
  let [read, taken, mostAhead] = [0, 0, 0];
  const closing = new AbortController();
  for await (const chunk of gunzipOnWorker(chunksOf(many, (at) => read = at), "in", closing.signal)) {
    taken += chunk.length;
    mostAhead = Math.max(mostAhead, read - taken * COMPRESSED.length / TEXT.length);
    await new Promise((resolve) => setTimeout(resolve, 1));
  }
  assert.ok(mostAhead < many.length / 4, `${mostAhead} of ${many.length} bytes were read ahead`);
});
