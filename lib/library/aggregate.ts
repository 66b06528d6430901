import * as operator from "../../ops/aggregate.ts";
import { FIELD_MEASURES, type Measure } from "../../ops/aggregate/measures.ts";
import { WINDOW_OPTIONS } from "../../ops/shared/windows.ts";
import { plainGroupHost } from "./groups.ts";
import { Argument, Options } from "./options/checks.ts";
import { INPUT_OPTIONS, KEY_OPTIONS } from "./options/inputs.ts";
import type {
  ComparisonOptions,
  Exactly,
  FieldName,
  Input,
  InputOptions,
  Key,
  KeyOf,
  Late,
  OptionOf,
  WindowOptions,
} from "./options/types.ts";
import { runOperator } from "./run/run_operator.ts";

/** @internal */
type FieldNames<T> = FieldName<T> | readonly FieldName<T>[];

/** @internal */
type Percents<T> = `${string}:${FieldName<T>}`;

/** The options of `aggregate`. */
export interface AggregateOptions<T> extends InputOptions<T>, ComparisonOptions, WindowOptions {
  /** Without it, all records are taken together under `null`. */
  key?: Key<T>;
  /** Gives `count`. It is the default where no other figure is asked for. */
  count?: boolean;
  /** Gives `sum_FIELD`. */
  sum?: FieldNames<T>;
  /** Gives `min_FIELD`. For ISO times, that is the string of the earliest. */
  min?: FieldNames<T>;
  /** Gives `max_FIELD`. For ISO times, that is the string of the latest. */
  max?: FieldNames<T>;
  /** Gives `mean_FIELD`. */
  mean?: FieldNames<T>;
  /** Gives `distinct_FIELD`, the number of different values. */
  distinct?: FieldNames<T>;
  /** As in `"50,95,99.9:ms"`, which gives `p50_ms` and so on: the least value with that share at or below it. */
  percentile?: Percents<T> | readonly Percents<T>[];
  /** Without a window: one result per key at the end, instead of one after each record. */
  final?: boolean;
  /** Takes the late records. A promise that it gives is awaited. */
  onLate?: (late: Late<T>) => unknown;
}

type Kind = Exclude<Measure["kind"], "count">;

type NamesIn<Fields> = (Fields extends readonly (infer Name)[] ? Name : Fields) & string;

type FigureNames<Given, Of extends Kind> = Of extends keyof Given ? `${Of}_${NamesIn<Given[Of]>}` : never;

type Split<List> = List extends `${infer First},${infer Rest}` ? First | Split<Rest> : List & string;

type PercentileNames<Option> = Option extends `${infer List}:${infer Field}` ? `p${Split<List>}_${Field}`
  : never;

type Stamp<Given> = [keyof Given & ("window" | "session")] extends [never]
  ? "time" extends keyof Given ? { ts: number } : unknown
  : { ts: number; start: number; end: number };

type Count<Given> = Given extends { count: true } ? { count: number }
  : [keyof Given & Kind] extends [never] ? { count: number }
  : "count" extends keyof Given ? { count?: number }
  : unknown;

type Flat<T> = { [Name in keyof T]: T[Name] };

/** @internal */
type Aggregated<T, Given> = Flat<
  & { key: KeyOf<T, OptionOf<Given, "key", null>> | null }
  & Stamp<Given>
  & Count<Given>
  & Record<FigureNames<Given, "sum" | "mean" | "min" | "max">, number | null>
  & Record<PercentileNames<NamesIn<OptionOf<Given, "percentile", never>>>, number | null>
  & Record<FigureNames<Given, "distinct">, number>
>;

const KNOWN = [...KEY_OPTIONS, "count", ...FIELD_MEASURES, "final", ...WINDOW_OPTIONS, ...INPUT_OPTIONS];

/**
 * Counts and measures the records of each key: after each record, at the end with `final`, or per window.
 *
 * Figures are worked out in exact decimals, from numbers, BigInts and numeric strings, and rounded to a
 * `number` once. Missing and null values are passed over, and a figure without any value is `null`. Time is
 * used under a window, or where `time` is given. No record is kept once it has been added.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { aggregate } from "../../mod.ts";
 *
 * const sales = [{ shop: "a", amount: 0.1, ts: 1000 }, { shop: "a", amount: 0.2, ts: 2000 }];
 *
 * const perMinute = aggregate(sales, { key: "shop", window: "1m", count: true, sum: "amount" });
 * assert.deepEqual(await Array.fromAsync(perMinute), [
 *   { key: "a", ts: 59_999, start: 0, end: 60_000, count: 2, sum_amount: 0.3 },
 * ]);
 * ```
 */
export function aggregate<T, const Given extends AggregateOptions<T>>(
  input: Input<T>,
  options: Exactly<Given, AggregateOptions<T>>,
): ReadableStream<Aggregated<T, Given>>;
/** The running count of all records. */
export function aggregate(input: Input<unknown>): ReadableStream<{ key: null; count: number }>;
export function aggregate(input: unknown, options: unknown = {}): ReadableStream<unknown> {
  const given = new Options("aggregate", options, KNOWN);
  const inputs = [new Argument("aggregate", "input", input)];
  const spec = operator.read(given);
  return runOperator(
    given,
    inputs,
    operator.traits(spec),
    (context, results) =>
      operator.create(spec, context, { groupHost: () => plainGroupHost("aggregate", results) }),
  );
}
