// An input's text, offered without ever blocking.

import { BROKEN_LINE_END, CLOSE_BRACE, CLOSE_BRACKET, concat, NEWLINE } from "../../bytes.ts";
import { RunError } from "../../errors.ts";
import type { ByteSource, StoredInput } from "../../io/source.ts";
import { SLOT_BYTES } from "../../record/scan/layout.ts";
import type { UnreadLines } from "../../record/scan/pool.ts";

export interface ByteReader {
  /** How much of the text has been taken. */
  readonly offset: number;
  /** Whether `fill` would give anything. */
  readonly hasText: boolean;
  /** Whether all of the text has been taken. */
  readonly ended: boolean;
  /** Why no more will come, once the text before the failure has been taken. */
  readonly failure?: unknown;
  fill(into: Uint8Array): number;
  /** Takes up to a slot of whole lines without reading them, starting `back` bytes before what has not been taken. */
  takeUnread?(back: number): UnreadLines | undefined;
  /** What is there to be taken, or a slot's worth of it, and whether that is all. It is lent until any reader's next call. */
  peek(): { text: Uint8Array; isAll: boolean };
}

/** A line's end is looked for this far back from a slot's. */
const TAIL_BYTES = 2048;

/** A file's first piece is scanned again once its times are understood. It is short if the file may be one of thousands. */
export const SMALL_FILE_BYTES = 16 * SLOT_BYTES;
const FIRST_PIECE_BYTES = 4 << 10;

const tail = new Uint8Array(TAIL_BYTES);
let peeked: Uint8Array | undefined;

/** Reads a plain file straight into the caller's memory. */
export class PlainFileReader implements ByteReader {
  private readonly length: number;

  constructor(private readonly file: StoredInput, private readonly start: number, public offset: number) {
    this.length = file.size - start;
  }

  get hasText(): boolean {
    return !this.ended;
  }

  get ended(): boolean {
    return this.offset >= this.length;
  }

  fill(into: Uint8Array): number {
    const most = this.offset === 0 && this.length < SMALL_FILE_BYTES ? FIRST_PIECE_BYTES : Infinity;
    const count = this.file.readAt(into.subarray(0, most), this.start + this.offset);
    this.offset += count;
    return count;
  }

  takeUnread(back: number): UnreadLines | undefined {
    const { file, file: { location } } = this;
    const position = this.start + this.offset - back;
    const tailAt = Math.min(SLOT_BYTES, file.size - position) - TAIL_BYTES;
    if (location === undefined || back > tailAt) return undefined;
    file.readAt(tail, position + tailAt);
    const newline = tail.lastIndexOf(NEWLINE);
    if (newline < 0) return undefined;
    const length = tailAt + newline + 1;
    this.offset += length - back;
    const read = (into: Uint8Array): void => {
      file.readAt(into, position);
      if (into.at(-1) === NEWLINE) return;
      throw new RunError(`${location.path}: the file changed while it was read; read a copy`);
    };
    return { location, position, length, read };
  }

  peek(): { text: Uint8Array; isAll: boolean } {
    const text = (peeked ??= new Uint8Array(SLOT_BYTES)).subarray(0, this.length - this.offset);
    this.file.readAt(text, this.start + this.offset);
    return { text, isAll: this.offset + text.length === this.length };
  }
}

/** Past this much waiting text a source is left unread, which is how a fast producer is slowed down. */
const MOST_QUEUED = 8 * SLOT_BYTES;

export interface PumpOptions {
  /** Where in the text the source starts, and where taking starts. */
  from: number;
  offset: number;
  /** Offer only full slots, so that batches do not depend on timing. Not for live sources. */
  wholeSlots: boolean;
  wake(): void;
}

/** Reads a source in the background. */
export class Pump implements ByteReader {
  offset: number;
  private chunks: Uint8Array[] = [];
  private queued = 0;
  private toSkip: number;
  private lastByte = NEWLINE;
  private state: "reading" | "resting" | "paused" | "ended" | "failed" = "reading";
  private thrown: unknown;

  constructor(private readonly source: ByteSource, private readonly options: PumpOptions) {
    this.offset = options.offset;
    this.toSkip = options.offset - options.from;
    this.readOn();
  }

  get hasText(): boolean {
    return this.queued >= (this.options.wholeSlots && this.state === "reading" ? SLOT_BYTES : 1);
  }

  get ended(): boolean {
    return this.state === "ended" && this.queued === 0;
  }

  get failure(): unknown {
    return this.queued === 0 ? this.thrown : undefined;
  }

  fill(into: Uint8Array): number {
    let filled = 0;
    let used = 0;
    while (used < this.chunks.length && filled < into.length) {
      const chunk = this.chunks[used]!;
      const part = chunk.subarray(0, into.length - filled);
      into.set(part, filled);
      filled += part.length;
      if (part.length === chunk.length) used++;
      else this.chunks[used] = chunk.subarray(part.length);
    }
    for (const chunk of this.chunks.splice(0, used)) this.source.release?.(chunk);
    this.queued -= filled;
    this.offset += filled;
    if (this.state === "resting") this.readOn();
    return filled;
  }

  peek(): { text: Uint8Array; isAll: boolean } {
    if (this.chunks.length > 1) this.chunks = [concat(this.chunks)];
    const text = (this.chunks[0] ?? new Uint8Array(0)).subarray(0, SLOT_BYTES);
    return {
      text,
      isAll: (this.state === "ended" || this.state === "failed") && text.length === this.queued,
    };
  }

  /** Reads no more. What has been read can still be taken. */
  pause(): void {
    if (this.state === "reading" || this.state === "resting") this.state = "paused";
  }

  /** Like `pause`, but the text ends here. A line that this cuts off is bad, unless its brackets will tell. */
  stop(): void {
    if (this.state === "failed" || this.state === "ended") return;
    if (![NEWLINE, CLOSE_BRACE, CLOSE_BRACKET].includes(this.lastByte)) this.accept(BROKEN_LINE_END);
    this.state = "ended";
  }

  private get isPaused(): boolean {
    return this.state === "paused";
  }

  private async readOn(): Promise<void> {
    this.state = "reading";
    try {
      while (this.queued < MOST_QUEUED) {
        const chunk = await this.source.read();
        // The read was under way at the pause, and nothing can give its text back to the source.
        if (chunk !== null && this.isPaused) this.accept(chunk);
        if (this.state !== "reading") return;
        if (chunk === null) return void (this.state = "ended");
        this.accept(chunk);
        this.options.wake();
      }
      this.state = "resting";
    } catch (thrown) {
      if (this.state !== "reading") return;
      this.state = "failed";
      this.thrown = thrown;
    } finally {
      this.options.wake();
    }
  }

  private accept(chunk: Uint8Array): void {
    const wanted = chunk.subarray(Math.min(this.toSkip, chunk.length));
    this.toSkip -= chunk.length - wanted.length;
    if (wanted.length > 0) this.chunks.push(wanted);
    this.queued += wanted.length;
    this.lastByte = chunk.at(-1)!;
  }
}
