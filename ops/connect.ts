// Connect: two inputs of different shapes as one stream, in the order that union gives, with a mapping for each
// side. With a process module it is the operator of process.ts instead.

import { type ProcessSpec, read as readProcess, traits as processTraits } from "./process.ts";
import type { Context, OperatorInstance, Traits } from "./shared/definition.ts";
import type { RecordSink } from "./shared/operator.ts";
import type { Options } from "./shared/options.ts";
import { Union } from "./union.ts";

/** Code that gives one result or, if `flat`, one per element. */
export interface Mapping<Code> {
  expression: Code;
  flat: boolean;
}

export interface ConnectSpec<Code> {
  kind: "connect";
  left?: Mapping<Code>;
  right?: Mapping<Code>;
}

export interface ConnectSinks<T, Code> {
  sides(mappings: ConnectSpec<Code>): RecordSink<T>;
}

export function read<Code, Target>(
  options: Options<Code, Target>,
): ConnectSpec<Code> | ProcessSpec<Code, Target> {
  options.refuseWith("process", "leftMap", "rightMap", "leftFlatMap", "rightFlatMap");
  options.requireWith(["side", "broadcast", "preload"], "process");
  options.refuseWith("preload", "rightTime", "rightOutOfOrderness");
  if (options.has("process")) return readProcess(options, "process");
  return { kind: "connect", left: mappingOf(options, "left"), right: mappingOf(options, "right") };
}

export function traits(spec: ConnectSpec<unknown> | ProcessSpec<unknown, unknown>): Traits {
  if (spec.kind === "process") return processTraits(spec, 2);
  return { time: "optional", order: "changes results", passesRecords: true };
}

export function create<T, Code>(
  spec: ConnectSpec<Code>,
  { timed, order }: Context<T>,
  sinks: ConnectSinks<T, Code>,
): OperatorInstance<T, never> {
  return { operator: new Union(timed ? order : "arrival", sinks.sides(spec)) };
}

function mappingOf<Code>(options: Options<Code>, side: "left" | "right"): Mapping<Code> | undefined {
  options.refuseWith(`${side}Map`, `${side}FlatMap`);
  const flat = options.has(`${side}FlatMap`);
  const expression = options.code(flat ? `${side}FlatMap` : `${side}Map`);
  return expression === undefined ? undefined : { expression, flat };
}
