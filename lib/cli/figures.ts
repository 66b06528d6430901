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

/** At most three digits: 950, 12.3k, 4.56M. */
export function rounded(count: number): string {
  let scaled = count;
  for (const suffix of ["", "k", "M"]) {
    if (scaled < 999.5) return `${suffix ? Number(scaled.toPrecision(3)) : Math.round(scaled)}${suffix}`;
    scaled /= 1000;
  }
  return `${Number(scaled.toPrecision(3))}G`;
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

/** The first of the layouts that fits, or else as much as fits of the last. Missing parts are left out. */
export function widest(
  width: number,
  layouts: (string | 0 | false | undefined)[][],
  separator = "  ",
): string {
  const lines = layouts.map((parts) => parts.filter(Boolean).join(separator));
  return lines.find((line) => line.length <= width) ?? lines.at(-1)!.slice(0, width);
}

/** The end of a path or an address says more than its start. */
export function shortened(name: string, width: number): string {
  return name.length <= width ? name : `…${name.slice(name.length - width + 1)}`;
}
