// Gives packed records back in order of position, then input, then ordinal. They stay in their piles; those
// that are due are collected into a list, and wasm/order.ts sorts that.

import type { Ordering } from "../../state/backend.ts";
import type { Entries, Pile } from "./entries.ts";
import { type Entry, ENTRY_BYTES, type PackedSpace, SPACE } from "./layout.ts";

/** Distances between positions in one list must fit a word. */
const WIDEST_LIST = 2 ** 32 - 1;
/** Looking at more entries than this for each that is due is slower than keeping sorted runs of objects. */
const MOST_LOOKS_PER_ENTRY = 32;
const LOOKS_ON_CREDIT = 1 << 20;

export class PackedSorter implements Ordering<Entry> {
  size = 0;
  /** The least position outside the list. */
  private least = Infinity;
  /** What is left of the list, as indexes of the words that hold entries. */
  private at = 0;
  private end = 0;
  private credit = LOOKS_ON_CREDIT;
  private readonly words: Int32Array;

  constructor(
    private readonly space: PackedSpace,
    private readonly entries: Entries,
    private readonly lastInputFirst: boolean,
  ) {
    this.words = space.words;
  }

  /** Whether the input is too far out of order for this way of sorting. */
  get isWasteful(): boolean {
    return this.credit < 0;
  }

  /** For one of the latest entries. Its position is past all that have been due. */
  add(entry: Entry, position: number): void {
    const pile = this.entries.current!;
    this.entries.setPosition(entry, position);
    if (position > pile.greatest) pile.greatest = position;
    if (position < pile.least) {
      pile.least = position;
      if (position < this.least) this.least = position;
    }
    this.size++;
  }

  nextPosition(limit = Infinity): number {
    if (this.at === this.end) {
      if (this.least > limit || this.size === 0) return this.least;
      this.sortUpTo(Math.min(limit, this.least + WIDEST_LIST));
    }
    return this.entries.position(this.words[this.at]!);
  }

  take(): Entry {
    this.size--;
    this.at += 2;
    return this.words[this.at - 2]!;
  }

  /** All that it holds, as runs that are each in order. */
  *runs(): Iterable<Entry[]> {
    const { entries } = this;
    yield [...this.words.subarray(this.at, Math.max(this.at, this.end - 1))].filter((_, index) =>
      index % 2 === 0
    );
    for (const { first, count, least } of entries.piles) {
      yield Array.from({ length: count }, (_, index) => first + index * ENTRY_BYTES)
        .filter((entry) => entries.position(entry) >= least)
        .sort((a, b) => entries.position(a) - entries.position(b));
    }
  }

  private sortUpTo(limit: number): void {
    const { address, wasm } = this.space;
    const { piles } = this.entries;
    const list = address + SPACE.list;
    let listEnd = list;
    // The sort is stable, so ties stay in the order in which they are collected.
    const byInput = (a: Pile, b: Pile): number => this.lastInputFirst ? b.input - a.input : a.input - b.input;
    for (const pile of piles.filter(({ least }) => least <= limit).sort(byInput)) {
      listEnd = wasm.collect(pile.first, pile.count, this.least, limit, listEnd);
      pile.least = wasm.leastUncollected();
      this.credit -= pile.count;
    }
    this.least = piles.reduce((least, pile) => Math.min(least, pile.least), Infinity);
    const bytes = listEnd - list;
    this.credit = Math.min(this.credit + MOST_LOOKS_PER_ENTRY * (bytes >> 3), LOOKS_ON_CREDIT);
    this.at = (wasm.sortList(list, bytes, address + SPACE.spareList, address + SPACE.counts) >> 2) + 1;
    this.end = this.at + (bytes >> 2);
  }
}
