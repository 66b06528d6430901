import { Comparer } from "../../ops/shared/compare.ts";
import { Reconcile, type ReconcileSink } from "../../ops/reconcile.ts";
import type { Comparison } from "../job.ts";
import { type Decimal, parseDecimal } from "../record/decimal.ts";
import { BOUNDS_OPTIONS, boundsOf } from "./options/bounds.ts";
import { type Argument, Options } from "./options/checks.ts";
import { KEYED_OPTIONS, planKeyedSides } from "./options/inputs.ts";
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
import { run } from "./run/run.ts";
import { jsonAt } from "./values/json.ts";
import type { ValueItem } from "./values/value_item.ts";

export interface ReconcileOptions<Left, Right> extends KeyedOptions<Left, Right>, BoundsOptions {
  /** Fields that must agree in a pair: `"amount"`, or `"currency=ccy"` where the names differ. */
  compare?: FieldName<Left> | readonly FieldName<Left>[];
  /** How far numbers and numeric strings may differ, as an exact decimal. 0 by default. */
  tolerance?: number | string;
}

/** A result of `reconcile`. `ts` is `null` without bounds. */
export type Reconciled<Key, Left, Right, Ts = number | null> =
  | { key: Key; ts: Ts; status: "matched"; left: Left; right: Right }
  | { key: Key; ts: Ts; status: "mismatched"; left: Left; right: Right; differs: string[] }
  | { key: Key | null; ts: Ts; status: "left_only"; left: Left; right: null }
  | { key: Key | null; ts: Ts; status: "right_only"; left: null; right: Right };

type TimeWith<Bounds> = Bounds extends null ? null : number;

const KNOWN = [...KEYED_OPTIONS, ...BOUNDS_OPTIONS, "compare", "tolerance"];

/**
 * Pairs records one to one, so that each is in exactly one result.
 *
 * It needs a key. With `between` or `within`, records are taken in time order, and each pairs with the
 * earliest of its key that waits on the other side within the bounds; result times are those of
 * `intervalJoin`. Without bounds no time is needed: the n-th left of a key pairs with its n-th right.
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
  given.requireWith(["tolerance"], "compare");
  const bounds = boundsOf(given);
  const comparisons = given.get("compare")?.list().map(comparisonOf) ?? [];
  const comparer = new Comparer<ValueItem>(comparisons, toleranceOf(given.get("tolerance")), jsonAt);
  const plans = planKeyedSides(given, left, right, bounds === undefined ? "if named" : "default");
  for (const plan of plans) {
    plan.times ??= "count";
    plan.check = (item) => comparer.check(item);
  }

  return run(given, plans, (results, store) => {
    const sink = results.sink<ReconcileSink<ValueItem>>({
      reconciled(time, status, left, right, differs) {
        const key = (left ?? right!).key.value;
        const ts = bounds === undefined ? null : time;
        const result = { key, ts, status, left: recordOf(left), right: recordOf(right) };
        results.add(differs === undefined ? result : { ...result, differs });
      },
    });
    return new Reconcile({ bounds, compare: comparer.differences }, store, sink);
  });
}

function comparisonOf(field: Argument): Comparison {
  const wanted = 'a field name, or two as in "currency=ccy"';
  const names = field.text(wanted).split("=");
  if (names.length > 2 || names.includes("")) throw field.wrong(wanted, RangeError);
  return { left: names[0]!, right: names.at(-1)! };
}

function toleranceOf(tolerance: Argument | undefined): Decimal {
  if (tolerance === undefined) return { units: 0n, scale: 0 };
  const wanted = "a decimal that is not negative, such as 0.01";
  const decimal = parseDecimal(
    typeof tolerance.value === "number" ? String(tolerance.value) : tolerance.text(wanted),
  );
  if (decimal === undefined || decimal.units < 0n) throw tolerance.wrong(wanted, RangeError);
  return decimal;
}
