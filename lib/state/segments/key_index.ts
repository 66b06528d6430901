// The memory of the index that an arena's keyed buffers share. wasm/key_index.ts keeps it.

import type { Arena } from "../../record/arena.ts";
import { INDEX_MASK, INDEX_SLOTS, INDEX_SPARE_SLOTS, SLOT_SIZE } from "../../record/layout.ts";
import { wasm, words } from "../../record/memory.ts";

/** A sparse index makes it rare that a search has to pass another key, so it does not start small. */
const FIRST_SLOT_COUNT = 4096;

export class KeyIndex {
  private buffers = 0;

  constructor(private readonly arena: Arena) {}

  /**
   * What tells a new buffer's keys from those of the others: its number with the bits in reverse. The highest bits of
   * a hash choose no slot, so a key's slots in all buffers lie side by side.
   */
  newMark(): number {
    if (this.buffers === 0) this.moveTo(FIRST_SLOT_COUNT);
    let mark = 0;
    for (let rest = this.buffers++, bit = 31; rest > 0; rest >>= 1, bit--) mark |= (rest & 1) << bit;
    return mark;
  }

  grow(): void {
    const { arena } = this;
    const old = words[INDEX_SLOTS >> 2]!;
    this.moveTo(2 * (words[INDEX_MASK >> 2]! + 1));
    arena.unreserve(old);
  }

  private moveTo(slotCount: number): void {
    const { arena } = this;
    wasm.reindex(arena.reserveZeroed((slotCount + INDEX_SPARE_SLOTS) * SLOT_SIZE), slotCount - 1);
  }
}
