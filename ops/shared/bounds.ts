// How far apart in time two partners may be, as the user has said it. reach.ts applies this to a record.

import { type DayUnit, formatOffset } from "../../lib/time/duration.ts";
import type { Options } from "./options.ts";

/** `left.ts + lower ≤ right.ts ≤ left.ts + upper`. Exclusive bounds have already been moved inward. */
export interface Bounds {
  lower: number;
  upper: number;
  /** Present if an end counts dates. Its number is then the count times 24 hours. */
  units?: { lower?: DayUnit; upper?: DayUnit };
}

export const BOUNDS_OPTIONS = ["between", "within", "exclusive"];

export function readBounds(options: Options): Bounds | undefined {
  options.refuseWith("between", "within");
  options.requireWith(["exclusive"], "between", "within");
  const within = options.get("within")?.offset(0);
  // `-length` would make negative zero.
  const ends = within
    ? [{ ...within, length: 0 - within.length }, within]
    : options.get("between")?.interval();
  if (ends === undefined) return undefined;
  const [low, high] = [ends[0]!, ends[1]!];
  const exclusive = options.get("exclusive");
  const which = exclusive?.choice(["lower", "upper", "both"]);
  if (low.unit ?? high.unit) {
    if (exclusive) throw exclusive.outOfRange("left out where the bounds count days, which are whole");
    // The bare 0 of `0..2bd` is the record's own date.
    const [lower, upper] = [low, high].map(({ length, unit }) => unit ?? (length === 0 ? "cd" : undefined));
    return { lower: low.length, upper: high.length, units: { lower, upper } };
  }
  const lower = low.length + (which === "lower" || which === "both" ? 1 : 0);
  const upper = high.length - (which === "upper" || which === "both" ? 1 : 0);
  if (lower > upper) throw exclusive!.outOfRange("left out where it leaves the interval empty");
  return { lower, upper };
}

export function countsBusinessDays(bounds: Bounds | undefined): boolean {
  return bounds?.units?.lower === "bd" || bounds?.units?.upper === "bd";
}

/** The two ends as a user would write them. */
export function spellBounds({ lower, upper, units }: Bounds): [string, string] {
  return [
    formatOffset({ length: lower, unit: units?.lower }),
    formatOffset({ length: upper, unit: units?.upper }),
  ];
}
