// A stretch of input text that records point into.

import { viewOf } from "./bytes.ts";

/** The bytes of all the blocks that held records keep alive. */
export interface Pinned {
  bytes: number;
}

/** About what a block costs besides its text. */
const BLOCK_OVERHEAD = 300;

export class Block {
  view: DataView;
  /** How much of its text is held. */
  private held = 0;
  /** What it adds to `pinned` while held: nothing as long as it lies in a slot that is reused. */
  private weight: number;

  constructor(public bytes: Uint8Array, readonly pinned: Pinned, inSlot = false) {
    this.view = viewOf(bytes);
    this.weight = inSlot ? 0 : bytes.length + BLOCK_OVERHEAD;
  }

  /** Whether it would pay to move its held records elsewhere. */
  get isSparse(): boolean {
    return this.weight > 2 * (this.held + BLOCK_OVERHEAD);
  }

  hold(length: number): void {
    if (this.held === 0) this.pinned.bytes += this.weight;
    this.held += length;
  }

  release(length: number): void {
    if ((this.held -= length) === 0) this.pinned.bytes -= this.weight;
  }

  /** Gives up its slot. Records stay as they are, because their places are relative to the block. */
  leaveSlot(): void {
    if (this.held === 0) return;
    this.bytes = this.bytes.slice();
    this.view = viewOf(this.bytes);
    this.weight = this.bytes.length + BLOCK_OVERHEAD;
    this.pinned.bytes += this.weight;
  }
}
