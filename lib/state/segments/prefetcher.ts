// With much state, a run spends most of its time waiting for memory. The collections say which entries are about
// to leave them, and this touches those entries and what their keys lead to in the buffers, many at a time.

import type { Arena } from "../../record/arena.ts";
import type { Entry } from "../../record/entries.ts";
import { EntryList } from "../../record/entry_list.ts";
import * as layout from "../../record/layout.ts";
import { halves, wasm, words } from "../../record/memory.ts";

/** For how many entries memory is touched at once, so that the waits for it overlap. */
export const PREFETCHED = 128;

/** Fewer keys, and their entries, stay in the processor's cache. */
const LEAST_KEYS = 4096;
/** How many further entries of a key are touched when it has several. */
const DEEPEST = 6;
/** A search looks at so many slots of the index at once. */
const MOST_FOUND = 4;
const BOTH_INPUTS = 0x10001;

interface Watched {
  /** In the arena. */
  readonly address: number;
  readonly sizeInMemory: number;
  readonly isGathering: boolean;
}

export class Prefetcher {
  readonly buffers: Watched[] = [];
  /** Two lists: of entries that are about to expire, and of what has been found for the keys of some entries. */
  private readonly expiring: number;
  private readonly found: number;
  private readonly probes: EntryList;

  constructor(arena: Arena) {
    this.probes = new EntryList(arena);
    this.expiring = arena.reserve((PREFETCHED + 1) * layout.ITEM_BYTES);
    this.found = arena.reserve((MOST_FOUND * PREFETCHED + 1) * layout.ITEM_BYTES);
  }

  /** For entries that an operator is about to be given. */
  beforeTaking({ start, end }: Pick<EntryList, "start" | "end">): void {
    wasm.prefetchEntries(start, end);
    if (words[layout.INDEX_KEYS >> 2]! > 0) wasm.prefetchSlots(start, end);
    if (!hasManyKeys()) return;
    let searched = 0;
    let gathering = 0;
    for (const buffer of this.buffers) {
      const { address } = buffer;
      if (keysIn(address) < LEAST_KEYS) continue;
      if (!buffer.isGathering) searched |= bitOf(address) * BOTH_INPUTS;
      else if (hasRepeatedKeys(buffer)) gathering |= bitOf(address) << 16 * inputOf(address);
    }
    const { found } = this;
    if (searched !== 0) {
      const foundEnd = this.findFirsts(start, end, searched);
      wasm.prefetchNeighbours(found, foundEnd);
      wasm.prefetchLinks(found, wasm.followLinks(found, foundEnd, layout.PREVIOUS_OF_KEY));
    }
    if (gathering !== 0) {
      wasm.prefetchLinks(
        found,
        wasm.followLinks(found, this.findFirsts(start, end, gathering), layout.PREVIOUS_OF_KEY),
      );
    }
  }

  /** For entries that an operator has made itself. */
  beforeLookingUp(entries: readonly Entry[]): void {
    if (!hasManyKeys()) return;
    const { probes } = this;
    probes.count = 0;
    for (let at = 0; at < entries.length && at < PREFETCHED; at++) probes.push(entries[at]!, 0);
    this.beforeTaking(probes);
  }

  /** For a buffer whose oldest entries are leaving, and perhaps all others of their keys with them. */
  beforeExpiry(leaving: number): void {
    if (!hasManyKeys()) return;
    const { expiring, found } = this;
    const end = expiring + wasm.listByAge(leaving, 0, expiring, PREFETCHED) * layout.ITEM_BYTES;
    wasm.prefetchEntries(expiring, end);
    wasm.prefetchSlots(expiring, end);
    let wanted = 0;
    for (const buffer of this.buffers) {
      const { address } = buffer;
      const isAffected = address === leaving ? hasRepeatedKeys(buffer) : buffer.isGathering;
      if (isAffected && keysIn(address) >= LEAST_KEYS) wanted |= bitOf(address) * BOTH_INPUTS;
    }
    let foundEnd = wanted === 0 ? found : this.findFirsts(expiring, end, wanted);
    for (let depth = 0; depth < DEEPEST && foundEnd > found; depth++) {
      wasm.prefetchNeighbours(found, foundEnd);
      foundEnd = wasm.followLinks(found, foundEnd, layout.NEXT_OF_KEY);
      wasm.prefetchEntries(found, foundEnd);
    }
  }

  /** Gives the end of what it has found and touched. */
  private findFirsts(start: number, end: number, wanted: number): number {
    const foundEnd = wasm.listFirsts(start, end, wanted, this.found);
    wasm.prefetchEntries(this.found, foundEnd);
    return foundEnd;
  }
}

function hasManyKeys(): boolean {
  return words[layout.INDEX_KEYS >> 2]! >= LEAST_KEYS;
}

function hasRepeatedKeys({ address, sizeInMemory }: Watched): boolean {
  return sizeInMemory > 1.25 * keysIn(address);
}

function keysIn(buffer: number): number {
  return words[buffer + layout.BUFFER_KEYS >> 2]!;
}

function bitOf(buffer: number): number {
  return 1 << (words[buffer + layout.BUFFER_MARK >> 2]! >>> layout.MARK_SHIFT);
}

function inputOf(buffer: number): number {
  return halves[words[buffer + layout.BUFFER_OLDEST >> 2]! + layout.INPUT >> 1]!;
}
