// A framer cuts an input's text into batches, and starts their scan.

import type { DecoderMemo } from "../../formats/decoder.ts";
import type { ReadSummary } from "../../formats/read_summary.ts";
import type { Format } from "../../job.ts";
import { type Batch, type Provenance, Rows } from "../../record/batch.ts";
import { SLOT_BYTES } from "../../record/scan/layout.ts";
import type { Plan } from "../../record/scan/plan.ts";
import type { Scan, ScanPool } from "../../record/scan/pool.ts";

/** A place between two records, from which reading can start again. `offset` counts UTF-8 text. */
export interface ReadPlace {
  offset: number;
  format?: Format;
  memo?: DecoderMemo;
  summary?: ReadSummary;
}

/** Text that may be under way to a scanner. An input's are completed in their order. */
export interface Frame {
  /** It must be given to the pool's `finish` in the end. */
  scan: Scan | undefined;
  /** `place` is the one after the batch. */
  complete(): { batch: Batch; place: ReadPlace };
}

export interface Framer {
  /** Whether the last frame has been given. */
  readonly ended: boolean;
  /** Whole rows that have been read, and are in no frame yet. */
  readonly heldRows?: number;
  /** Takes some text, and gives a frame unless that was part of a line. The bytes must have text or have ended. */
  next(): Frame | undefined;
}

/** Makes frames of one input's lines of JSON. */
export class JsonFrames {
  /** Tests turn `scans` off, to hold the scanners against the reference readers. */
  constructor(readonly pool: ScanPool, readonly plan: Plan, readonly scans: boolean) {}

  /** Of the first `length` bytes of the pool's next slot. */
  ofSlot(length: number, place: ReadPlace, provenance?: Provenance): Frame {
    const { pool } = this;
    if (!this.scans) return this.ofText(pool.nextSlot().subarray(0, length), place, provenance);
    return this.ofScan(pool.submit(length, this.plan), place, provenance);
  }

  ofScan(scan: Scan, place: ReadPlace, provenance?: Provenance): Frame {
    const rescan = () => this.pool.rescan(scan);
    return {
      scan,
      complete: () => ({
        batch: { text: scan.text, rows: this.pool.complete(scan), provenance, rescan },
        place,
      }),
    };
  }

  /** Of text that lies elsewhere, and is only lent. */
  ofText(lent: Uint8Array, place: ReadPlace, provenance?: Provenance): Frame {
    if (this.scans && lent.length > 0 && lent.length <= SLOT_BYTES) {
      this.pool.nextSlot().set(lent);
      return this.ofSlot(lent.length, place, provenance);
    }
    const text = lent.slice();
    return {
      scan: undefined,
      complete: () => ({ batch: { text, rows: Rows.declining(text), provenance }, place }),
    };
  }
}
