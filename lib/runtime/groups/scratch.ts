// Room in the arena that grows as it is needed.

import type { Arena } from "../../record/arena.ts";
import { OVERRUN_BYTES } from "../../record/layout.ts";
import { bytes } from "../../record/memory.ts";

export class Scratch {
  address = 0;
  private capacity = -1;

  constructor(private readonly arena: Arena) {}

  /** Gives its address, which may be a new one. Its first `kept` bytes move along. */
  reserve(size: number, kept = 0): number {
    if (size <= this.capacity) return this.address;
    const old = this.address;
    this.address = this.arena.reserve((this.capacity = 2 * size) + OVERRUN_BYTES);
    bytes.copyWithin(this.address, old, old + kept);
    if (old !== 0) this.arena.unreserve(old);
    return this.address;
  }
}
