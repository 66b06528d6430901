// Interval join: every left and right record of one key with left.ts + lower ≤ right.ts ≤ left.ts + upper.
//
// A pair's time is the later of the two. A record waits until the watermark reaches its deadline; if it has
// had no partner by then it is unmatched, with the deadline as its time. At one time, pairs come before
// unmatched records. A late record takes no part. Arrival order gives the same results, each pair as soon as
// its second record comes.

import { JoinInArrivalOrder } from "./interval_join/in_arrival_order.ts";
import { JoinInTimeOrder } from "./interval_join/in_time_order.ts";
import type { JoinSinks } from "./join.ts";
import { type Bounds, countsBusinessDays, readBounds } from "./shared/bounds.ts";
import type { Context, OperatorInstance, Traits } from "./shared/definition.ts";
import { type How, readHow, WANTED } from "./shared/how.ts";
import { nearMissesFor } from "./shared/near_misses.ts";
import type { Options } from "./shared/options.ts";
import { reachesOf } from "./shared/reach.ts";

export interface IntervalJoinSpec {
  kind: "interval-join";
  bounds: Bounds;
  how: How;
}

export function read(options: Options): IntervalJoinSpec {
  const bounds = readBounds(options);
  if (!bounds) throw options.refusal({ kind: "missing", what: "bounds", options: ["between", "within"] });
  return { kind: "interval-join", bounds, how: readHow(options) };
}

export function traits({ bounds }: IntervalJoinSpec): Traits {
  return {
    time: "required",
    needsKey: true,
    order: "changes timing",
    pairsRecords: true,
    reach: bounds,
    countsBusinessDays: countsBusinessDays(bounds),
  };
}

export function create<T>(
  { bounds, how }: IntervalJoinSpec,
  context: Context<T>,
  sinks: JoinSinks<T>,
): OperatorInstance<T, never> {
  const Join = context.order === "time" ? JoinInTimeOrder : JoinInArrivalOrder;
  const operator = new Join(
    reachesOf(bounds, context),
    WANTED[how],
    context.store,
    sinks.pairs(true),
    nearMissesFor(context, bounds),
  );
  return { operator, figures: () => operator.state };
}
