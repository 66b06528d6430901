import * as operator from "../../ops/reconcile.ts";
import { BOUNDS_OPTIONS } from "../../ops/shared/bounds.ts";
import type { Operator } from "../../ops/shared/operator.ts";
import type { PlainRecord } from "../state/plain.ts";
import { Options } from "./options/checks.ts";
import { KEYED_OPTIONS } from "./options/inputs.ts";
import type {
  BoundsOptions,
  EitherKeyOf,
  Exactly,
  FieldName,
  Input,
  KeyedOptions,
  OptionOf,
} from "./options/types.ts";
import { recordOf } from "./pairs.ts";
import type { Results } from "./run/results.ts";
import { runOperator } from "./run/run_operator.ts";
import { shown } from "./wording.ts";

/** The options of `reconcile`. */
export interface ReconcileOptions<Left, Right> extends KeyedOptions<Left, Right>, BoundsOptions {
  /** Which of several partners a record gets. `first` by default, and `best` without a key. */
  match?: "first" | "best";
  /** Fields that must agree in a pair: `"amount"`, or `"currency=ccy"` where the names differ. */
  compare?: FieldName<Left> | readonly FieldName<Left>[];
  /** Compares every top-level member, but for the key and time fields and those in `ignore`. */
  compareAll?: boolean;
  /** The members that `compareAll` passes over. */
  ignore?: FieldName<Left | Right> | readonly FieldName<Left | Right>[];
  /** How far amounts may differ, as an exact decimal. 0 by default. */
  tolerance?: number | string;
}

/** A result of `reconcile`. `ts` is `null` without bounds. */
export type Reconciled<Key, Left, Right, Ts = number | null> =
  | { key: Key; ts: Ts; status: "matched"; left: Left; right: Right }
  | { key: Key; ts: Ts; status: "mismatched"; left: Left; right: Right; differs: string[] }
  | { key: Key | null; ts: Ts; status: "left_only"; left: Left; right: null }
  | { key: Key | null; ts: Ts; status: "right_only"; left: null; right: Right };

/** @internal */
type TimeWith<Bounds> = Bounds extends null ? null : number;

const KNOWN = [
  ...KEYED_OPTIONS,
  ...BOUNDS_OPTIONS,
  "holidays",
  "match",
  "compare",
  "compareAll",
  "ignore",
  "tolerance",
];

/**
 * Pairs records one to one, so that each is in exactly one result.
 *
 * With `between` or `within`, records are taken in time order, and each pairs with the
 * earliest of its key that waits on the other side within the bounds; result times are those of
 * `intervalJoin`. Without bounds no time is needed: the n-th left of a key pairs with its n-th right.
 *
 * `match: "best"` takes the pairs that agree first, and then the closest in time. Without a key only records
 * that agree are pairs. If no record of either input has a field that `compare` names, the stream fails at its end.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { reconcile } from "../../mod.ts";
 *
 * const books = [{ id: "a", amount: 10.5 }, { id: "b", amount: 7 }, { id: "c", amount: 1 }];
 * const bank = [{ id: "a", total: "10.50" }, { id: "b", total: "7.10" }];
 *
 * const results = await Array.fromAsync(reconcile(books, bank, { key: "id", compare: "amount=total" }));
 * assert.deepEqual(results.map(({ status }) => status), ["matched", "mismatched", "left_only"]);
 * ```
 */
export function reconcile<Left, Right, const Given extends ReconcileOptions<Left, Right>>(
  left: Input<Left>,
  right: Input<Right>,
  options: Exactly<Given, ReconcileOptions<Left, Right>>,
): ReadableStream<
  Reconciled<
    EitherKeyOf<Left, Right, Given>,
    Left,
    Right,
    TimeWith<OptionOf<Given, "between", OptionOf<Given, "within", null>>>
  >
> {
  const given = new Options("reconcile", options, KNOWN);
  const spec = operator.read(given);
  return runOperator(given, { left, right }, operator.traits(spec), (context, results) => {
    const instance = operator.create(spec, context, { reconciled: (timed) => sinkOf(results, timed) });
    function refuseIfNothingCompared(): void {
      const unseen = instance.check?.unseen;
      if (unseen === undefined || instance.figures!().pairs === 0) return;
      const names = [...new Set([unseen.left, unseen.right])].map(shown).join(" or ");
      throw given.misuse(
        `no record of either input has the compare field ${names}, so it was never compared`,
      );
    }
    return { ...instance, operator: withEnding(instance.operator, refuseIfNothingCompared) };
  });
}

function sinkOf(results: Results, timed: boolean): operator.ReconcileSink<PlainRecord> {
  return results.sink<operator.ReconcileSink<PlainRecord>>({
    reconciled(ts, status, left, right, differs) {
      const key = (left ?? right!).key.value;
      const result = { key, ts: timed ? ts : null, status, left: recordOf(left), right: recordOf(right) };
      results.add(differs === undefined ? result : { ...result, differs });
    },
  });
}

/** Calls `end` after the last result. */
function withEnding<T>(inner: Operator<T>, end: () => void): Operator<T> {
  return {
    order: inner.order,
    admission: inner.admission,
    *step(feed) {
      yield* inner.step(feed);
      if (feed.watermark === Infinity) end();
    },
  };
}
