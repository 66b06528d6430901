// A sink with two buffers in the arena: one is filled while the other is being written.

import type { Window } from "../../../ops/shared/operator.ts";
import { decode, NEWLINE } from "../../bytes.ts";
import { type ByteSink, ReaderGone } from "../../io/sink.ts";
import type { Arena } from "../../record/arena.ts";
import type { Entries, Entry } from "../../record/entries.ts";
import * as layout from "../../record/layout.ts";
import { type Layouts, layoutsOf } from "../../record/layouts.ts";
import * as memory from "../../record/memory.ts";
import * as rows from "../../record/splice_layout.ts";
import type { Piece, Row, Template } from "./row.ts";
import { Splicer } from "./splicer.ts";
import type { WriteTask } from "./write_task.ts";

// V8 folds these into its code, but not imports.
const { OVERRUN_BYTES, SEGMENT_BYTES } = layout;
const { bytes, wasm } = memory;
const { LONGEST_STAMP } = rows;

/** Large writes, because each costs a hand-over to another thread. */
const FULL_BYTES = 512 * 1024;

export { keepPiece, type Piece } from "./row.ts";

/** The ways to write one form of row. A table takes it packed, if it can be. */
export interface Templates {
  json: Template;
  packed?: Template;
}

/** What outputs share, so that a result can go to any of them and one check serves all. */
export interface OutputGroup {
  readonly entries: Entries;
  readonly writeTask: WriteTask;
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
  /** Its rows follow the buffer's `length` bytes. Only the main output is given rows. */
  private splicer: Splicer | undefined = undefined;
  private other = { address: 0, capacity: 0 };
  private writing: Promise<void> = Promise.resolve();
  private readonly entries: Entries;
  private readonly arena: Arena;
  private readonly layouts: Layouts;

  /** A sink that `takesPacked` is given packed objects in place of JSON, where there are any. */
  constructor(readonly sink: ByteSink, private readonly group: OutputGroup, private takesPacked = false) {
    this.entries = group.entries;
    this.arena = group.entries.arena;
    this.layouts = layoutsOf(this.arena);
  }

  /** From elsewhere in the arena. */
  put(start: number, length: number): void {
    this.makeRoom(length);
    wasm.copy(this.address + this.length, start, length);
    this.length += length;
  }

  putPiece({ start, length }: Piece): void {
    this.put(start, length);
  }

  /** The same with the end of a line. */
  putWholeLine(start: number, length: number): void {
    this.makeRoom(length + 1);
    bytes[wasm.copy(this.address + this.length, start, length)] = NEWLINE;
    if ((this.length += length + 1) >= FULL_BYTES) this.group.full = true;
  }

  /** As JSON, unless it `isWholeLine` of a table. */
  putRecord(entry: Entry, isWholeLine = false): void {
    const { entries } = this;
    this.makeRoom(entries.size(entry) + this.layouts.mostGrowth);
    const staysPacked = isWholeLine && this.takesPacked;
    this.length = wasm.putRecord(this.address + this.length, entry, staysPacked) -
      this.address;
  }

  /** `,"ts":T`, and any window. */
  putStamp(ts: number, window: Window | undefined): void {
    this.makeRoom(LONGEST_STAMP);
    this.length = wasm.putStamp(this.address + this.length, ts, window?.start ?? NaN, window?.end ?? NaN) -
      this.address;
  }

  /** Its text may come later, but does before any that is put after it. `finishStep` must follow before a sweep. */
  putRow({ json, packed }: Templates, row: Row): void {
    const { left, right } = row;
    const splicer = this.splicer ??= new Splicer(this.arena);
    const template = this.takesPacked ? packed ?? json : json;
    splicer.add(template, row, left, right);
    this.group.full ||= splicer.hasEnough;
    if (splicer.isFull) this.finishSplicing();
  }

  /** Gives the line that `put` puts, as JSON and without its end, and keeps none of it. */
  preview(put: () => void): string {
    this.finishSplicing();
    const { length, takesPacked } = this;
    this.takesPacked = false;
    put();
    this.finishSplicing();
    const line = decode(bytes, this.address + length, this.address + this.length - 1);
    this.length = length;
    this.takesPacked = takesPacked;
    return line;
  }

  /** Makes `length` count all that has been put. */
  finishSplicing(): void {
    const { splicer } = this;
    if (splicer === undefined || splicer.isIdle) return;
    this.length = splicer.splice(this.roomForSplices(splicer)) - this.address;
    if (this.length >= FULL_BYTES) this.group.full = true;
  }

  /** Lets go of the entries in its rows, unless it sets `full`, for `flush` to do that. */
  finishStep(): void {
    const { splicer } = this;
    if (splicer === undefined || (splicer.bytes === 0 && !splicer.isDone)) return;
    this.length = this.lengthWithHandedOver(splicer);
    if (this.length >= FULL_BYTES) this.group.full = true;
    else this.startSplicing(splicer);
  }

  putByte(byte: number): void {
    this.makeRoom(1);
    bytes[this.address + this.length++] = byte;
  }

  putText(text: string): void {
    this.makeRoom(3 * text.length);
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

  /**
   * Starts writing what has been put, once the write before it has ended. It must be whole lines. Unless it is to write
   * `all`, it may keep those that are still to be spliced.
   */
  async flush(all: boolean): Promise<void> {
    const { splicer } = this;
    if (splicer !== undefined) this.length = this.lengthWithHandedOver(splicer);
    if (all || (this.length > 0 && bytes[this.address + this.length - 1] !== NEWLINE)) this.finishSplicing();
    if (all || this.length > 0) this.attempt(() => this.group.writeTask.finish(this.sink));
    if (this.length > 0) {
      await this.writing;
      this.startWriting(all);
    }
    if (splicer !== undefined && splicer.bytes > 0) this.startSplicing(splicer);
  }

  /** Waits until all that has been put is written. */
  async settle(): Promise<void> {
    await this.flush(true);
    await this.writing;
  }

  close(): Promise<void> {
    return this.watch(this.sink.close());
  }

  private startWriting(all: boolean): void {
    const { address, length, capacity } = this;
    ({ address: this.address, capacity: this.capacity } = this.other);
    this.other = { address, capacity };
    this.length = 0;
    if (this.readerGone || this.failure !== undefined) return;
    const text = bytes.subarray(address, address + length);
    if (!all && this.attempt(() => this.group.writeTask.handOver(this.sink, text)) !== false) return;
    this.writing = this.watch(this.sink.write(text));
  }

  /** Nothing is written after a failure, which would leave a gap. */
  private attempt<T>(write: () => T): T | undefined {
    try {
      return write();
    } catch (thrown) {
      this.failure ??= thrown;
    }
  }

  private startSplicing(splicer: Splicer): void {
    if (!splicer.handOver(this.roomForSplices(splicer))) this.finishSplicing();
  }

  private lengthWithHandedOver(splicer: Splicer): number {
    return (splicer.takeBack() ?? this.address + this.length) - this.address;
  }

  /** Gives where they are to go. */
  private roomForSplices(splicer: Splicer): number {
    this.length = this.lengthWithHandedOver(splicer);
    if (this.length + 2 * splicer.bytes > this.capacity) this.grow(2 * splicer.bytes);
    return this.address + this.length;
  }

  private makeRoom(length: number): void {
    if (this.splicer !== undefined) this.finishSplicing();
    if (this.length + length > this.capacity) this.grow(length);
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
