// With much state, a run spends most of its time waiting for memory. The collections say which entries are about
// to leave them, and this touches those entries and their keys' places in every buffer, many at a time.

import type { Arena } from "../../record/arena.ts";
import type { EntryList } from "../../record/entry_list.ts";
import { BUFFER_KEYS, INDEX_KEYS, ITEM_BYTES } from "../../record/layout.ts";
import * as memory from "../../record/memory.ts";

// V8 folds a module's own constants into its code, but not imported ones.
const { wasm, words } = memory;

/** For how many entries memory is touched at once, so that the waits for it overlap. */
export const PREFETCHED = 64;

/** Entries that are spread over less than this stay in the processor's cache. */
const LEAST_FILLED_BYTES = 3 << 20;
const LEAST_KEYS = 4096;
/** How many entries of a key are touched when it has several. */
const DEEPEST = 3;

export class Prefetcher {
  /** Each with its address in the arena. */
  readonly buffers: {
    readonly address: number;
    readonly sizeInMemory: number;
    readonly isGathering: boolean;
  }[] = [];
  private readonly list: number;

  constructor(private readonly arena: Arena) {
    this.list = arena.reserve((PREFETCHED + 1) * ITEM_BYTES);
  }

  private get isWorthwhile(): boolean {
    return this.arena.filledBytes >= LEAST_FILLED_BYTES;
  }

  /** For entries that an operator is about to be given. */
  beforeTaking({ start: list, end }: EntryList): void {
    wasm.prefetchEntries(list, end);
    if (!this.isWorthwhile || words[INDEX_KEYS >> 2]! < LEAST_KEYS) return;
    wasm.prefetchSlots(list, end);
    for (const { address, isGathering } of this.buffers) {
      if (this.keysIn(address) >= LEAST_KEYS) wasm.prefetchVisits(address, list, end, isGathering);
    }
  }

  /** For a buffer whose oldest entries are leaving, and perhaps all others of their keys with them. Gives for how many. */
  beforeExpiry(buffer: number): number {
    if (!this.isWorthwhile) return 16 * PREFETCHED;
    const { list } = this;
    const end = list + wasm.listByAge(buffer, 0, list, PREFETCHED) * ITEM_BYTES;
    wasm.prefetchEntries(list, end);
    wasm.prefetchSlots(list, end);
    for (const { address, sizeInMemory } of this.buffers) {
      const keys = this.keysIn(address);
      const depth = sizeInMemory > 1.25 * keys ? DEEPEST : address === buffer ? 0 : 1;
      if (keys >= LEAST_KEYS && depth > 0) wasm.prefetchKeys(address, list, end, depth);
    }
    return PREFETCHED;
  }

  private keysIn(buffer: number): number {
    return words[buffer + BUFFER_KEYS >> 2]!;
  }
}
