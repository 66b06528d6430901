// Reconcile: matches the records of two inputs, so that each appears in exactly one result.
//
// A pair has one key and lies within the bounds, which like the results' times are those of the interval join.
// Where a record could have several partners, a rule chooses: reconcile/rules has one in each file. Without a key,
// only records that agree are pairs. Without bounds results have no time, and what is left over is written at the end.
// Each further pass, with a key, bounds and a rule of its own, takes what those before it have left.

import { looseName } from "../lib/record/field.ts";
import { type MemberReader, TextMembers } from "../lib/record/member_reader.ts";
import { ComparedFields } from "./reconcile/compare/compared_fields.ts";
import { DateOrders } from "./reconcile/compare/date_orders.ts";
import { OtherMembers } from "./reconcile/compare/other_members.ts";
import { CurrencyFields } from "./reconcile/currency_fields.ts";
import { Passes } from "./reconcile/passes.ts";
import type { ReconcileSink, ResultLayout } from "./reconcile/results.ts";
import { type Comparison, type Pass, passesOf, type ReconcileSpec } from "./reconcile/spec.ts";
import { Tallier } from "./reconcile/tallier.ts";
import { Totals } from "./reconcile/totals.ts";
import { countsBusinessDays } from "./shared/bounds.ts";
import type { Context, OperatorInstance, Traits } from "./shared/definition.ts";

export { read } from "./reconcile/options.ts";
export type { Comparison, ReconcileSink, ReconcileSpec };
export type { Status } from "./reconcile/tally.ts";

export interface ReconcileSinks<T> {
  reconciled(timed: boolean, layout: ResultLayout<T>): ReconcileSink<T>;
}

export function traits(spec: ReconcileSpec): Traits {
  const all = [spec, ...spec.laterPasses ?? []].map(({ bounds }) => bounds);
  const widest = all.reduce((a, b) =>
    a && b && { lower: Math.min(a.lower, b.lower), upper: Math.max(a.upper, b.upper) }
  );
  return {
    time: all.some(Boolean) ? "required" : "optional",
    countsAsTime: true,
    pairsRecords: true,
    reach: widest,
    countsBusinessDays: all.some(countsBusinessDays),
  };
}

export function create<T>(
  spec: ReconcileSpec,
  context: Context<T>,
  sinks: ReconcileSinks<T>,
): OperatorInstance<T, ComparedFields<T>> {
  const { store: { records }, field, sources, keyed, loose } = context;
  const passes = passesOf(spec, { inputs: keyed ? sources : [{}], loose });
  const readers = sources.map(() => context.members?.() ?? new TextMembers(field(".")));
  const otherMembers = spec.compareAll &&
    new OtherMembers(leftOut(spec, passes, context), readers, records, field);
  const dateOrders = passes.some(({ loose }) => loose) ? new DateOrders(records) : undefined;
  const fields = new ComparedFields(spec, { others: otherMembers, dateOrders, readers }, records, field);
  const currencyFields = currencyFieldsOf(spec, readers);
  const totals = fields.comparesAny && context.wantsTotals
    ? new Totals(fields, currencyFields, records)
    : undefined;
  const sink = sinks.reconciled(passes.every(({ bounds }) => bounds), {
    hasPasses: passes.length > 1,
    hasGroups: passes.some(({ many }) => many),
    reader: totals,
  });
  const tallier = new Tallier(passes, fields, totals, context, sink);
  const operator = new Passes(passes, fields, context, tallier);

  return {
    operator,
    check: fields.comparesAny || fields.columns.length > 0 ? fields : undefined,
    kept: {
      otherMembers,
      dateOrders,
      leftCurrencyFields: currencyFields[0],
      rightCurrencyFields: currencyFields[1],
      ...operator.kept,
    },
    figures: () => tallier.figures(),
  };
}

/** What `compareAll` passes over in every pass. */
function leftOut<T>(
  { compare, compareAll }: ReconcileSpec,
  passes: Pass[],
  { sources }: Context<T>,
): string[] {
  const keys = passes.map(({ keys = [] }) => new Set(keys.flat().map(looseName)));
  return [
    ...compareAll!.ignore,
    ...compare.flatMap(({ left, right }) => [left, right]),
    ...keys.reduce((shared, own) => shared.intersection(own)),
    ...sources.flatMap(({ time }) => time === undefined ? [] : [time, ...time.split(",")]),
  ];
}

/** By input, where the user has named no field. */
function currencyFieldsOf<T>(
  { compare, currency }: ReconcileSpec,
  readers: MemberReader<T>[],
): (CurrencyFields<T> | undefined)[] {
  return (["left", "right"] as const).map((side, input) =>
    currency?.[input] ? undefined : new CurrencyFields(readers[input]!, compare.map((names) => names[side]))
  );
}
