// The gzip container (RFC 1952) around zlib's inflate. zlib's own reader drops the text that it decoded just
// before a bad checksum or trailing junk, and silently ignores members that follow padding.

import { crc32, createInflateRaw } from "node:zlib";
import type { Chunks } from "../source.ts";
import { Compressed, Decompressor, OUTPUT_CHUNK } from "./compressed.ts";

const DEFLATE = 8;
const FLAG = { headerChecksum: 2, extra: 4, name: 8, comment: 16, reserved: 0xe0 };

export async function* gunzip(raw: Chunks, name: string): Chunks {
  const input = new Compressed(raw, name, "gzip");
  do {
    await skipHeader(input);
    let checksum = 0;
    let size = 0;
    for await (const text of inflate(input)) {
      checksum = crc32(text, checksum);
      size += text.length;
      yield text;
    }
    if (await input.integer(4) !== checksum) throw input.damaged("wrong checksum");
    if (await input.integer(4) !== size % 2 ** 32) throw input.damaged("wrong length");
  } while (await skipPadding(input));
}

async function skipHeader(input: Compressed): Promise<void> {
  if (await input.integer(1) !== 0x1f || await input.integer(1) !== 0x8b) {
    throw input.damaged("other data follows it");
  }
  const method = await input.integer(1);
  const flags = await input.integer(1);
  if (method !== DEFLATE || flags & FLAG.reserved) throw input.damaged("unknown method or flags");
  await input.skip(6);
  if (flags & FLAG.extra) await input.skip(await input.integer(2));
  for (const zeroTerminated of [FLAG.name, FLAG.comment]) {
    while (flags & zeroTerminated && await input.integer(1) !== 0);
  }
  if (flags & FLAG.headerChecksum) await input.skip(2);
}

/** One member's text. */
async function* inflate(input: Compressed): Chunks {
  using inflater = new Decompressor(createInflateRaw({ chunkSize: OUTPUT_CHUNK }), input);
  // The inflater leaves input unread only where the member ends, and a trailer always follows.
  do {
    await input.needMore();
    const takenBefore = inflater.stream.bytesWritten;
    yield* inflater.feed(input.unread);
    input.advance(inflater.stream.bytesWritten - takenBefore);
  } while (input.unread.length === 0);
}

/** Tells whether anything follows the zeros. */
async function skipPadding(input: Compressed): Promise<boolean> {
  while (await input.hasMore()) {
    const start = input.unread.findIndex((byte) => byte !== 0);
    input.advance(start < 0 ? input.unread.length : start);
    if (start >= 0) return true;
  }
  return false;
}
