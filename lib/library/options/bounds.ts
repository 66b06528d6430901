// The options that say how far apart in time two partners may be.

import type { Bounds } from "../../job.ts";
import type { Argument, Options } from "./checks.ts";

export const BOUNDS_OPTIONS = ["between", "within", "exclusive"];

export function boundsOf(options: Options): Bounds | undefined {
  options.refuseWith("between", "within");
  options.requireWith(["exclusive"], "between", "within");
  const between = options.get("between");
  const within = options.get("within")?.duration(0);
  const bounds = within === undefined ? between && interval(between) : { lower: -within, upper: within };
  const exclusive = options.get("exclusive");
  if (bounds === undefined || exclusive === undefined) return bounds;
  const which = exclusive.choice(["lower", "upper", "both"]);
  if (which !== "upper") bounds.lower++;
  if (which !== "lower") bounds.upper--;
  if (bounds.lower > bounds.upper) throw exclusive.wrong("left out of bounds this narrow", RangeError);
  return bounds;
}

function interval(between: Argument): Bounds {
  const ends = typeof between.value === "string" ? between.value.split("..") : between.value;
  if (!Array.isArray(ends) || ends.length !== 2) throw between.wrong('[lo, hi] or a string such as "0..5s"');
  const bounds = { lower: between.part(0, ends[0]).duration(), upper: between.part(1, ends[1]).duration() };
  if (bounds.lower > bounds.upper) throw between.wrong("the lower bound and then the upper", RangeError);
  return bounds;
}
