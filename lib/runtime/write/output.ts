// A sink with two buffers in the arena: one is filled while the other is being written.

import { encode, NEWLINE } from "../../bytes.ts";
import { type ByteSink, ReaderGone } from "../../io/sink.ts";
import type { Arena } from "../../record/arena.ts";
import type { Entries, Entry } from "../../record/entries.ts";
import { OVERRUN_BYTES, SEGMENT_BYTES } from "../../record/layout.ts";
import * as memory from "../../record/memory.ts";

// V8 folds a module's own constants into its code, but not imported ones.
const { bytes, wasm } = memory;

/** Large writes, because each costs a hand-over to another thread. */
const FULL_BYTES = 512 * 1024;

/** Text that lies in the arena. */
export interface Piece {
  readonly start: number;
  readonly length: number;
}

/** For a text that is written again and again. */
export function keepPiece(arena: Arena, text: string): Piece {
  const utf8 = encode(text);
  return { start: arena.keep(utf8), length: utf8.length };
}

/** What outputs share, so that a result can go to any of them and one check serves all. */
export interface OutputGroup {
  readonly entries: Entries;
  full: boolean;
  /** Called when a write has ended, well or not. */
  wake(): void;
}

export class Output {
  /** Where the buffer that is being filled lies, and how much of it is filled. It moves when it grows. */
  address = 0;
  length = 0;
  /** Lines for a reader that has gone are dropped. */
  readerGone = false;
  failure: unknown = undefined;
  private capacity = 0;
  private other = { address: 0, capacity: 0 };
  private writing: Promise<void> = Promise.resolve();
  private readonly entries: Entries;
  private readonly arena: Arena;

  constructor(readonly sink: ByteSink, private readonly group: OutputGroup) {
    this.entries = group.entries;
    this.arena = group.entries.arena;
  }

  /** From elsewhere in the arena. */
  put(start: number, length: number): void {
    if (this.length + length > this.capacity) this.grow(length);
    wasm.copy(this.address + this.length, start, length);
    this.length += length;
  }

  putPiece({ start, length }: Piece): void {
    this.put(start, length);
  }

  putRecord(entry: Entry): void {
    this.put(this.entries.textStart(entry), this.entries.textLength(entry));
  }

  /** The start of a pair's result, up to its right record. `middle` stands between its key and its left record. */
  putPair(middle: Piece, left: Entry | undefined, right: Entry | undefined): void {
    const { entries, address } = this;
    const end = wasm.splicePair(
      address + this.length,
      address + this.capacity,
      middle.start,
      middle.length,
      left === undefined ? 0 : entries.addressOf(left),
      right === undefined ? 0 : entries.addressOf(right),
    );
    if (end > 0) return void (this.length = end - address);
    this.grow(-end);
    this.putPair(middle, left, right);
  }

  putByte(byte: number): void {
    if (this.length >= this.capacity) this.grow(1);
    bytes[this.address + this.length++] = byte;
  }

  putText(text: string): void {
    if (this.length + 3 * text.length > this.capacity) this.grow(3 * text.length);
    this.length = this.arena.write(text, this.address + this.length) - this.address;
  }

  endLine(): void {
    this.putByte(NEWLINE);
    if (this.length >= FULL_BYTES) this.group.full = true;
  }

  putLine(text: string): void {
    this.putText(text);
    this.endLine();
  }

  /** Starts writing what has been put, once the write before it has ended. It must be whole lines. */
  async flush(): Promise<void> {
    if (this.length === 0) return;
    await this.writing;
    const { address, length, capacity } = this;
    ({ address: this.address, capacity: this.capacity } = this.other);
    this.other = { address, capacity };
    this.length = 0;
    if (this.readerGone || this.failure !== undefined) return;
    this.writing = this.watch(this.sink.write(bytes.subarray(address, address + length)));
  }

  /** Waits until all that has been put is written. */
  async settle(): Promise<void> {
    await this.flush();
    await this.writing;
  }

  close(): Promise<void> {
    return this.watch(this.sink.close());
  }

  private watch(work: Promise<void>): Promise<void> {
    return work.catch((thrown) => {
      if (thrown instanceof ReaderGone) this.readerGone = true;
      else this.failure ??= thrown;
    }).finally(this.group.wake);
  }

  private grow(extra: number): void {
    const { arena, address, length } = this;
    const size = Math.max(1.5 * (length + extra), FULL_BYTES + SEGMENT_BYTES - OVERRUN_BYTES);
    this.address = arena.reserve(size + OVERRUN_BYTES);
    this.capacity = size | 0;
    bytes.copyWithin(this.address, address, address + length);
    if (address !== 0) arena.unreserve(address);
  }
}
