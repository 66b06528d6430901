// The gzip container (RFC 1952) around zlib's inflate. zlib's own reader drops the text that it decoded just
// before a bad checksum or trailing junk, and silently ignores members that follow padding.

import { crc32, createInflateRaw } from "node:zlib";
import { NO_BYTES } from "../../bytes.ts";
import { RunError } from "../../errors.ts";
import type { Chunks } from "../source.ts";

const OUTPUT_CHUNK = 1 << 18;
const DEFLATE = 8;
const FLAG = { headerChecksum: 2, extra: 4, name: 8, comment: 16, reserved: 0xe0 };

/** The compressed bytes, with a place in them. */
class Compressed {
  unread = NO_BYTES;

  constructor(readonly chunks: Chunks, readonly name: string) {}

  async hasMore(): Promise<boolean> {
    if (this.unread.length === 0) this.unread = (await this.chunks.next()).value ?? NO_BYTES;
    return this.unread.length > 0;
  }

  async needMore(): Promise<void> {
    if (await this.hasMore()) return;
    throw new RunError(
      `${this.name}: the gzip stream is cut off; get a whole copy, or wait until it is written`,
    );
  }

  advance(count: number): void {
    this.unread = this.unread.subarray(count);
  }

  /** A little-endian integer. */
  async integer(size: number): Promise<number> {
    let value = 0;
    for (let index = 0; index < size; index++) {
      await this.needMore();
      value += this.unread[0]! * 256 ** index;
      this.advance(1);
    }
    return value;
  }

  /** Tells whether anything follows the zeros. */
  async skipPadding(): Promise<boolean> {
    while (await this.hasMore()) {
      const start = this.unread.findIndex((byte) => byte !== 0);
      this.advance(start < 0 ? this.unread.length : start);
      if (start >= 0) return true;
    }
    return false;
  }

  damaged(cause: string): RunError {
    return new RunError(`${this.name}: the gzip stream is corrupt (${cause}); get an undamaged copy`);
  }
}

export async function* gunzip(raw: Chunks, name: string): Chunks {
  const input = new Compressed(raw, name);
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
  } while (await input.skipPadding());
}

async function skipHeader(input: Compressed): Promise<void> {
  if (await input.integer(1) !== 0x1f || await input.integer(1) !== 0x8b) {
    throw input.damaged("other data follows it");
  }
  const method = await input.integer(1);
  const flags = await input.integer(1);
  if (method !== DEFLATE || flags & FLAG.reserved) throw input.damaged("unknown method or flags");
  await input.integer(6);
  if (flags & FLAG.extra) {
    for (let left = await input.integer(2); left > 0; left--) await input.integer(1);
  }
  for (const zeroTerminated of [FLAG.name, FLAG.comment]) {
    while (flags & zeroTerminated && await input.integer(1) !== 0);
  }
  if (flags & FLAG.headerChecksum) await input.integer(2);
}

/** One member's text. The inflater stalls while its output is unread, which bounds the memory. */
async function* inflate(input: Compressed): Chunks {
  const inflater = createInflateRaw({ chunkSize: OUTPUT_CHUNK });
  let wake = (): void => {};
  let damage: Error | undefined;
  inflater.on("readable", () => wake());
  inflater.on("error", (error: Error) => {
    damage = error;
    wake();
  });
  try {
    // The inflater leaves input unread only where the member ends, and a trailer always follows.
    do {
      await input.needMore();
      const takenBefore = inflater.bytesWritten;
      let digested = false;
      inflater.write(input.unread, () => {
        digested = true;
        wake();
      });
      for (;;) {
        const text: Uint8Array | null = inflater.read();
        if (text) yield unshared(text);
        else if (damage) throw input.damaged(damage.message);
        else if (digested) break;
        else await new Promise<void>((resolve) => wake = resolve);
      }
      input.advance(inflater.bytesWritten - takenBefore);
    } while (input.unread.length === 0);
  } finally {
    inflater.destroy();
  }
}

/** A plain array in place of Node's `Buffer`, copied if it would pin a much larger one. */
function unshared(text: Uint8Array): Uint8Array {
  const view = new Uint8Array(text.buffer, text.byteOffset, text.length);
  return text.length * 4 < text.buffer.byteLength ? view.slice() : view;
}
