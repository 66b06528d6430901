// Turns a command line into a validated job, or into a request for help, the version or completions.

import { type Definition, loadOperator } from "../../ops/registry.ts";
import type { Traits } from "../../ops/shared/definition.ts";
import { UsageError } from "../errors.ts";
import type { Job, OutputFormat, Settings, SinkAddress } from "../job.ts";
import { Arguments, readValue, UnknownWord } from "./arguments.ts";
import { type Command, COMMANDS, SHELLS } from "./commands.ts";
import { FlagOptions } from "./flag_options.ts";
import { inputsOf } from "./inputs.ts";
import * as values from "./values.ts";

export type Request =
  | { kind: "help"; command?: Command }
  | { kind: "version" }
  | { kind: "completions"; shell: typeof SHELLS[number] }
  | { kind: "run"; job: Job };

/** Rejects with a `UsageError`. It is asynchronous so that what few command lines need is loaded only for those. */
export async function parseCommandLine(words: string[], stdoutIsTerminal = false): Promise<Request> {
  try {
    const request = requestWithoutJob(words);
    if (request) return request;
    const args = argumentsOf(words);
    const job = jobOf(args, await loadOperator(args.command.name), stdoutIsTerminal);
    await checkTimeFormats(args);
    if (args.has("holidays")) {
      job.holidays = (await import("./holidays.ts")).readHolidays(args.text("holidays")!);
    }
    return { kind: "run", job };
  } catch (error) {
    if (!(error instanceof UnknownWord)) throw error;
    const { adviceOn } = await import("./suggest.ts");
    throw new UsageError(`${error.message}; ${adviceOn(error.word, error.command)}`);
  }
}

function requestWithoutJob(words: string[]): Request | undefined {
  const [first, second] = words;
  const isHelp = (word?: string) => word === "--help" || word === "-h";
  if (first === "--version" || first === "-V") return { kind: "version" };
  if (first === "help" || isHelp(first)) {
    const isGeneral = second === undefined || second === "completions" || isHelp(second);
    return { kind: "help", command: isGeneral ? undefined : commandNamed(second) };
  }
  if (first === "completions") {
    if (isHelp(second)) return { kind: "help" };
    const shell = SHELLS.find((shell) => shell === second);
    if (shell && words.length === 2) return { kind: "completions", shell };
    throw new UsageError(
      `completions takes the name of one shell; write weir completions ${SHELLS.join("|")}`,
    );
  }
  // Help is given even when the rest of the line is wrong, which is when it is wanted.
  const options = words.includes("--") ? words.slice(0, words.indexOf("--")) : words;
  return options.some(isHelp) ? { kind: "help", command: commandNamed(first) } : undefined;
}

function commandNamed(name: string | undefined): Command {
  if (name === undefined) {
    const names = COMMANDS.map((command) => command.name).join(", ");
    throw new UsageError(`a command is needed: one of ${names}; see weir --help`);
  }
  const command = COMMANDS.find((command) => command.name === name);
  if (!command) throw new UnknownWord(name);
  return command;
}

export function argumentsOf([name, ...rest]: string[]): Arguments {
  return new Arguments(commandNamed(name), rest);
}

/** `inspect` has no definition. */
export function jobOf(args: Arguments, definition: Definition | undefined, stdoutIsTerminal: boolean): Job {
  const options = new FlagOptions(args);
  const spec = definition?.read(options);
  const traits: Traits = spec
    ? definition!.traits(spec, Math.max(args.inputs.length, 1))
    : { time: "optional" as const };
  const settings = settingsOf(args, options);
  const readSource = settings.flink ? values.onCluster(values.source) : values.source;
  const readSink = settings.flink ? values.onCluster(values.sink) : values.sink;
  const inputs = inputsOf(args, options, traits, readSource);
  options.requireWith(["advance"], "idle");
  if (args.has("holidays") && !traits.countsBusinessDays) {
    throw new UsageError(
      "--holidays has no effect without bounds in business days; write them as in --between 0..2bd, or drop --holidays",
    );
  }
  const output: SinkAddress = args.read("output", readSink) ?? { kind: "stdout" };
  const isWatched = stdoutIsTerminal && output.kind === "stdout" && !settings.flink;
  const prefersArrival = traits.order === "changes timing" && inputs[0]!.time !== undefined && isWatched;
  return withoutAbsent({
    operation: spec ?? { kind: "inspect" },
    traits,
    inputs,
    output,
    late: args.read("late", readSink),
    bad: args.read("bad", readSink),
    where: args.text("where"),
    select: args.text("select"),
    order: args.read("order", (text) => text as Job["order"]) ?? (prefersArrival ? "arrival" : "time"),
    zone: zoneOf(args),
    maxJump: args.read("max-jump", values.positiveDuration),
    idle: args.read("idle", values.positiveDuration),
    advance: options.switched("advance"),
    loose: options.switched("loose"),
    outputFormat: args.read("output-format", (text) => text as OutputFormat),
    outputDelimiter: args.read("output-delimiter", values.delimiter),
    emitWatermarks: args.has("emit-watermarks"),
    strict: args.has("strict"),
    maxRecord: args.readOrDefault("max-record", values.size),
    settings,
  });
}

/** A `--tz` for each input of a union leaves the job itself in UTC. */
function zoneOf(args: Arguments): string | undefined {
  const zone = args.all("tz").length === 1 ? args.read("tz", values.zone) : undefined;
  return zone === "UTC" ? undefined : zone;
}

function settingsOf(args: Arguments, options: FlagOptions): Settings {
  options.requireWith(["checkpointEvery"], "checkpoint");
  options.requireWith(["parallelism"], "flink", "explain");
  const flink = {
    url: args.read("flink", values.httpUrl),
    parallelism: args.read("parallelism", values.count),
    explain: args.has("explain"),
  };
  return {
    retry: args.readOrDefault("retry", values.duration),
    reconnect: args.has("reconnect"),
    follow: args.has("follow"),
    drain: args.has("drain"),
    quiet: args.has("quiet"),
    hasBoundsInDays:
      [args, ...args.laterPasses].flatMap((pass) => [...pass.all("between"), ...pass.all("within")]).some((
        { text },
      ) => /\dd(\.\.|$)/.test(text)) ||
      undefined,
    kafkaConfig: args.text("kafka-config"),
    statsPath: args.text("stats"),
    reportPaths: args.has("report") ? args.all("report").map(({ text }) => text!) : undefined,
    ui: args.read("ui", values.serverAddress),
    threads: args.read("threads", values.count),
    memory: args.readOrDefault("memory", values.size),
    spillDir: args.text("spill-dir"),
    checkpoint: args.read("checkpoint", (dir) => ({
      dir,
      every: args.readOrDefault("checkpoint-every", values.positiveDuration),
    })),
    flink: flink.url !== undefined || flink.explain ? flink : undefined,
  };
}

async function checkTimeFormats(args: Arguments): Promise<void> {
  for (const given of args.given.filter(({ flag }) => flag.name.endsWith("time-format"))) {
    const { checkTimeFormat } = await import("../time/time_format.ts");
    readValue(given, checkTimeFormat);
  }
}

/** Removes the fields that are `undefined`, at any depth, so that equal jobs compare and print alike. */
function withoutAbsent<T extends object>(data: T): T {
  for (const [name, value] of Object.entries(data)) {
    if (value === undefined) Reflect.deleteProperty(data, name);
    else if (typeof value === "object") withoutAbsent(value);
  }
  return data;
}
