// The collections of a run whose records are packed. They hold only so much, and only text that lies in slots.

import type { StateBackend } from "../../state/backend.ts";
import type { Page } from "../../state/page.ts";
import type { SpanRecord } from "../span_record.ts";
import { PackedBuffer } from "./buffer.ts";
import { Entries } from "./entries.ts";
import { BUFFER_BYTES, type Entry, type PackedSpace, SPACE } from "./layout.ts";
import { PackedSorter } from "./sorter.ts";

export class PackedStore implements StateBackend<Entry> {
  readonly records: Entries;
  private readonly buffers = new Map<string, PackedBuffer>();
  private order: { name: string; sorter: PackedSorter } | undefined = undefined;

  constructor(readonly space: PackedSpace) {
    this.records = new Entries(space);
  }

  get copies(): never {
    throw new TypeError("packed records have no copies");
  }

  /** There is room for two. */
  buffer(name: string): PackedBuffer {
    const address = this.space.address + SPACE.buffers + this.buffers.size * BUFFER_BYTES;
    const buffer = new PackedBuffer(address, this.space, this.records);
    this.buffers.set(name, buffer);
    return buffer;
  }

  /** There is room for one. */
  sorter(name: string, lastInputFirst = false): PackedSorter {
    this.order = { name, sorter: new PackedSorter(this.space, this.records, lastInputFirst) };
    return this.order.sorter;
  }

  get held(): number {
    return this.buffers.values().reduce((count, buffer) => count + buffer.size, this.order!.sorter.size);
  }

  get isWasteful(): boolean {
    return this.order!.sorter.isWasteful;
  }

  /** Between batches. Records reach the buffers in order, so none is before a buffer's oldest. */
  reclaim(): void {
    let least = this.order!.sorter.nextPosition(-Infinity);
    for (const buffer of this.buffers.values()) {
      const oldest = buffer.oldest();
      if (oldest !== undefined) least = Math.min(least, this.records.position(oldest));
    }
    this.records.freeBefore(least);
  }

  /** Everything held, as objects, by the name of its collection. */
  *pages(): Iterable<[string, Page<SpanRecord>]> {
    const { name, sorter } = this.order!;
    for (const run of sorter.runs()) if (run.length > 0) yield [name, this.pageOf(run)];
    for (const [name, buffer] of this.buffers) {
      const entries = [];
      for (let entry = buffer.oldest(); entry !== undefined; entry = buffer.next(entry)) entries.push(entry);
      if (entries.length > 0) yield [name, this.pageOf(entries)];
    }
  }

  private pageOf(entries: Entry[]): Page<SpanRecord> {
    return {
      items: entries.map((entry) => this.records.unpack(entry)),
      positions: Float64Array.from(entries, (entry) => this.records.position(entry)),
    };
  }
}
