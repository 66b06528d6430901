import { WINDOW_OPTIONS } from "../../ops/shared/windows.ts";
import * as operator from "../../ops/top.ts";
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

/** The options of `top`. */
export interface TopOptions<T> extends InputOptions<T>, ComparisonOptions, WindowOptions {
  /** Without it, all records are taken together under `null`. */
  key?: Key<T>;
  /** The amount or ISO time to rank by. Without it, records rank by their time, or else by their order. */
  by?: FieldName<T>;
  /** Ranks the smallest first. */
  least?: boolean;
  /** How many records to give for each key and window. The default is 1. */
  limit?: number;
  /** Takes the late records. A promise that it gives is awaited. */
  onLate?: (late: Late<T>) => unknown;
}

/** @internal */
type Ranked<T, Given> =
  & { key: KeyOf<T, OptionOf<Given, "key", null>> | null; rank: number; record: T }
  & ([keyof Given & ("window" | "session")] extends [never] ? unknown
    : { ts: number; start: number; end: number });

const KNOWN = [...KEY_OPTIONS, "by", "least", "limit", ...WINDOW_OPTIONS, ...INPUT_OPTIONS];

/**
 * The records with the greatest `by` of each key: per window, or at the end.
 *
 * Without `by` they are the latest, and with `least` the first. Ties go to the earlier record, but for the latest.
 * A record without a value in `by` is passed over. Time is used under a window, or where `time` is given.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { top } from "../../mod.ts";
 *
 * const sales = [{ shop: "a", amount: 5 }, { shop: "a", amount: 9 }, { shop: "a", amount: 7 }];
 *
 * assert.deepEqual(await Array.fromAsync(top(sales, { key: "shop", by: "amount", limit: 2 })), [
 *   { key: "a", rank: 1, record: sales[1] },
 *   { key: "a", rank: 2, record: sales[2] },
 * ]);
 * ```
 */
export function top<T, const Given extends TopOptions<T>>(
  input: Input<T>,
  options: Exactly<Given, TopOptions<T>>,
): ReadableStream<Ranked<T, Given>>;
/** The last record. */
export function top<T>(input: Input<T>): ReadableStream<{ key: null; rank: number; record: T }>;
export function top(input: unknown, options: unknown = {}): ReadableStream<unknown> {
  const given = new Options("top", options, KNOWN);
  const spec = operator.read(given);
  return runOperator(
    given,
    [new Argument("top", "input", input)],
    operator.traits(spec),
    (context, results) => operator.create(spec, context, { groupHost: () => plainGroupHost("top", results) }),
  );
}
