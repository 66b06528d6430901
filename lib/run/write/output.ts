// A sink with two buffers: one is filled while the other is being written.

import { type ByteSink, ReaderGone } from "../../io/sink.ts";
import { copyText, encodeInto, NEWLINE, viewOf } from "../../record/bytes.ts";
import type { SpanRecord } from "../../record/span_record.ts";

/** Large writes, because each costs a hand-over to another thread. */
const FULL_BYTES = 512 * 1024;
const FIRST_BYTES = 4096;

/** What outputs share, so that a result can go to any of them and one check serves all. */
export interface OutputGroup {
  full: boolean;
  /** Called when a write has ended, well or not. */
  wake(): void;
}

export class Output {
  bytes = new Uint8Array(FIRST_BYTES);
  view = viewOf(this.bytes);
  length = 0;
  /** Lines for a reader that has gone are dropped. */
  readerGone = false;
  failure: unknown = undefined;
  private spare = new Uint8Array(FIRST_BYTES);
  private writing: Promise<void> = Promise.resolve();

  constructor(readonly sink: ByteSink, private readonly group: OutputGroup) {}

  put(from: DataView, start: number, length: number): void {
    if (this.length + length > this.bytes.length) this.grow(length);
    copyText(from, start, length, this.view, this.length);
    this.length += length;
  }

  putRecord(record: SpanRecord): void {
    this.put(record.block.view, record.start, record.length);
  }

  putByte(byte: number): void {
    if (this.length === this.bytes.length) this.grow(1);
    this.bytes[this.length++] = byte;
  }

  putText(text: string): void {
    if (this.length + 3 * text.length > this.bytes.length) this.grow(3 * text.length);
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
    [this.bytes, this.spare] = [this.spare, this.bytes];
    this.view = viewOf(this.bytes);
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
    this.bytes = larger;
    this.view = viewOf(larger);
  }
}
