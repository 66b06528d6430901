import type { RecordSink } from "../../ops/shared/operator.ts";
import * as operator from "../../ops/union.ts";
import type { PlainRecord } from "../state/plain.ts";
import { Argument, Options } from "./options/checks.ts";
import { INPUT_OPTIONS } from "./options/inputs.ts";
import type { Input, InputOptions, Late, OrderOptions, PreparationOptions } from "./options/types.ts";
import { runOperator } from "./run/run_operator.ts";

/** @internal */
type RecordOf<Given> = Given extends Input<infer T> ? T : never;

/**
 * One value for all inputs, or a list with one for each.
 * @internal
 */
type PerInput<Options> = { [Name in keyof Options]: Options[Name] | readonly NonNullable<Options[Name]>[] };

/** The options of `union`. Without `time`, time is not used. */
export interface UnionOptions<T>
  extends PerInput<Omit<InputOptions<T>, "filter" | "set">>, PreparationOptions<T>, OrderOptions {
  /** Hears of late records, which are among the results all the same. */
  onLate?: (late: Late<T>) => unknown;
}

/**
 * Every record of every input, once.
 *
 * Without `time`, each input keeps its order: arrays come first, one after another, and the other inputs
 * interleave as they come. With `time` the records are merged into time order; ties go by input, then by
 * place. A late record is never dropped: it is placed just past its input's watermark.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { union } from "../../mod.ts";
 *
 * const cars = [{ ts: 1, kind: "car" }, { ts: 3, kind: "car" }];
 * const bikes = [{ ts: 2, kind: "bike" }];
 *
 * const traffic = await Array.fromAsync(union([cars, bikes], { time: "ts" }));
 * assert.deepEqual(traffic.map(({ kind }) => kind), ["car", "bike", "car"]);
 * ```
 */
export function union<Inputs extends readonly Input<unknown>[]>(
  inputs: Inputs,
  options: UnionOptions<RecordOf<Inputs[number]>> = {},
): ReadableStream<RecordOf<Inputs[number]>> {
  const all = new Argument("union", "inputs", inputs);
  if (!Array.isArray(inputs)) throw all.wrong("an array of inputs");
  const given = new Options("union", options, [...INPUT_OPTIONS, "order"]);
  const each = inputs.map((input, index) => all.part(index, input));
  return runOperator(given, each, operator.traits(), (context, results) => {
    const sink = results.sink<RecordSink<PlainRecord>>({ record: (_, { value }) => results.add(value) });
    return operator.create(operator.read(given), context, { records: () => sink });
  });
}
