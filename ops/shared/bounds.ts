// How far apart in time two partners may be.

import type { Options } from "./options.ts";

/** `left.ts + lower ≤ right.ts ≤ left.ts + upper`. Exclusive bounds have already been moved inward. */
export interface Bounds {
  lower: number;
  upper: number;
}

export const BOUNDS_OPTIONS = ["between", "within", "exclusive"];

export function readBounds(options: Options): Bounds | undefined {
  options.refuseWith("between", "within");
  options.requireWith(["exclusive"], "between", "within");
  const within = options.get("within")?.duration(0);
  // `-within` would make negative zero.
  const ends = within === undefined ? options.get("between")?.interval() : [0 - within, within] as const;
  if (ends === undefined) return undefined;
  const exclusive = options.get("exclusive");
  const which = exclusive?.choice(["lower", "upper", "both"]);
  const lower = ends[0] + (which === "lower" || which === "both" ? 1 : 0);
  const upper = ends[1] - (which === "upper" || which === "both" ? 1 : 0);
  if (lower > upper) throw exclusive!.outOfRange("left out where it leaves the interval empty");
  return { lower, upper };
}
