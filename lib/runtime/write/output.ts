// A sink with two buffers: one is filled while the other is being written.

import { copyText, encode, encodeInto, NEWLINE, viewOf } from "../../bytes.ts";
import { type ByteSink, ReaderGone } from "../../io/sink.ts";
import type { Block } from "../../record/block.ts";
import type { Outliner, Text } from "../../record/outliner.ts";
import type { OutputSpace } from "../../record/scan/pool.ts";
import type { SpanRecord } from "../../record/span_record.ts";

/** Large writes, because each costs a hand-over to another thread. */
const FULL_BYTES = 512 * 1024;
const FIRST_BYTES = 4096;
/** The quick ways of putting text write this much past its end. */
const SPILL_OVER = 32;

/** Up to 16 bytes of fixed text, as the two doubles that have those bytes. */
export class Label {
  readonly length: number;
  declare readonly head: number;
  declare readonly tail: number;

  constructor(readonly text: string) {
    const view = viewOf(encode(text.padEnd(16)));
    this.length = text.length;
    this.head = view.getFloat64(0, true);
    this.tail = view.getFloat64(8, true);
  }
}

/** What outputs share, so that a result can go to any of them and one check serves all. */
export interface OutputGroup {
  full: boolean;
  /** Called when a write has ended, well or not. */
  wake(): void;
}

export class Output implements Text {
  bytes: Uint8Array = new Uint8Array(FIRST_BYTES);
  length = 0;
  /** Lines for a reader that has gone are dropped. */
  readerGone = false;
  failure: unknown = undefined;
  private view = viewOf(this.bytes);
  /** How far `length` may go. */
  capacity = FIRST_BYTES - SPILL_OVER;
  /** Where `bytes` lies in the scanner's memory, or 0. */
  address = 0;
  private buffers: [Uint8Array, Uint8Array] = [this.bytes, new Uint8Array(FIRST_BYTES)];
  private space: OutputSpace | undefined = undefined;
  private writing: Promise<void> = Promise.resolve();

  constructor(readonly sink: ByteSink, private readonly group: OutputGroup) {}

  get outliner(): Outliner | undefined {
    return this.space?.outliner;
  }

  /** Before anything is put. */
  moveTo(space: OutputSpace): void {
    const half = space.bytes.length / 2;
    this.space = space;
    this.buffers = [space.bytes.subarray(0, half), space.bytes.subarray(half)];
    this.use(this.buffers[0]);
  }

  put(from: DataView, start: number, length: number): void {
    if (this.length + length > this.capacity) this.grow(length);
    copyText(from, start, length, this.view, this.length);
    this.length += length;
  }

  putSpan(block: Block, start: number, length: number): void {
    if (block.address === 0 || this.space === undefined) this.put(block.view, start, length);
    else this.putShared(block.address + start, length);
  }

  /** From the scanner's memory, for an output that has moved there. */
  putShared(address: number, length: number): void {
    const at = this.length;
    if (this.address === 0 || at + length > this.capacity) {
      return this.put(this.space!.memory, address, length);
    }
    this.space!.copy(this.address + at, address, length);
    this.length = at + length;
  }

  putRecord(record: SpanRecord): void {
    this.putSpan(record.block, record.start, record.length);
  }

  putLabel(label: Label): void {
    const at = this.length;
    if (at + label.length > this.capacity) this.grow(label.length);
    const { view } = this;
    view.setFloat64(at, label.head, true);
    view.setFloat64(at + 8, label.tail, true);
    this.length = at + label.length;
  }

  putByte(byte: number): void {
    if (this.length >= this.capacity) this.grow(1);
    this.bytes[this.length++] = byte;
  }

  putText(text: string): void {
    if (this.length + 3 * text.length > this.capacity) this.grow(3 * text.length);
    this.length += encodeInto(text, this.bytes.subarray(this.length));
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
    const lines = this.bytes.subarray(0, this.length);
    this.buffers.reverse();
    this.use(this.buffers[0]);
    this.length = 0;
    if (this.readerGone || this.failure !== undefined) return;
    this.writing = this.watch(this.sink.write(lines));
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
    const larger = new Uint8Array(Math.max(2 * this.bytes.length, this.length + extra + FIRST_BYTES));
    larger.set(this.bytes.subarray(0, this.length));
    if (this.space === undefined) this.buffers[0] = larger;
    this.use(larger);
  }

  private use(bytes: Uint8Array): void {
    this.bytes = bytes;
    this.view = viewOf(bytes);
    this.capacity = bytes.length - SPILL_OVER;
    this.address = bytes.buffer === this.space?.bytes.buffer ? bytes.byteOffset : 0;
  }
}
