// A hash table that may lie on disk. It leads from a key's hash to a row's number, and only ever grows.
//
// A hash's highest bits choose its slot. So the table is in the order of its hashes, and both growing it and entering
// sorted hashes go through its pages once.

import { type PageCache, PagedWords } from "./paged_words.ts";

const FIRST_BITS = 9;
const MOST_LOAD = 0.7;
const SLOTS_PER_PAUSE = 1 << 16;

/** What the table takes as a hash. The keys of one partition share their highest bits, which this mixes anew. */
export function spread(hash: number): number {
  return Math.imul(hash, 0x9e3779b1);
}

export class SpilledHashes {
  /** Two words for each slot: a hash, and a row or 0. Probing goes on past the last slot and does not wrap round. */
  private slots: PagedWords;
  private bits = FIRST_BITS;
  private count = 0;

  constructor(private readonly cache: PageCache) {
    this.slots = new PagedWords(cache);
  }

  /** 0 if it has none. */
  get(hash: number): number {
    return this.slots.get(this.find(hash) + 1);
  }

  /** Gives the row that the hash had before. */
  replace(hash: number, row: number): number {
    const at = this.find(hash);
    const before = this.slots.get(at + 1);
    if (before === 0) this.count++;
    this.slots.set(at, hash);
    this.slots.set(at + 1, row);
    return before;
  }

  /** Must come before so many more hashes are entered. */
  *makeRoom(more: number): Iterable<void> {
    const { slots: old, bits: oldBits } = this;
    while (this.count + more > MOST_LOAD * 2 ** this.bits) this.bits++;
    if (this.bits === oldBits) return;
    let left = this.count;
    this.count = 0;
    this.slots = new PagedWords(this.cache);
    for (let slot = 0; left > 0; slot++) {
      if (slot % SLOTS_PER_PAUSE === 0) yield;
      const row = old.get(2 * slot + 1);
      if (row === 0) continue;
      this.replace(old.get(2 * slot), row);
      left--;
    }
    old.close();
  }

  close(): void {
    this.slots.close();
  }

  /** The first word of the slot that has the hash, or of the empty one where it belongs. */
  private find(hash: number): number {
    const { slots } = this;
    let at = 2 * (hash >>> 32 - this.bits);
    while (slots.get(at + 1) !== 0 && slots.get(at) !== hash) at += 2;
    return at;
  }
}
