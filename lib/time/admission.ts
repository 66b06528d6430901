// What becomes of a record, given the watermark before it: whether it is late, and where it is sorted.

import type { Windows } from "./windows.ts";

export interface Admission {
  /** Whether the position of a record that is on time is its time. */
  readonly placesByTime?: boolean;
  isLate(ts: number, watermark: number): boolean;
  /** Its place in the order, always past `watermark` if it is sorted; `NaN` if it takes no part. */
  position(ts: number, watermark: number): number;
}

export const DROP_LATE: Admission = {
  placesByTime: true,
  isLate: (ts, watermark) => ts <= watermark,
  position: (ts, watermark) => ts <= watermark ? NaN : ts,
};

/** A late record is placed as early as it still can be. */
export const KEEP_LATE: Admission = {
  placesByTime: true,
  isLate: DROP_LATE.isLate,
  position: (ts, watermark) => Math.max(ts, watermark + 1),
};

/** In arrival order a record has no place to miss, but whether it is late does not depend on the order. */
export const COUNT_LATE: Admission = { isLate: DROP_LATE.isLate, position: () => 0 };

export const NEVER_LATE: Admission = { isLate: () => false, position: () => 0 };

/** A record is placed at the last millisecond of the first of its windows that is still open. */
export function intoWindows(windows: Windows): Admission {
  /** The times `[from, to)` whose first window ends at `to`. Neighbouring records mostly share it. */
  const latest = { from: Infinity, to: -Infinity };
  return {
    isLate(ts, watermark) {
      if (ts > watermark) return false;
      const first = windows.firstEndingAfter(ts);
      return windows.start(first) <= ts && windows.end(first) - 1 <= watermark;
    },
    position(ts, watermark) {
      if (ts >= latest.from && ts < latest.to && ts > watermark) return latest.to - 1;
      const firstOpen = windows.firstEndingAfter(Math.max(ts, watermark + 1));
      if (windows.start(firstOpen) > ts) return NaN;
      latest.from = Math.max(windows.start(firstOpen), windows.end(firstOpen - 1));
      latest.to = windows.end(firstOpen);
      return latest.to - 1;
    },
  };
}
