// With much state, a run spends most of its time waiting for memory. The collections say which entries are about
// to leave them, and this touches those entries and their keys' places in every buffer, many at a time.

import type { Arena } from "../../record/arena.ts";
import type { Entry } from "../../record/entries.ts";
import { BUFFER_KEYS, INDEX_KEYS } from "../../record/layout.ts";
import { PREFETCHED } from "../backend.ts";

/** Entries that are spread over less than this stay in the processor's cache. */
const LEAST_FILLED_BYTES = 3 << 20;
const LEAST_KEYS = 4096;
/** How many entries of a key are touched when it has several. */
const DEEPEST = 3;

export class Prefetcher {
  /** Each with its address in the arena. */
  readonly buffers: { readonly address: number; readonly sizeInMemory: number }[] = [];
  /** With room for as many entries again, which the searches find. */
  private readonly list: number;

  constructor(private readonly arena: Arena) {
    this.list = arena.keep(new Int32Array(2 * PREFETCHED));
  }

  private get isWorthwhile(): boolean {
    return this.arena.filledBytes >= LEAST_FILLED_BYTES;
  }

  /** For entries that an operator is about to be given. */
  beforeTaking(entries: readonly Entry[], count: number): void {
    if (!this.isWorthwhile) return;
    const { arena: { words, wasm }, list } = this;
    let end = list;
    for (let index = 0; index < count && index < PREFETCHED; index++, end += 4) {
      words[end >> 2] = entries[index]!;
    }
    wasm.prefetchEntries(list, end);
    if (words[INDEX_KEYS >> 2]! < LEAST_KEYS) return;
    wasm.prefetchSlots(list, end);
    for (const { address } of this.buffers) {
      if (this.keysIn(address) >= LEAST_KEYS) wasm.prefetchKeys(address, list, end, 1);
    }
  }

  /** For a buffer whose oldest entries are leaving, and perhaps all others of their keys with them. */
  beforeExpiry(buffer: number): void {
    if (!this.isWorthwhile) return;
    const { arena: { wasm }, list } = this;
    const end = wasm.listByAge(buffer, 0, list, PREFETCHED);
    wasm.prefetchEntries(list, end);
    wasm.prefetchSlots(list, end);
    for (const { address, sizeInMemory } of this.buffers) {
      const keys = this.keysIn(address);
      const depth = sizeInMemory > 1.25 * keys ? DEEPEST : address === buffer ? 0 : 1;
      if (keys >= LEAST_KEYS && depth > 0) wasm.prefetchKeys(address, list, end, depth);
    }
  }

  /** For a buffer's entries from `first` on, whose places in its index may have to change. */
  beforeMoving(buffer: number, first: Entry): void {
    const { arena: { wasm }, list } = this;
    wasm.prefetchSlots(list, wasm.listByAge(buffer, first, list, PREFETCHED));
  }

  private keysIn(buffer: number): number {
    return this.arena.words[buffer + BUFFER_KEYS >> 2]!;
  }
}
