// Turns the named inputs and the per-input flags into the inputs of a job.

import type { Traits } from "../../ops/shared/definition.ts";
import { checkKeys } from "../../ops/shared/keys.ts";
import { messageOf, UsageError } from "../errors.ts";
import { declaredFormat, refuseUnusedOptions, unusedOptions } from "../formats/declared_format.ts";
import type { Format, InputSpec, Preparation, SourceAddress } from "../job.ts";
import type { TimeUnit } from "../time/duration.ts";
import { type Arguments, type Reader, readValue } from "./arguments.ts";
import type { FlagOptions } from "./flag_options.ts";
import * as values from "./values.ts";

const SIDES = ["left", "right"];

export function inputsOf(
  args: Arguments,
  options: FlagOptions,
  traits: Traits,
  readSource: Reader<SourceAddress>,
): InputSpec[] {
  const typed = namedInputs(args);
  const sources = sourcesOf(args, typed, readSource);
  const names = args.read("names", values.list) ?? typed;
  if (names.length !== typed.length) {
    throw new UsageError(
      `--names has ${names.length} for ${inputCount(typed.length)}; give one name for each`,
    );
  }
  const timed = traits.time === "required" ||
    ["time", "left-time", "right-time"].some((name) => args.has(name));
  // inspect guesses the time field.
  if (!timed && args.command.name !== "inspect") refuseTimeFlags(args, traits);
  if (traits.needsEnd) refuseEndless(args, sources, names);

  const members = sources.map((source, index) => ({ name: names[index]!, source }));
  const isOneInput = args.command.inputs === 1 && members.length > 1;
  const named: Pick<InputSpec, "name" | "source">[] = isOneInput
    ? [{ name: `${names[0]} and ${names.length - 1} more`, source: { kind: "parts", members } }]
    : members;
  const inputs = named.map(({ name, source }, index): InputSpec => {
    const side = args.command.inputs === 2 ? SIDES[index] : undefined;
    const readSided = <T>(name: string, reader: Reader<T>) =>
      side === undefined ? undefined : args.read(`${side}-${name}`, reader);
    const read = <T>(name: string, reader: Reader<T>) => {
      const plain = readPlain(args, name, index, named.length, reader);
      return readSided(name, reader) ?? plain;
    };
    return {
      name,
      source,
      key: args.command.name === "split" ? args.read("by", (field) => [field]) : read("key", values.list),
      time: timed ? read("time", String) ?? args.readOrDefault("time", String) : undefined,
      // These two have been checked against their flags' choices.
      timeUnit: read("time-unit", (text) => text as TimeUnit),
      format: read("format", (text) => text as Format),
      timeFormat: read("time-format", String),
      outOfOrderness: read("out-of-orderness", (text) => text === "all" ? Infinity : values.duration(text)),
      columns: read("columns", values.distinctList),
      delimiter: read("delimiter", values.delimiter),
      encoding: read("encoding", values.encoding),
      headerLine: read("header-line", values.countFromZero),
      skipFooter: read("skip-footer", values.countFromZero),
      decimalMark: read("decimal-mark", values.decimalMark),
      records: read("records", String),
      sheet: read("sheet", String),
      pattern: read("pattern", values.pattern),
      multiline: read("multiline", () => true as const),
      unwrap: read("unwrap", () => true as const),
      year: read("year", values.year),
      // A single --tz is the job's.
      zone: args.all("tz").length > 1 ? read("tz", values.zone) : readSided("tz", values.zone),
      prepare: preparationsOf(args, side),
    };
  });
  // Rules that are broadcast rarely have the key field, and an input that lacks its key field fails.
  if (args.has("broadcast") && !args.has("right-key")) inputs[1]!.key = undefined;
  if (args.has("preload")) inputs[1]!.time = inputs[1]!.outOfOrderness = undefined;
  if (!args.has("compare") && !args.has("compare-all") && !inputs.some(({ key }) => key)) {
    options.requireWith(["loose"], "key");
  }
  if (args.command.inputs === 2) checkKeys(options, traits, inputs[0]!.key?.length, inputs[1]!.key?.length);
  for (const input of inputs) checkFormat(args, input);
  refuseUnusedOptions(inputs, inputs.map(declaredFormat));
  return inputs;
}

function namedInputs({ command, inputs }: Arguments): string[] {
  const typed = inputs.length === 0 && command.inputs !== 2 ? ["-"] : inputs;
  if (command.inputs !== 2 || typed.length === 2) return typed;
  const remedy = typed.length < command.inputs
    ? "name the left and the right one, with - for standard input"
    : "quote a value that holds blanks, and a pattern that names several files as one input";
  const got = typed.length === 0 ? "none" : `${typed.length} (${typed.join(", ")})`;
  throw new UsageError(`${command.name} takes ${inputCount(command.inputs)} but got ${got}; ${remedy}`);
}

function sourcesOf(
  { command }: Arguments,
  typed: string[],
  readSource: Reader<SourceAddress>,
): SourceAddress[] {
  let sources: SourceAddress[];
  try {
    sources = typed.map(readSource);
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
  const mayShareStdin = command.inputs !== 1 && sources.length === 2;
  if (!mayShareStdin && sources.filter(({ kind }) => kind === "stdin").length > 1) {
    throw new UsageError(
      "standard input is named twice but can be read only once; save it to a file and name that",
    );
  }
  return sources;
}

/** The value of a flag that is given once for all inputs, or once for each. */
function readPlain<T>(
  args: Arguments,
  name: string,
  index: number,
  count: number,
  reader: Reader<T>,
): T | undefined {
  const shared = args.all(name).map((given) => readValue(given, reader));
  if (shared.length > 1 && shared.length !== count) {
    throw new UsageError(
      `--${name} is given ${shared.length} times for ${inputCount(count)}; give it once, or once per input`,
    );
  }
  return shared[shared.length > 1 ? index : 0];
}

function preparationsOf(args: Arguments, side: string | undefined): Preparation[] | undefined {
  const steps = (side ? ["", `${side}-`] : [""]).flatMap((prefix) =>
    args.given.flatMap((given): Preparation[] => {
      if (given.flag.name === `${prefix}filter`) return [{ kind: "filter", expression: given.text }];
      return given.flag.name === `${prefix}set` ? [readValue(given, values.assignment)] : [];
    })
  );
  return steps.length > 0 ? steps : undefined;
}

function refuseEndless(args: Arguments, sources: SourceAddress[], names: string[]): void {
  const socket = names[sources.findIndex(({ kind }) => kind === "tcp" || kind === "listen")];
  if (socket === undefined && !args.has("follow")) return;
  const endless = socket ?? "an input read with --follow";
  const lookup = args.command.name === "join" ? ", or --preload to look records up in the right input" : "";
  throw new UsageError(
    `${args.command.name} needs a window, as ${endless} may never end; add --window DUR or --session DUR${lookup}`,
  );
}

function refuseTimeFlags(args: Arguments, { passesRecords }: Traits): void {
  // A command that passes records on can pass on its inputs' watermark lines too, without reading any time.
  const given = args.given.find(({ flag, text }) =>
    flag.needsTime || (flag.name === "order" && text === "time") ||
    (flag.name === "emit-watermarks" && !passesRecords)
  );
  if (!given) return;
  const { name } = given.flag;
  throw new UsageError(
    `--${name} has no effect, as this ${args.command.name} does not use time; add --time FIELD, or drop --${name}`,
  );
}

function checkFormat(args: Arguments, input: InputSpec): void {
  const format = input.format ?? (input.pattern === undefined ? undefined : "text");
  if (input.multiline && input.pattern === undefined && (format === "text" || input.columns)) {
    throw new UsageError(
      `--multiline needs to know which lines of ${input.name} start a record; add --pattern`,
    );
  }
  if (input.pattern !== undefined && input.columns) {
    throw new UsageError(`--pattern and --columns both name the members of ${input.name}; drop one`);
  }
  // Unlike the other options of formats, these two are refused even if another input takes them.
  const unused = format ? unusedOptions(input, format).map(([flag]) => flag) : [];
  const name = unused.find((flag) => flag === "columns" || flag === "delimiter");
  if (!name) return;
  const sided = args.command.inputs === 2
    ? `, or give it to one input as --left-${name} or --right-${name}`
    : "";
  throw new UsageError(
    `--${name} does not apply to ${input.name}, which is read as ${format}; drop it${sided}`,
  );
}

function inputCount(count: number): string {
  return count === 1 ? "1 input" : `${count} inputs`;
}
