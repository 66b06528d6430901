import * as operator from "../../ops/interval_join.ts";
import { BOUNDS_OPTIONS } from "../../ops/shared/bounds.ts";
import { Options } from "./options/checks.ts";
import { KEYED_OPTIONS } from "./options/inputs.ts";
import type {
  BoundsOptions,
  Exactly,
  Input,
  KeyedOptions,
  LeftKeyOf,
  OptionOf,
  OrderOptions,
  RightKeyOf,
} from "./options/types.ts";
import { type Chosen, type HowOptions, type Pair, runPairing } from "./pairs.ts";

/** The options of `intervalJoin`. */
export interface IntervalJoinOptions<Left, Right>
  extends KeyedOptions<Left, Right>, BoundsOptions, HowOptions, OrderOptions {}

/**
 * Every pair of a left and a right record of one key with `left.ts + lo ≤ right.ts ≤ left.ts + hi`.
 *
 * It needs a key, and `between` or `within`. A pair's `ts` is the later of its two times. An unmatched record
 * is given once no partner can come, with that deadline as its `ts`. `order: "arrival"` changes only when
 * results appear, not which.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { intervalJoin } from "../../mod.ts";
 *
 * const orders = [{ id: 1, ts: 1000 }, { id: 2, ts: 2000 }];
 * const payments = [{ id: 1, ts: 3000 }];
 *
 * const paid = intervalJoin(orders, payments, { key: "id", between: "0..5s", how: "left" });
 * assert.deepEqual(await Array.fromAsync(paid), [
 *   { key: 1, ts: 3000, left: orders[0], right: payments[0] },
 *   { key: 2, ts: 7000, left: orders[1], right: null },
 * ]);
 * ```
 */
export function intervalJoin<Left, Right, const Given extends IntervalJoinOptions<Left, Right>>(
  left: Input<Left>,
  right: Input<Right>,
  options: Exactly<Given, IntervalJoinOptions<Left, Right>>,
): ReadableStream<
  Chosen<
    OptionOf<Given, "how", "inner">,
    Pair<LeftKeyOf<Left, Given>, Left, Right>,
    Pair<LeftKeyOf<Left, Given> | null, Left, null>,
    Pair<RightKeyOf<Right, Given> | null, null, Right>
  >
> {
  const given = new Options("intervalJoin", options, [
    ...KEYED_OPTIONS,
    ...BOUNDS_OPTIONS,
    "holidays",
    "how",
    "order",
  ]);
  return runPairing(operator, given, { left, right });
}
