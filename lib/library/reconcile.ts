import * as operator from "../../ops/reconcile.ts";
import type { ResultLayout } from "../../ops/reconcile/results.ts";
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

/** @internal */
export interface PassRules<Left> {
  /** Which of several partners a record gets. `first` by default, and `best` without a key or with `similar`. */
  match?: "first" | "best";
  /** How far amounts may differ: an exact decimal, `"3%"` of the left one, or `"amount=0.01,fee=3%"`. 0 by default. */
  tolerance?: number | string;
  /** Of records that agree, those go first whose texts in this field are more alike: `"name"`, or `"payee=name"`. */
  similar?: FieldName<Left>;
  /** Pairs only records that are each other's only candidate. */
  unique?: boolean;
  /** Several records of this side may settle one of the other, by the sum of the first compared field. */
  many?: "left" | "right";
}

/** @internal */
export interface LaterPass<Left, Right> extends PassRules<Left>, Omit<BoundsOptions, "holidays"> {
  /** The key's fields. `set` makes one from a function. */
  key?: FieldName<Left | Right> | readonly FieldName<Left | Right>[];
  /** In the place of `key`, for the left input. */
  leftKey?: FieldName<Left> | readonly FieldName<Left>[];
  /** In the place of `key`, for the right input. */
  rightKey?: FieldName<Right> | readonly FieldName<Right>[];
  /** Compares keys and values as a person would. */
  loose?: boolean;
}

/** The options of `reconcile`. */
export interface ReconcileOptions<Left, Right>
  extends KeyedOptions<Left, Right>, BoundsOptions, PassRules<Left> {
  /** Fields that must agree in a pair: `"amount"`, or `"currency=ccy"` where the names differ. */
  compare?: FieldName<Left> | readonly FieldName<Left>[];
  /** Compares every top-level member, but for the key and time fields and those in `ignore`. */
  compareAll?: boolean;
  /** The members that `compareAll` passes over. */
  ignore?: FieldName<Left | Right> | readonly FieldName<Left | Right>[];
  /** The compared fields that are text, and agree only as keys do. */
  exact?: FieldName<Left | Right> | readonly FieldName<Left | Right>[];
  /** The field that names the currency of a record's amounts. */
  currency?: FieldName<Left | Right>;
  /** In the place of `currency`, for the left input. */
  leftCurrency?: FieldName<Left>;
  /** In the place of `currency`, for the right input. */
  rightCurrency?: FieldName<Right>;
  /** Further passes, each over what those before it have left unmatched. They inherit none of the options they have. */
  then?: readonly LaterPass<Left, Right>[];
}

/** A result of `reconcile`. `ts` is `null` without bounds. */
export type Reconciled<Key, Left, Right, Ts = number | null> =
  | { key: Key; ts: Ts; status: "matched"; left: Left; right: Right }
  | { key: Key; ts: Ts; status: "mismatched"; left: Left; right: Right; differs: string[] }
  | { key: Key | null; ts: Ts; status: "left_only"; left: Left; right: null }
  | { key: Key | null; ts: Ts; status: "right_only"; left: null; right: Right };

/** @internal */
type TimeWith<Bounds> = Bounds extends null ? null : number;

/**
 * A result of a run with passes or groups. All but the first of a group's results lack its single record.
 * @internal
 */
type InPasses<Left, Right> =
  & {
    key: unknown;
    ts: number | null;
    pass?: number | null;
    group?: number | null;
  }
  & (
    | { status: "matched"; left: Left | null; right: Right | null }
    | { status: "mismatched"; left: Left | null; right: Right | null; differs: string[] }
    | { status: "left_only"; left: Left; right: null }
    | { status: "right_only"; left: null; right: Right }
  );

const KNOWN = [
  ...KEYED_OPTIONS,
  ...BOUNDS_OPTIONS,
  "holidays",
  "match",
  "compare",
  "compareAll",
  "ignore",
  "tolerance",
  "exact",
  "currency",
  "leftCurrency",
  "rightCurrency",
  "similar",
  "unique",
  "many",
  "then",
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
 * With `then` each result has the `pass` that matched it, and with `many` the number of its `group`.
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
  Given extends { then: object } | { many: string } ? InPasses<Left, Right> : Reconciled<
    EitherKeyOf<Left, Right, Given>,
    Left,
    Right,
    TimeWith<OptionOf<Given, "between", OptionOf<Given, "within", null>>>
  >
> {
  const given = new Options("reconcile", options, KNOWN);
  const spec = operator.read(given);
  return runOperator(given, { left, right }, operator.traits(spec), (context, results) => {
    const instance = operator.create(spec, context, {
      reconciled: (timed, layout) => sinkOf(results, timed, layout),
    });
    function refuseUnseenFields(): void {
      const { unseen, columns = [] } = instance.check ?? {};
      const { pairs, tally } = instance.figures!();
      const hasRecords = [tally!.left_only, tally!.right_only].map((open) => pairs! + open > 0);
      // After the compared fields come the keys, texts and currencies that decide who gets whom.
      const missing = columns.slice(2 * spec.compare.length).find(({ input, state }) =>
        hasRecords[input] && !state.seen
      );
      if (missing) {
        throw given.misuse(
          `no record of the ${missing.input ? "right" : "left"} input has the field ${shown(missing.field)}`,
        );
      }
      if (unseen === undefined || pairs === 0) return;
      const names = [...new Set([unseen.left, unseen.right])].map(shown).join(" or ");
      throw given.misuse(
        `no record of either input has the compare field ${names}, so it was never compared`,
      );
    }
    return { ...instance, operator: withEnding(instance.operator, refuseUnseenFields) };
  });
}

function sinkOf(
  results: Results,
  timed: boolean,
  { hasPasses, hasGroups }: ResultLayout<PlainRecord>,
): operator.ReconcileSink<PlainRecord> {
  return results.sink<operator.ReconcileSink<PlainRecord>>({
    reconciled(ts, status, left, right, differs, match) {
      const key = (left ?? right!).key.value;
      const result: Record<string, unknown> = { key, ts: timed ? ts : null, status };
      if (hasPasses) result.pass = match?.pass ?? null;
      if (hasGroups) result.group = match?.group || null;
      result.left = recordOf(left);
      result.right = recordOf(right);
      if (differs !== undefined) result.differs = [...differs];
      results.add(result);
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
