// The order of a `--late` or `--bad` sink. Writing each entry as it is found would show which input was
// faster, so entries are merged by how far their own input had got: by its largest time, then input, then line.

import { encode } from "../bytes.ts";
import { MAX_TIME } from "../limits.ts";
import type { Entries } from "../record/entries.ts";
import type { Sorter } from "../state/segments/sorter.ts";
import type { WatermarkTracker } from "../time/watermark_tracker.ts";
import type { Output } from "./write/output.ts";

/** What a side output needs in order to merge. */
export interface Merging {
  sorter: Sorter;
  trackers: readonly WatermarkTracker[];
  entries: Entries;
  /** Shared by a run's side outputs, and kept by a checkpoint. */
  serial: { next: number };
}

/** Positions must be finite: these stand before and after every time. */
function finite(time: number): number {
  return Math.max(-2 * MAX_TIME, Math.min(time, 2 * MAX_TIME));
}

export class OrderedSideOutput {
  /** Without `merging`, entries are written at once: the results are in arrival order too. */
  constructor(private readonly output: Output, private readonly merging: Merging | undefined) {}

  addFromInput(input: number, json: string): void {
    this.add(input, this.merging?.trackers[input]?.maxTime ?? 0, json);
  }

  /** Results count as one more input, after the real ones. */
  addFromResult(ts: number, json: string): void {
    this.add(this.merging?.trackers.length ?? 0, ts, json);
  }

  /**
   * Writes the next entry if nothing can come before it any more, and says whether it did. No result is still
   * to be found bad at or before `resultsDone`.
   */
  writeNext(resultsDone: number, force: boolean): boolean {
    if (this.merging === undefined || this.merging.sorter.size === 0) return false;
    const { sorter, trackers, entries } = this.merging;
    const position = sorter.nextPosition();
    const input = entries.input(sorter.peek());
    const isPast = ({ state, maxTime }: WatermarkTracker, other: number): boolean =>
      state !== "active" || (other < input ? finite(maxTime) > position : finite(maxTime) >= position);
    if (!force && !(position <= finite(resultsDone + 1) && trackers.every(isPast))) return false;
    this.output.putRecord(sorter.take());
    this.output.endLine();
    return true;
  }

  private add(input: number, time: number, json: string): void {
    if (this.merging === undefined) return this.output.putLine(json);
    const { sorter, entries, serial } = this.merging;
    const entry = entries.build(input, encode(json));
    entries.setPlace(entry, serial.next++, 0);
    sorter.add(entry, finite(time));
  }
}
