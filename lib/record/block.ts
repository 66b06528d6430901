// A stretch of input text that records point into.

import { viewOf } from "../bytes.ts";
import type { KeyIds } from "./key.ts";
import type { Outliner, Text } from "./outliner.ts";

/** The bytes of all the blocks that held records keep alive. */
export interface Pinned {
  bytes: number;
  /** For each input whose keys are loose. */
  keyIds?: (KeyIds | undefined)[];
}

/** About what a block costs besides its text. */
const BLOCK_OVERHEAD = 300;

const MOST_RECORDS_KEPT = 4096;

export class Block implements Text {
  view: DataView;
  /** Where it lies in the scanner's memory, or 0 if it has memory of its own. */
  address = 0;
  /**
   * A slot is filled again only when nothing holds its records, so their objects can be filled again too. That
   * keeps a streaming run within the processor's cache.
   */
  records: unknown[] = [];
  /** How much of its text is held. */
  private held = 0;
  /** What it adds to `pinned` while held: nothing as long as it lies in a slot. */
  private weight = 0;

  /** A block that lies in a slot is given the scanner's outliner. */
  constructor(
    public bytes: Uint8Array,
    readonly pinned: Pinned,
    readonly outliner: Outliner | undefined = undefined,
  ) {
    this.view = viewOf(bytes);
    if (outliner !== undefined) this.address = bytes.byteOffset;
    else this.weight = bytes.length + BLOCK_OVERHEAD;
  }

  /** For a block in a slot, which has new text. */
  refill(text: Uint8Array): void {
    this.bytes = text;
    this.records.length = Math.min(this.records.length, MOST_RECORDS_KEPT);
  }

  get isHeld(): boolean {
    return this.held > 0;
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

  /** Gives up its slot while held. Records stay as they are, because their places are relative to the block. */
  leaveSlot(): void {
    this.records = [];
    this.address = 0;
    this.bytes = this.bytes.slice();
    this.view = viewOf(this.bytes);
    this.weight = this.bytes.length + BLOCK_OVERHEAD;
    this.pinned.bytes += this.weight;
  }
}
