import * as operator from "../../ops/asof_join.ts";
import { Options } from "./options/checks.ts";
import { KEYED_OPTIONS } from "./options/inputs.ts";
import type { Duration, Exactly, Input, KeyedOptions, LeftKeyOf, OptionOf } from "./options/types.ts";
import { type Chosen, type Pair, runPairing } from "./pairs.ts";

/** The options of `asofJoin`. */
export interface AsofJoinOptions<Left, Right> extends KeyedOptions<Left, Right> {
  /** Where in time the right record is looked for. `backward` by default. */
  direction?: "backward" | "forward" | "nearest";
  /** Passes over right records at the left one's very time. */
  excludeEqual?: boolean;
  /** How far in time the right record may be. By default, any distance. */
  within?: Duration;
  /** `left` by default. `inner` leaves out the left records that have no partner. */
  how?: "left" | "inner";
}

/**
 * Each left record with the latest right record of its key whose time is not after its own.
 *
 * With `direction` it is the first that is not before it, or the nearer of the two, the earlier on a tie. Of
 * right records at one time the last counts. Without a key, every right record serves all. Results have the left
 * records' times and order.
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
  const given = new Options("asofJoin", options, [
    ...KEYED_OPTIONS,
    "direction",
    "excludeEqual",
    "within",
    "how",
  ]);
  return runPairing(operator, given, { left, right });
}
