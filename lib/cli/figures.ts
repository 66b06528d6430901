// Times and lengths of time as a person reads them.

import { LARGEST_PLAIN_TIME, MAX_TIME } from "../limits.ts";
import { formatDuration } from "../time/duration.ts";

export function instant(time: number): string {
  if (Math.abs(time) < LARGEST_PLAIN_TIME || Math.abs(time) > MAX_TIME) return String(time);
  return new Date(time).toISOString().replace(".000Z", "Z");
}

export function elapsedTime(milliseconds: number): string {
  const step = milliseconds < 10_000 ? 100 : 1000;
  return formatDuration(Math.round(milliseconds / step) * step);
}
