// Watermarks: each input's own, and the operator's that follows from them.

import { MAX_TIME } from "../limits.ts";

/** The progress of one input, or of one of its parts. All of it is plain data, which a checkpoint keeps. */
export class WatermarkTracker {
  /** No record at or before this time is still to come. It stays finite when the input ends. */
  watermark = -Infinity;
  state: "active" | "idle" | "ended" = "active";
  minTime = Infinity;
  maxTime = -Infinity;
  maxDisorder = 0;
  /** The record that moved `maxTime` furthest in one step. */
  furthest: { line: number; ts: number; by: number } = { line: 0, ts: 0, by: 0 };

  /** At `Infinity`, only `raise` moves the watermark. */
  outOfOrderness = Infinity;

  constructor(outOfOrderness: number) {
    this.outOfOrderness = outOfOrderness;
  }

  observe(ts: number, line: number): void {
    const ahead = ts - this.maxTime;
    if (ahead > this.furthest.by && ahead < Infinity) this.furthest = { line, ts, by: ahead };
    this.observeRange(ts, ts, -ahead);
  }

  /** For several times, none of which lay more than `disorder` behind the largest before it. */
  observeRange(least: number, greatest: number, disorder: number): void {
    if (least < this.minTime) this.minTime = least;
    if (disorder > this.maxDisorder) this.maxDisorder = disorder;
    if (!(greatest > this.maxTime)) return;
    this.maxTime = greatest;
    this.watermark = Math.max(this.watermark, greatest - this.outOfOrderness - 1);
  }

  /** Takes over what one of the input's parts has observed, but for its watermark. */
  include({ minTime, maxTime, maxDisorder, furthest }: WatermarkTracker): void {
    this.minTime = Math.min(this.minTime, minTime);
    this.maxTime = Math.max(this.maxTime, maxTime);
    this.maxDisorder = Math.max(this.maxDisorder, maxDisorder);
    if (furthest.by > this.furthest.by) this.furthest = furthest;
  }

  raise(watermark: number): void {
    this.watermark = Math.max(this.watermark, Math.min(Math.floor(watermark), MAX_TIME));
  }
}

/**
 * The least watermark of the active inputs. If all that have not ended are idle, it is the largest that any
 * input has reached: `Infinity` would declare records unmatched that an idle input may yet match.
 */
export function operatorWatermark(trackers: readonly WatermarkTracker[]): number {
  let leastActive = Infinity;
  let largest = -Infinity;
  let anyIdle = false;
  for (const { state, watermark } of trackers) {
    if (state === "active") leastActive = Math.min(leastActive, watermark);
    anyIdle ||= state === "idle";
    largest = Math.max(largest, watermark);
  }
  return leastActive === Infinity && anyIdle ? largest : leastActive;
}

/** Puts first the input that is furthest behind in time, which is the one to read next. */
export function byLag(a: WatermarkTracker, b: WatermarkTracker): number {
  // Infinities that are equal give NaN, which counts as a tie.
  return a.watermark - b.watermark || a.maxTime - b.maxTime || 0;
}
