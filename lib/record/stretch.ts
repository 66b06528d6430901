// Consecutive records that a scanner has read whole, at their times. Each stage takes them in one short loop of
// wasm/stretch.ts, in which the waits for memory overlap, as they cannot if each record goes through all stages in turn.

import type { Admission } from "../time/admission.ts";
import type { WatermarkTracker } from "../time/watermark_tracker.ts";
import type { Rows } from "./batch.ts";
import { EntryList } from "./entry_list.ts";
import type { LineNumbers } from "./line_numbers.ts";
import {
  LINE_OFFSET,
  TIMES_DISORDER,
  TIMES_GREATEST,
  TIMES_LEAP,
  TIMES_LEAP_INDEX,
  TIMES_LEAST,
} from "./layout.ts";
import { doubles, wasm, words } from "./memory.ts";

export const LONGEST_STRETCH = 2048;

export class Stretch extends EntryList {
  firstLine = 0;
  /** Set unless their lines follow one another, as where --filter has dropped some. */
  private lines: LineNumbers | undefined = undefined;
  private firstRow = 0;
  /** Of the times that were observed last. */
  private least = NaN;
  private greatest = NaN;

  /** Takes so many rows from `first` on, up to one that has no entry, or no time though it needs one. */
  fill(rows: Rows, first: number, count: number, isTimed: boolean, lines?: LineNumbers): void {
    this.lines = lines;
    this.firstRow = first;
    this.least = this.greatest = NaN;
    this.reserve(count);
    words.set(rows.wordsOf(first, first + count), this.start >> 2);
    this.count = wasm.countScanned(this.start, this.addressOf(count), isTimed);
  }

  endBeforeKeyless(): void {
    this.count = wasm.countKeyed(this.start, this.end);
  }

  /** Gives the entries their places and, with `setsTimes`, its times. Counts those that have no key. */
  place(firstOrdinal: number, setsTimes: boolean): number {
    const keyless = wasm.placeAll(
      this.start,
      this.end,
      firstOrdinal,
      this.firstLine - firstOrdinal,
      setsTimes,
    );
    for (let index = 0; this.lines !== undefined && index < this.count; index++) {
      words[this.record(index) + LINE_OFFSET >> 2] = this.lineOf(index) - firstOrdinal - index;
    }
    return keyless;
  }

  /** Has the tracker observe its times, and ends before the first that is not past the watermark and `floor`. */
  observeOnTime(tracker: WatermarkTracker, floor: number): void {
    const { watermark, maxTime, outOfOrderness } = tracker;
    this.count = wasm.surveyTimes(
      this.start,
      this.end,
      Math.max(watermark, floor),
      maxTime,
      outOfOrderness + 1,
    );
    const leap = doubles[TIMES_LEAP >> 3]!;
    if (leap > tracker.furthest.by) {
      const index = doubles[TIMES_LEAP_INDEX >> 3]!;
      tracker.furthest = { line: this.lineOf(index), ts: this.position(index), by: leap };
    }
    this.least = doubles[TIMES_LEAST >> 3]!;
    this.greatest = doubles[TIMES_GREATEST >> 3]!;
    tracker.observeRange(this.least, this.greatest, doubles[TIMES_DISORDER >> 3]!);
  }

  /** Turns its times into positions, and drops the records that get none. */
  takePositions(admission: Admission): void {
    if (admission.placesByTime) return;
    const { least, greatest } = this;
    const first = admission.position(least, -Infinity);
    if (first === admission.position(greatest, -Infinity)) this.setPositions(first, 0);
    else this.takeEachPosition(admission);
  }

  private lineOf(index: number): number {
    return this.lines?.of(this.firstRow + index) ?? this.firstLine + index;
  }

  private takeEachPosition(admission: Admission): void {
    const { count } = this;
    this.count = 0;
    for (let index = 0; index < count; index++) {
      const position = admission.position(this.position(index), -Infinity);
      if (!Number.isNaN(position)) this.set(this.count++, this.record(index), position);
    }
  }
}
