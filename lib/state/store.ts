// Every collection of records in a run is made here, so that counting, spilling and saving reach them all
// without the operators' help.

import type { Holder, Item } from "./item.ts";
import { KeyedBuffer } from "./keyed_buffer.ts";
import { Sorter } from "./sorter.ts";

/** Names are those under which checkpoints keep the collections, so they are permanent. */
export class Store<T extends Item> {
  readonly sorters: Map<string, Sorter<T>> = new Map();
  readonly buffers: Map<string, KeyedBuffer<T>> = new Map();
  private readonly all = new Map<string, Holder<T>>();
  private readonly withCopies = new Set<Holder<T>>();

  sorter(name: string, lastInputFirst = false): Sorter<T> {
    const sorter = new Sorter<T>(lastInputFirst);
    this.sorters.set(name, sorter);
    this.all.set(name, sorter);
    return sorter;
  }

  buffer(name: string): KeyedBuffer<T> {
    const buffer = new KeyedBuffer<T>();
    this.buffers.set(name, buffer);
    this.all.set(name, buffer);
    return buffer;
  }

  /** Marks a collection that holds only copies, so that `held` counts no record twice. */
  ofCopies<H extends Holder<T>>(holder: H): H {
    this.withCopies.add(holder);
    return holder;
  }

  holders(): ReadonlyMap<string, Holder<T>> {
    return this.all;
  }

  get held(): number {
    let count = 0;
    for (const holder of this.all.values()) count += this.withCopies.has(holder) ? 0 : holder.size;
    return count;
  }

  get heldInMemory(): number {
    let count = 0;
    for (const holder of this.all.values()) count += holder.sizeInMemory;
    return count;
  }
}
