// Entries beside their positions, as items in the arena. wasm/list.ts has the loops over them.

import type { RecordList } from "../state/backend.ts";
import type { Arena } from "./arena.ts";
import type { Entry } from "./entries.ts";
import * as layout from "./layout.ts";
import * as memory from "./memory.ts";

// V8 folds these into its code, but not imports.
const { ITEM_BYTES, ITEM_ENTRY, ITEM_POSITION } = layout;
const { doubles, wasm, words } = memory;

const LEAST_CAPACITY = 32;

export class EntryList implements RecordList<Entry> {
  count = 0;
  /** It moves when the list grows or is sorted. */
  start = 0;
  private capacity = 0;

  constructor(private readonly arena: Arena) {}

  get end(): number {
    return this.addressOf(this.count);
  }

  addressOf(index: number): number {
    return this.start + index * ITEM_BYTES;
  }

  indexAt(address: number): number {
    return (address - this.start) / ITEM_BYTES | 0;
  }

  record(index: number): Entry {
    return words[this.addressOf(index) + ITEM_ENTRY >> 2]!;
  }

  position(index: number): number {
    return doubles[this.addressOf(index) + ITEM_POSITION >> 3]!;
  }

  set(index: number, entry: Entry, position: number): void {
    words[this.addressOf(index) + ITEM_ENTRY >> 2] = entry;
    doubles[this.addressOf(index) + ITEM_POSITION >> 3] = position;
  }

  push(entry: Entry, position: number): void {
    this.reserve(this.count + 1);
    this.set(this.count++, entry, position);
  }

  pushAll(other: EntryList): void {
    this.pushUpTo(other, 0, other.count, Infinity);
  }

  /** Takes items of `other` from `from` on, up to `to` or the first that lies past `limit`. Gives where it stopped. */
  pushUpTo(other: EntryList, from: number, to: number, limit: number): number {
    this.reserve(this.count + to - from);
    const count = wasm.copyUpTo(other.addressOf(from), other.addressOf(to), limit, this.end);
    this.count += count;
    return from + count;
  }

  /** Moves all items that lie up to `limit` onto `due`. */
  moveUpTo(limit: number, due: EntryList): void {
    due.reserve(due.count + this.count);
    const count = wasm.moveUpTo(this.start, this.end, limit, due.end);
    due.count += count;
    this.count -= count;
  }

  /** `Infinity` if it is empty. */
  leastPosition(): number {
    return wasm.leastPosition(this.start, this.end);
  }

  setPositions(first: number, step: number): void {
    wasm.setPositions(this.start, this.end, first, step);
  }

  /** Positions are whole numbers, and equal ones keep their order. */
  sort(): void {
    const spare = this.arena.reserve(this.capacity * ITEM_BYTES);
    const sorted = wasm.sortByPosition(this.start, this.end, spare);
    this.arena.unreserve(sorted === spare ? this.start : spare);
    this.start = sorted;
  }

  reserve(capacity: number): void {
    if (capacity > this.capacity) this.grow(capacity);
  }

  /** Empties it, and gives its room back. */
  free(): void {
    if (this.capacity > 0) this.arena.unreserve(this.start);
    this.count = this.capacity = 0;
  }

  private grow(needed: number): void {
    const { start, end, count } = this;
    const capacity = Math.max(needed, 2 * count, LEAST_CAPACITY);
    const moved = this.arena.reserve(capacity * ITEM_BYTES);
    wasm.copyUpTo(start, end, Infinity, moved);
    this.free();
    this.start = moved;
    this.count = count;
    this.capacity = capacity;
  }
}
