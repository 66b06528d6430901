// `--advance`: while every unfinished input is idle, event time moves on at the pace of the clock.

import type { WatermarkTracker } from "./watermark_tracker.ts";

export class IdleAdvance {
  /** Absent while any input is active. `watermark` keeps the fraction of a millisecond. */
  private last: { now: number; watermark: number } | undefined = undefined;

  constructor(private readonly trackers: readonly WatermarkTracker[]) {}

  /** Time counts from when the last input became idle, so the idle period stays as a margin for slow records. */
  tick(now: number): void {
    const { trackers, last } = this;
    if (trackers.some(({ state }) => state === "active")) return this.interrupt();
    const watermark = last === undefined
      ? Math.max(...trackers.map(({ watermark }) => watermark))
      : last.watermark + (now - last.now);
    this.last = { now, watermark };
    for (const tracker of trackers) if (tracker.state === "idle") tracker.raise(watermark);
  }

  /** An input has spoken. */
  interrupt(): void {
    this.last = undefined;
  }
}
