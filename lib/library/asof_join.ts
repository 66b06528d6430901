import { AsofJoin } from "../../ops/asof_join.ts";
import { Options } from "./options/checks.ts";
import { areKeyed, KEYED_OPTIONS, planSides } from "./options/inputs.ts";
import type { Duration, Exactly, Input, KeyedOptions, LeftKeyOf, OptionOf } from "./options/types.ts";
import { type Chosen, type Pair, pairSink } from "./pairs.ts";
import { run } from "./run/run.ts";

export interface AsofJoinOptions<Left, Right> extends KeyedOptions<Left, Right> {
  /** How old the right record may be. By default, any age. */
  within?: Duration;
  /** `left` by default. `inner` leaves out the left records that have no partner. */
  how?: "left" | "inner";
}

/**
 * Each left record with the latest right record of its key whose time is not after its own.
 *
 * Of right records at one time the last counts. Without a key, the latest right record serves all. A result
 * has the left record's time. One right record is held per key.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { asofJoin } from "../../mod.ts";
 *
 * const sales = [{ currency: "EUR", amount: 10, ts: 5000 }];
 * const rates = [{ currency: "EUR", rate: 2, ts: 1000 }, { currency: "EUR", rate: 3, ts: 6000 }];
 *
 * const priced = await Array.fromAsync(asofJoin(sales, rates, { key: "currency", how: "inner" }));
 * assert.deepEqual(priced.map(({ left, right }) => left.amount * right.rate), [20]);
 * ```
 */
export function asofJoin<Left, Right, const Given extends AsofJoinOptions<Left, Right>>(
  left: Input<Left>,
  right: Input<Right>,
  options: Exactly<Given, AsofJoinOptions<Left, Right>>,
): ReadableStream<
  Chosen<
    OptionOf<Given, "how", "left">,
    Pair<LeftKeyOf<Left, Given>, Left, Right>,
    Pair<LeftKeyOf<Left, Given> | null, Left, null>,
    never
  >
>;
/** Each left record with the latest right record, if there is one, by their fields `ts`. */
export function asofJoin<Left, Right>(
  left: Input<Left>,
  right: Input<Right>,
): ReadableStream<Pair<null, Left, Right | null>>;
export function asofJoin(left: unknown, right: unknown, options: unknown = {}): ReadableStream<unknown> {
  const given = new Options("asofJoin", options, [...KEYED_OPTIONS, "within", "how"]);
  const plans = planSides(given, left, right, "default");
  const settings = {
    within: given.get("within")?.duration(0) ?? Infinity,
    how: given.get("how")?.choice(["left", "inner"]) ?? "left",
    keyed: areKeyed(given, plans),
  };
  return run(given, plans, (results, store) => new AsofJoin(settings, store, pairSink(results)));
}
