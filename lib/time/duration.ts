// Durations as people write them: 250ms, 5s, 1.5m, 1h30m.

import { MAX_TIME } from "../limits.ts";

/** @internal */
export type TimeUnit = "s" | "ms" | "us" | "ns";

/** Calendar days and business days, which count dates and have no fixed length. */
export type DayUnit = "cd" | "bd";

/** One end of a pair's bounds. With a unit, `length` is the count of days times 24 hours. */
export interface Offset {
  length: number;
  unit?: DayUnit;
}

const DAYS = /^([-+]?\d{1,4})([cb]d)$/;
const UNITS = { d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000, ms: 1 };
const PART = /(\d+(?:\.\d+)?|\.\d+)(ms|s|m|h|d)/g;

/** The whole milliseconds in `text`, which may have a sign. Throws a `RangeError` that says what is wrong. */
export function parseDuration(text: string): number {
  const unsigned = text.replace(/^[-+]/, "");
  if (unsigned === "0") return 0;
  if (/^\d+(\.\d+)?$/.test(unsigned)) {
    throw new RangeError(`"${text}" has no unit; write ${text}s for seconds, or use ms, m, h or d`);
  }
  if (parseMonths(unsigned) !== undefined) {
    throw new RangeError(`"${text}" has no fixed length, so it suits only a window; write days, such as 30d`);
  }
  if (/[cb]d$/.test(unsigned)) {
    throw new RangeError(
      `"${text}" counts dates, which suits only the bounds of reconcile and interval-join, in up to 9999 whole days; write d for 24 hours`,
    );
  }
  if (unsigned === "" || unsigned.replace(PART, "") !== "") {
    const calendar = /mo|y/i.test(text) ? ", or for a window 1mo, 3mo or 1y" : "";
    throw new RangeError(
      `"${text}" is not a duration; write one like 250ms, 5s, 1.5m, 2h, 1d or 1h30m${calendar}`,
    );
  }
  let total = 0n;
  for (const [, amount, unit] of unsigned.matchAll(PART)) {
    // In floating point 1.001 × 1000 is not 1001.
    const [whole, fraction = ""] = amount!.split(".");
    const scaled = BigInt(whole + fraction) * BigInt(UNITS[unit as keyof typeof UNITS]);
    const scale = 10n ** BigInt(fraction.length);
    if (scaled % scale !== 0n) {
      throw new RangeError(`"${text}" is finer than a millisecond; round it to whole milliseconds`);
    }
    total += scaled / scale;
  }
  if (total > MAX_TIME) {
    throw new RangeError(`"${text}" is too long; the longest duration is ${formatDuration(MAX_TIME)}`);
  }
  return Number(text.startsWith("-") ? -total : total);
}

/** A duration, or days such as `-3cd` or `2bd`. */
export function parseOffset(text: string): Offset {
  const [, count, unit] = DAYS.exec(text) ?? [];
  if (unit === undefined) return { length: parseDuration(text) };
  // Adding 0 turns negative zero into zero.
  return { length: Number(count) * UNITS.d + 0, unit: unit as DayUnit };
}

export function formatOffset({ length, unit }: Offset): string {
  return unit && length !== 0 ? `${length / UNITS.d}${unit}` : formatDuration(length);
}

/** The number of months in `3mo` or `1y`, and `undefined` for any other spelling. */
export function parseMonths(text: string): number | undefined {
  const [, count, unit] = /^(\d{1,4})(mo|y)$/.exec(text) ?? [];
  return count === undefined ? undefined : Number(count) * (unit === "y" ? 12 : 1);
}

/** A short spelling of whole milliseconds that `parseDuration` reads back exactly. */
export function formatDuration(milliseconds: number): string {
  if (milliseconds === 0) return "0";
  if (milliseconds < 0) return `-${formatDuration(-milliseconds)}`;
  if (milliseconds < UNITS.s) return `${milliseconds}ms`;
  let text = "";
  let rest = milliseconds;
  for (const unit of ["d", "h", "m"] as const) {
    if (rest >= UNITS[unit]) text += `${Math.floor(rest / UNITS[unit])}${unit}`;
    rest %= UNITS[unit];
  }
  return rest > 0 ? `${text}${rest / UNITS.s}s` : text;
}
