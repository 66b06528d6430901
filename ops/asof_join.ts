// As-of join: each left record with one right record of its key. That is the latest which is not after it
// (backward), the first which is not before it (forward), or the nearer of those two, the earlier on a tie.
//
// Of right records at one time the last line counts, and one that is exactly `within` away still does. Results
// have the left records' times and order. A late record takes no part.

import { AsofJoin } from "./asof_join/backward.ts";
import { LookaheadAsofJoin } from "./asof_join/lookahead.ts";
import type { JoinSinks } from "./join.ts";
import type { Bounds } from "./shared/bounds.ts";
import type { Context, OperatorInstance, Traits } from "./shared/definition.ts";
import { nearMissesFor } from "./shared/near_misses.ts";
import type { Options } from "./shared/options.ts";

export interface AsofJoinSpec {
  kind: "asof-join";
  within?: number;
  how: "left" | "inner";
  /** Absent for `backward`. */
  direction?: "forward" | "nearest";
  excludeEqual?: true;
}

export function read(options: Options): AsofJoinSpec {
  const direction = options.get("direction")?.choice(["backward", "forward", "nearest"]);
  return {
    kind: "asof-join",
    within: options.get("within")?.duration(0),
    how: options.get("how")?.choice(["left", "inner"]) ?? "left",
    direction: direction === "backward" ? undefined : direction,
    excludeEqual: options.switched("excludeEqual"),
  };
}

export function traits(spec: AsofJoinSpec): Traits {
  return { time: "required", pairsRecords: true, reach: reachOf(spec) };
}

export function create<T>(
  spec: AsofJoinSpec,
  context: Context<T>,
  sinks: JoinSinks<T>,
): OperatorInstance<T, never> {
  const { within = Infinity, how, direction = "backward", excludeEqual = false } = spec;
  const { store, keyed } = context;
  const nearMisses = nearMissesFor(context, reachOf(spec));
  const Join = direction === "backward" && !excludeEqual ? AsofJoin : LookaheadAsofJoin;
  const operator = new Join(
    { direction, excludeEqual, within, how, keyed, nearMisses },
    store,
    sinks.pairs(true),
  );
  return { operator, figures: () => operator.state };
}

function reachOf({ within = Infinity, direction }: AsofJoinSpec): Bounds {
  return { lower: direction === "forward" ? 0 : -within, upper: direction === undefined ? 0 : within };
}
