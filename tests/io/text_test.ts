import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { decode, sourceOf } from "../../lib/io/text.ts";
import { bytes, joined, numbered, readToEnd, shown } from "./support.ts";

async function* inChunks(data, size) {
  for (let at = 0; at < data.length; at += size) yield data.slice(at, at + size);
}

/** Decodes in chunks of several sizes, which must all agree. */
async function decoded(data, encoding, sizes = [1, 2, 3, 7, data.length]) {
  const outcomes = [];
  for (const size of sizes) {
    const { text, failure } = await readToEnd(
      sourceOf(decode(inChunks(joined(data), size), { name: "in", encoding })),
    );
    outcomes.push(failure ? `${text}${failure.name}: ${failure.message}` : text);
  }
  for (const outcome of outcomes) assert.equal(outcome, outcomes[0]);
  return outcomes[0];
}

const little = (text) => Buffer.from(text, "utf16le");
const big = (text) => little(text).swap16();
const SAMPLE = '{"k":"é日😀\ufffd"}\n2\n';

Deno.test("UTF-8 loses its mark and is otherwise passed on unchecked", async () => {
  assert.equal(await decoded(bytes(`\ufeff${SAMPLE}`)), SAMPLE);
  assert.equal(await decoded([0x31, 0xff, 0x0a]), "1<FF>\n");
  for (const short of ["", "1", "P", "\n", "BZh9"]) assert.equal(await decoded(bytes(short)), short);
  assert.equal(await decoded(bytes("\ufeff")), "");
});

Deno.test("UTF-16 is detected in both byte orders, with and without a mark", async () => {
  for (const encode of [little, big]) {
    assert.equal(await decoded(encode(SAMPLE)), SAMPLE);
    assert.equal(await decoded(encode(`\ufeff${SAMPLE}`)), SAMPLE);
    assert.equal(await decoded(encode(SAMPLE), "utf-16"), SAMPLE);
  }
});

Deno.test("what does not decode spoils only its own line", async () => {
  assert.equal(await decoded(little("a\ud800\nb\udc00\nc\n\ud800")), "a<FF>\nb<FF>\nc\n<FF>");
  assert.equal(await decoded(joined(little("a\n"), [0x62])), "a\n<FF>");
  assert.equal(await decoded([0x93, 0xfa, 0x0a, 0x93, 0x0a, 0x61, 0x93], "shift_jis"), "日\n<FF>\na<FF>");
});

Deno.test("a named encoding is used unless the input has a mark", async () => {
  assert.equal(await decoded([0xe9, 0x80, 0x0a], "latin1"), "é€\n");
  assert.equal(await decoded(bytes("\ufeffé\n"), "latin1"), "é\n");
  assert.equal(await decoded(little("\ufeffé\n"), "latin1"), "é\n");
  assert.equal(await decoded(little("日本\n"), "utf-16le"), "日本\n");
  assert.match(await decoded(bytes("1\n"), "klingon"), /^RunError: in: unknown encoding "klingon"/);
});

Deno.test("a first whole line is given without waiting for more", async () => {
  async function* thenSilence(data) {
    yield joined(data);
    await new Promise(() => {});
  }
  for (const data of [bytes("1\n"), bytes("P\n"), little("1\n"), gzipSync("1\n").subarray(0, -8)]) {
    assert.match(shown((await decode(thenSilence(data), { name: "in" }).next()).value), /^.\n$/);
  }
});

Deno.test("gzip is read across members, padding and optional header fields", async () => {
  const plain = gzipSync("c\n");
  const named = joined(
    [0x1f, 0x8b, 8, 4 | 8 | 16],
    plain.subarray(4, 10),
    [2, 0, 0, 7],
    "n\0note\0",
    plain.subarray(10),
  );
  const data = joined(
    gzipSync("\ufeffa\n"),
    gzipSync(""),
    gzipSync("b\n"),
    [0, 0, 0],
    named,
    new Uint8Array(20),
  );
  assert.equal(await decoded(data), "a\nb\nc\n");
  assert.equal(await decoded(gzipSync(little(SAMPLE))), SAMPLE);
  const long = numbered(300_000);
  assert.equal(await decoded(gzipSync(long), undefined, [1000, 1 << 20]), long);
});

Deno.test("damaged gzip fails after giving what did decode", async () => {
  const whole = gzipSync("a\nb\n");
  for (let length = 2; length < whole.length; length++) {
    assert.match(
      await decoded(whole.subarray(0, length)),
      /^[ab\n]*RunError: in: the gzip stream is cut off/,
    );
  }
  assert.match(await decoded(whole.subarray(0, -1)), /^a\nb\nRunError/);
  assert.match(await decoded(joined(whole, "junk")), /^a\nb\nRunError: in: .*other data follows/);
  assert.match(
    await decoded(joined(whole).with(-6, whole.at(-6) ^ 1)),
    /^a\nb\nRunError: in: .*wrong checksum/,
  );
  assert.match(await decoded(joined(whole).with(-1, 9)), /^a\nb\nRunError: in: .*wrong length/);
  assert.match(await decoded(joined(whole, joined(whole).with(10, 7))), /^a\nb\nRunError: in: .*corrupt/);
});

Deno.test("highly compressed gzip comes out in bounded chunks", async () => {
  const data = joined(gzipSync(Buffer.alloc(64 << 20, "\n")));
  let total = 0;
  for await (const chunk of decode(inChunks(data, data.length), { name: "in" })) {
    assert.ok(chunk.buffer.byteLength <= 1 << 20);
    total += chunk.length;
  }
  assert.equal(total, 64 << 20);
});

Deno.test("other compressions and UTF-32 are refused with the command that converts them", async () => {
  assert.match(await decoded([0x04, 0x22, 0x4d, 0x18, 0]), /^RunError: in: .*lz4 -dc/);
  assert.match(await decoded([0xff, 0xfe, 0, 0, 0x31, 0, 0, 0]), /^RunError: in: .*iconv/);
  assert.match(await decoded(gzipSync(gzipSync("1\n"))), /^RunError: in: it is compressed twice/);
});

Deno.test("bzip2 of any block size is named as such", async () => {
  for (const size of [1, 5, 9]) {
    assert.match(await decoded(bytes(`BZh${size}1AY&SY`)), /^RunError: .*bzip2 -dc/);
  }
});
