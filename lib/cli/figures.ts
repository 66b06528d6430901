// Counts, times and lengths of time as a person reads them.

import { MAX_TIME } from "../limits.ts";
import { formatDuration } from "../time/duration.ts";

/** By hand, as setting up `Intl` takes longer than most runs. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Times near 1970 are small demo values, which their owner knows as plain numbers. */
export function instant(time: number): string {
  if (Math.abs(time) < 1e9 || Math.abs(time) > MAX_TIME) return String(time);
  return new Date(time).toISOString().replace(".000Z", "Z");
}

export function elapsedTime(milliseconds: number): string {
  const step = milliseconds < 10_000 ? 100 : 1000;
  return formatDuration(Math.round(milliseconds / step) * step);
}
