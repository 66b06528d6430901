// The bytes that a decoder has been given and has not used yet, and the line on which they start.

import { NEWLINE, RETURN } from "../bytes.ts";

/** A line ends with LF, CRLF or a lone CR. `afterCr` says that an LF which comes next starts no new line. */
export type LinePosition = { line: number; afterCr: boolean };

/** A position, and the number of bytes that were taken before it. */
export type Bookmark = LinePosition & { offset: number };

const MIN_CAPACITY = 4096;

export class HeldText {
  /** The held bytes are `bytes[start..end)`. `append` may move them. */
  bytes = new Uint8Array(0);
  start = 0;
  end = 0;
  line: number;
  afterCr: boolean;
  /** The bytes from here on are kept even when taken, so that they can be read again. */
  kept?: Bookmark;
  #dropped = 0;

  constructor({ line, afterCr }: LinePosition = { line: 1, afterCr: false }) {
    this.line = line;
    this.afterCr = afterCr;
  }

  get length(): number {
    return this.end - this.start;
  }

  append(chunk: Uint8Array): void {
    if (this.end + chunk.length > this.bytes.length) this.#makeRoom(chunk.length);
    this.bytes.set(chunk, this.end);
    this.end += chunk.length;
  }

  /** The first `length` bytes, lent until the next `append`. */
  peek(length: number): Uint8Array {
    return this.bytes.subarray(this.start, this.start + length);
  }

  skip(length: number): void {
    const { bytes, start } = this;
    const end = start + length;
    for (let at = start; at < end; at++) {
      const byte = bytes[at]!;
      if (byte > RETURN) continue;
      const afterCr = at === start ? this.afterCr : bytes[at - 1] === RETURN;
      if (byte === RETURN || (byte === NEWLINE && !afterCr)) this.line++;
    }
    if (length > 0) this.afterCr = bytes[end - 1] === RETURN;
    this.start = end;
  }

  bookmark(): Bookmark {
    return { line: this.line, afterCr: this.afterCr, offset: this.#dropped + this.start };
  }

  /** Goes back to a bookmark at or after `kept`, and keeps nothing from then on. */
  rewind({ line, afterCr, offset }: Bookmark): void {
    this.line = line;
    this.afterCr = afterCr;
    this.start = offset - this.#dropped;
    this.kept = undefined;
  }

  /** Where the bytes that are still needed start, and how many they are. */
  resumePoint(): { pending: number; position: LinePosition } {
    const { offset, ...position } = this.kept ?? this.bookmark();
    return { pending: this.#dropped + this.end - offset, position };
  }

  #makeRoom(more: number): void {
    const from = this.kept ? this.kept.offset - this.#dropped : this.start;
    const needed = this.end - from + more;
    // Doubling keeps a long record linear, and shrinking gives its memory back afterwards.
    if (needed * 2 > this.bytes.length || needed * 16 + MIN_CAPACITY < this.bytes.length) {
      const bytes = new Uint8Array(Math.max(MIN_CAPACITY, needed * 2));
      bytes.set(this.bytes.subarray(from, this.end));
      this.bytes = bytes;
    } else {
      this.bytes.copyWithin(0, from, this.end);
    }
    this.#dropped += from;
    this.start -= from;
    this.end -= from;
  }
}
