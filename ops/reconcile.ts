// Reconcile: pairs records one to one, so that each appears in exactly one result.
//
// A pair has one key and lies within the bounds, which like the results' times are those of the interval join.
// Where a record could have several partners, the rule `first` or `best` chooses. Without a key, only records
// that agree are pairs. Without bounds results have no time, and what is left over is written at the end.

import { parseDecimal } from "../lib/record/decimal.ts";
import { keyIdsFor } from "../lib/record/loose.ts";
import { BestMatch } from "./reconcile/best_match.ts";
import { BetterPartners } from "./reconcile/better_partners.ts";
import { BlankPairs } from "./reconcile/blank_pairs.ts";
import { Tolerance } from "./reconcile/compared_values.ts";
import { Comparer, type Comparison } from "./reconcile/comparer.ts";
import { FirstMatch } from "./reconcile/first_match.ts";
import { OtherMembers } from "./reconcile/other_members.ts";
import { type ReconcileSink, UNBOUNDED } from "./reconcile/pairing.ts";
import type { ResultLayout, ResultReader } from "./reconcile/results.ts";
import type { ReconcileSpec } from "./reconcile/spec.ts";
import { Totals } from "./reconcile/totals.ts";
import { countsBusinessDays, readBounds } from "./shared/bounds.ts";
import type { Context, OperatorInstance, Traits } from "./shared/definition.ts";
import { nearMissesFor } from "./shared/near_misses.ts";
import { writtenKeys } from "./shared/notices.ts";
import type { Options, OptionValue } from "./shared/options.ts";
import { reachesOf } from "./shared/reach.ts";

export type { Comparison, ReconcileSink, ReconcileSpec };
export type { Status } from "./reconcile/tally.ts";

export interface ReconcileSinks<T> {
  reconciled(timed: boolean, layout: ResultLayout<T>): ReconcileSink<T>;
}

export function read(options: Options): ReconcileSpec {
  options.requireWith(["tolerance"], "compare", "compareAll");
  options.requireWith(["ignore"], "compareAll");
  const isKeyed = ["key", "leftKey", "rightKey"].some((name) => options.has(name));
  const match = options.get("match")?.choice(["first", "best"]) ?? (isKeyed ? "first" : "best");
  const compare = options.get("compare")?.list().map(comparisonOf) ?? [];
  const compareAll = options.switched("compareAll") &&
    { ignore: options.get("ignore")?.list().map((field) => field.text()) ?? [] };
  if (!isKeyed && match === "first") {
    throw options.refusal({ kind: "missing", what: "a key", options: ["key"] });
  }
  if (!isKeyed && compare.length === 0 && !compareAll) {
    throw options.refusal({
      kind: "missing",
      what: "a key, or fields that must agree",
      options: ["key", "compare"],
    });
  }
  return {
    kind: "reconcile",
    bounds: readBounds(options),
    compare,
    tolerance: options.get("tolerance")?.decimal() ?? "0",
    check: options.switched("check") ?? false,
    match: match === "best" ? match : undefined,
    compareAll,
  };
}

export function traits({ bounds }: ReconcileSpec): Traits {
  return {
    time: bounds ? "required" : "optional",
    countsAsTime: true,
    pairsRecords: true,
    reach: bounds,
    countsBusinessDays: countsBusinessDays(bounds),
  };
}

export function create<T>(
  spec: ReconcileSpec,
  context: Context<T>,
  sinks: ReconcileSinks<T>,
): OperatorInstance<T, Comparer<T>> {
  const { bounds } = spec;
  const { store, timed, keyed, notice } = context;
  const others = otherMembersOf(spec, context);
  const comparer = comparerOf(spec, context, others);
  const totals = comparer && context.wantsTotals ? new Totals(comparer) : undefined;
  const options = {
    bounds,
    reaches: reachesOf(bounds ?? UNBOUNDED, context),
    timed,
    comparer,
    totals,
    nearMisses: nearMissesFor(context, bounds ?? UNBOUNDED),
  };
  const results = sinks.reconciled(bounds !== undefined, {
    hasPasses: false,
    hasGroups: false,
    reader: comparer && readerOf(comparer),
  });
  const sink = notice && !keyed ? new BlankPairs(results, comparer!, store.records, notice) : results;

  // With neither times nor values to choose by, the two rules give the same pairs.
  const betterPartners = notice && spec.match === undefined && (timed || comparer)
    ? new BetterPartners(
      store,
      options,
      writtenKeys(context.sources, context.field, store.records),
      notice,
    )
    : undefined;
  const operator = spec.match === "best"
    ? new BestMatch({ ...options, keyed }, store, sink)
    : new FirstMatch({ ...options, betterPartners }, store, sink);

  return {
    operator,
    check: comparer,
    kept: { otherMembers: others },
    figures() {
      const { matched, mismatched, left_only, right_only, sums } = operator.state;
      const tally = { matched, mismatched, left_only, right_only };
      return { pairs: matched + mismatched, tally, totals: sums && totals?.list(sums) };
    },
  };
}

function comparerOf<T>(
  { compare, tolerance }: ReconcileSpec,
  { store, field, sources, loose }: Context<T>,
  others: OtherMembers<T> | undefined,
): Comparer<T> | undefined {
  if (compare.length === 0 && others === undefined) return undefined;
  const options = {
    comparisons: compare,
    others,
    tolerance: new Tolerance(parseDecimal(tolerance)!),
    ids: sources.map((source) => keyIdsFor(loose, source)),
  };
  return new Comparer(options, store.records, field);
}

function otherMembersOf<T>(
  { compare, compareAll }: ReconcileSpec,
  { store, field, sources }: Context<T>,
): OtherMembers<T> | undefined {
  if (compareAll === undefined) return undefined;
  const leftOut = [
    ...compareAll.ignore,
    ...compare.flatMap(({ left, right }) => [left, right]),
    ...sources.flatMap(({ key, time }) => time === undefined ? key : [...key, time, ...time.split(",")]),
  ];
  return new OtherMembers(leftOut, store.records, field);
}

function comparisonOf(field: OptionValue): Comparison {
  const wanted = 'a field name, or two as in "currency=ccy"';
  const names = field.text(wanted).split("=");
  if (names.length > 2 || names.includes("")) throw field.outOfRange(wanted);
  return { left: names[0]!, right: names.at(-1)! };
}

function readerOf<T>(comparer: Comparer<T>): ResultReader<T> {
  return {
    read(record) {
      const values: ReturnType<ResultReader<T>["read"]>["values"] = [];
      comparer.forEachValue(record, (_, slot, column, json) => {
        values.push({ slot, field: column.field, json, amount: column.amount(record, json) });
      });
      return { values, codes: "" };
    },
    currenciesOf: () => [undefined, undefined],
  };
}
