import * as operator from "../../ops/process.ts";
import type { ProcessFunction } from "../../ops/shared/process_types.ts";
import { messageOf } from "../errors.ts";
import type { PlainRecord } from "../state/plain.ts";
import { Argument, Options } from "./options/checks.ts";
import { INPUT_OPTIONS, KEY_OPTIONS } from "./options/inputs.ts";
import type { ComparisonOptions, Input, InputOptions, Key, Late, OrderOptions } from "./options/types.ts";
import type { Results } from "./run/results.ts";
import { runOperator } from "./run/run_operator.ts";
import { shown } from "./wording.ts";

/** A method's parameter may be declared narrower than `unknown`, where a function's may not. */
type SideOutput = { take(value: unknown): unknown }["take"];

/** @internal */
export interface SideOutputOptions {
  /** A callback for each name that the module gives to `ctx.side`. A promise that one gives is awaited. */
  side?: Record<string, SideOutput>;
}

/** The options of `process`. */
export interface ProcessFunctionOptions<T, State = unknown, Result = unknown>
  extends InputOptions<T>, ComparisonOptions, OrderOptions, SideOutputOptions {
  /** The functions that are called for each record and timer. */
  module: ProcessFunction<T, State, Result>;
  /** Without it, all records share one state. */
  key?: Key<T>;
  /** Takes the late records. A promise that it gives is awaited. */
  onLate?: (late: Late<T>) => unknown;
}

const KNOWN = ["module", "side", "order", ...KEY_OPTIONS, ...INPUT_OPTIONS];

/**
 * Runs a process module over one input, as Flink runs a `ProcessFunction`, and gives what it emits.
 *
 * Each key has a state and timers of its own. Time is used only if `time` is given, and calls then come in time
 * order. All timers fire by the end of the input.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { process, type ProcessFunction } from "../../mod.ts";
 *
 * type Reading = { sensor: string; celsius: number };
 * const changes: ProcessFunction<Reading, number, Reading> = {
 *   record(reading, ctx) {
 *     if (reading.celsius !== ctx.state) ctx.emit(reading);
 *     ctx.state = reading.celsius;
 *   },
 * };
 *
 * const readings = [20, 20, 21].map((celsius) => ({ sensor: "a", celsius }));
 * const changed = await Array.fromAsync(process(readings, { key: "sensor", module: changes }));
 * assert.deepEqual(changed, [readings[0], readings[2]]);
 * ```
 */
export function process<T, State, Result>(
  input: Input<T>,
  options: ProcessFunctionOptions<T, State, Result>,
): ReadableStream<Result> {
  const given = new Options("process", options, KNOWN);
  return runProcess(given, operator.read(given), [new Argument("process", "input", input)]);
}

type Spec = operator.ProcessSpec<Argument, Argument>;

/** `connect` runs its module through this too. */
export function runProcess<Result>(
  options: Options,
  spec: Spec,
  inputs: [Argument] | { left: unknown; right: unknown },
): ReadableStream<Result> {
  const labels = Array.isArray(inputs) ? [inputs[0].name] : Object.keys(inputs);
  const module = moduleOf(spec.module, labels.length);
  return runOperator(
    options,
    inputs,
    operator.traits(spec, labels.length),
    (context, results) =>
      operator.create(spec, context, {
        host: () => ({ module, host: hostOf(options.caller, spec, labels, results) }),
      }),
  );
}

function moduleOf(given: Argument, inputs: number): operator.AnyModule {
  const names = operator.recordFunctions(inputs);
  const wanted = `an object with any of the functions ${names.join(", ")} and timer`;
  const module = given.object(wanted);
  for (const name of [...names, "timer"]) {
    if (module[name] !== undefined) given.part(name, module[name]).callback();
  }
  if (operator.isModuleFor(inputs, module)) return module;
  throw given.wrong(wanted);
}

function hostOf(
  caller: string,
  spec: Spec,
  labels: string[],
  results: Results,
): operator.ProcessHost<PlainRecord> {
  const sides = new Map(spec.sides.map(({ name, to }) => [name, to.callback()]));
  return results.sink<operator.ProcessHost<PlainRecord>>({
    valueOf: ({ value }) => value,
    keyOf: ({ key }) => key.value,
    emit: (_ts, value) => results.addIfDefined(value),
    side(name, value) {
      const callback = sides.get(name);
      if (callback === undefined) {
        throw new RangeError(`there is no side output ${shown(name)}; give it a function in the side option`);
      }
      if (value !== undefined) results.divert(callback, value);
    },
    failure(thrown, call) {
      const place = "record" in call
        ? `record ${call.record.ordinal} of ${labels[call.record.input]}`
        : `the timer at ${call.timer.ts} of key ${shown(call.timer.slot.key)}`;
      const message = `${caller}: the process module failed on ${place}: ${messageOf(thrown)}`;
      return new Error(message, { cause: thrown });
    },
  });
}
