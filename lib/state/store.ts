// Every collection of objects in a run is made here, so that counting, spilling and saving reach them all
// without the operators' help.

import type { Records, StateBackend } from "./backend.ts";
import { type Holder, type Item, NO_KEY } from "./item.ts";
import { KeyedBuffer } from "./keyed_buffer.ts";
import { Sorter } from "./sorter.ts";

const ITEMS: Records<Item> = {
  ts: (item) => item.ts,
  input: (item) => item.input,
  ordinal: (item) => item.ordinal,
  hasKey: (item) => item.hash !== NO_KEY,
  keyId: (item) => item.keyId(),
  isMatched: (item) => item.matched,
  markMatched: (item) => void (item.matched = true),
};

export class Store<T extends Item> implements StateBackend<T> {
  readonly records: Records<T> = ITEMS;
  generation = 0;
  readonly sorters: Sorter<T>[] = [];
  readonly buffers: KeyedBuffer<T>[] = [];
  /** By name. */
  readonly holders: Map<string, Holder<T>> = new Map();
  private readonly uncounted = new Set<Holder<T>>();

  /** `held` leaves these out, so that it counts no record twice. */
  readonly copies: {
    of(item: T): T;
    keyOnly(item: T): T;
    buffer(name: string): KeyedBuffer<T>;
    sorter(name: string): Sorter<T>;
  } = {
    keyOnly: (item) => item.copy(),
    of: (item) => item.copy(),
    buffer: (name) => this.leaveUncounted(this.buffer(name)),
    sorter: (name) => this.leaveUncounted(this.sorter(name)),
  };

  sorter(name: string, lastInputFirst = false): Sorter<T> {
    const sorter = new Sorter<T>(lastInputFirst);
    this.sorters.push(sorter);
    this.holders.set(name, sorter);
    return sorter;
  }

  buffer(name: string): KeyedBuffer<T> {
    const buffer = new KeyedBuffer<T>();
    this.buffers.push(buffer);
    this.holders.set(name, buffer);
    return buffer;
  }

  get held(): number {
    return this.holders.values().reduce(
      (count, holder) => count + (this.uncounted.has(holder) ? 0 : holder.size),
      0,
    );
  }

  get heldInMemory(): number {
    let count = 0;
    for (const holder of this.holders.values()) count += holder.sizeInMemory;
    return count;
  }

  private leaveUncounted<H extends Holder<T>>(holder: H): H {
    this.uncounted.add(holder);
    return holder;
  }
}
