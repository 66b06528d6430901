// The times between which the records of a crowded slice lie, so that a search can pass over one that has no partner
// for it. An extent may be too wide, or unknown: that costs time, and changes no result.

import type { Records } from "../../lib/state/backend.ts";
import type { Side } from "../shared/interval_sides.ts";

interface Extent {
  least: number;
  greatest: number;
}

/** Walking through fewer records than this is as quick as looking their extent up. */
export const CROWD = 32;

/** Those of one side's slices. A method's `record` stands for its key. */
export class Extents<T> {
  private readonly known = new Map<string, Extent>();
  private knownLatest: number | undefined = undefined;

  constructor(private readonly side: Side<T>, private readonly records: Records<T>) {}

  /** No waiting record is later than this. */
  get latest(): number {
    if (this.knownLatest !== undefined) return this.knownLatest;
    // A resumed run begins with records that this has not been told of.
    const { waiting } = this.side;
    let latest = -Infinity;
    for (let next = waiting.oldest(); next !== undefined; next = waiting.next(next)) {
      latest = Math.max(latest, this.records.ts(next));
    }
    return this.knownLatest = latest;
  }

  mayOverlap(record: T, slice: number, earliest: number, latest: number): boolean {
    const extent = this.extentOf(record, slice);
    return extent === undefined || (extent.least <= latest && extent.greatest >= earliest);
  }

  /** `first` is the slice's first record. */
  measure(record: T, slice: number, first: T | undefined): void {
    const extent = { least: Infinity, greatest: -Infinity };
    for (let next = first; next !== undefined; next = this.side.waiting.nextOfKey(next)) {
      widen(extent, this.records.ts(next));
    }
    if (first !== undefined) this.known.set(this.idOf(record, slice), extent);
  }

  /** Must be told of each record that is added to a slice. */
  include(record: T, slice: number): void {
    const ts = this.records.ts(record);
    if (ts > this.latest) this.knownLatest = ts;
    const extent = this.extentOf(record, slice);
    if (extent !== undefined) widen(extent, ts);
  }

  /** Extents are measured roughly in the order of their times, so the search ends at the first that is still of use. */
  forgetExpired(watermark: number): void {
    for (const [id, { greatest }] of this.known) {
      if (this.side.reach.deadline(greatest) > watermark) return;
      this.known.delete(id);
    }
  }

  private extentOf(record: T, slice: number): Extent | undefined {
    return this.known.size === 0 ? undefined : this.known.get(this.idOf(record, slice));
  }

  private idOf(record: T, slice: number): string {
    return `${slice} ${this.records.keyId(record)}`;
  }
}

function widen(extent: Extent, time: number): void {
  extent.least = Math.min(extent.least, time);
  extent.greatest = Math.max(extent.greatest, time);
}
