// What the readers of gzip and zstd share: a place in the compressed bytes, and the way through one of zlib's streams.

import type { Transform } from "node:stream";
import { NO_BYTES } from "../../bytes.ts";
import { RunError } from "../../errors.ts";
import type { Chunks } from "../source.ts";

export const OUTPUT_CHUNK = 1 << 18;

export class Compressed {
  unread: Uint8Array = NO_BYTES;

  constructor(private readonly chunks: Chunks, readonly name: string, private readonly kind: string) {}

  async hasMore(): Promise<boolean> {
    if (this.unread.length === 0) this.unread = (await this.chunks.next()).value ?? NO_BYTES;
    return this.unread.length > 0;
  }

  async needMore(): Promise<void> {
    if (await this.hasMore()) return;
    throw new RunError(
      `${this.name}: the ${this.kind} stream is cut off; get a whole copy, or wait until it is written`,
    );
  }

  advance(count: number): void {
    this.unread = this.unread.subarray(count);
  }

  /** The next `count` bytes, in the pieces in which they come. */
  async *take(count: number): Chunks {
    while (count > 0) {
      await this.needMore();
      const piece = this.unread.subarray(0, count);
      this.advance(piece.length);
      count -= piece.length;
      yield piece;
    }
  }

  async skip(count: number): Promise<void> {
    for await (const _ of this.take(count));
  }

  async bytes(count: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(count);
    for (let at = 0; at < count; at++) {
      await this.needMore();
      bytes[at] = this.unread[0]!;
      this.advance(1);
    }
    return bytes;
  }

  async integer(size: number): Promise<number> {
    return littleEndian(await this.bytes(size));
  }

  damaged(cause: string): RunError {
    return new RunError(
      `${this.name}: the ${this.kind} stream is corrupt (${cause}); get an undamaged copy`,
    );
  }
}

export function littleEndian(bytes: Uint8Array): number {
  return bytes.reduceRight((value, byte) => value * 256 + byte, 0);
}

/** One of zlib's streams. It stalls while its output is unread, which bounds the memory. */
export class Decompressor<Stream extends Transform> implements Disposable {
  private wake = (): void => {};
  private damage: Error | undefined = undefined;

  constructor(readonly stream: Stream, private readonly input: Compressed) {
    stream.on("readable", () => this.wake());
    stream.on("error", (error: Error) => {
      this.damage = error;
      this.wake();
    });
  }

  /** The text that these bytes add. */
  async *feed(bytes: Uint8Array): Chunks {
    let isDigested = false;
    this.stream.write(bytes, () => {
      isDigested = true;
      this.wake();
    });
    for (;;) {
      const text: Uint8Array | null = this.stream.read();
      if (text) yield unshared(text);
      else if (this.damage) throw this.input.damaged(this.damage.message);
      else if (isDigested) return;
      else await new Promise<void>((resolve) => this.wake = resolve);
    }
  }

  [Symbol.dispose](): void {
    this.stream.destroy();
  }
}

/** A plain array in place of Node's `Buffer`, copied if it would pin a much larger one. */
function unshared(text: Uint8Array): Uint8Array {
  const view = new Uint8Array(text.buffer, text.byteOffset, text.length);
  return text.length * 4 < text.buffer.byteLength ? view.slice() : view;
}
