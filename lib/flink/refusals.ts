// What has no counterpart on Flink. Each refusal names the thing and the way round it.

import { UsageError } from "../errors.ts";
import { declaredFormat } from "../formats/declared_format.ts";
import { formatOf, resultSinksOf } from "../formats/output/format.ts";
import type { InputSpec, Job, Operation, Settings } from "../job.ts";
import { MAX_DIGITS } from "./numbers.ts";

export const RUN_LOCALLY = "run this command without --flink";
const CONVERT = "convert the input to NDJSON with weir union first";
const NO_JAVASCRIPT = "which has no JavaScript";
const FINISHED_FILES = "which reads finished files";
const NDJSON_ONLY = "where inputs are NDJSON";
const PLAIN_TIMES = "where times are numbers or ISO 8601";

type Refused = [flag: string, why: string, remedy: string];
/** Each option has an entry, so that a new one does not compile until it is translated or refused. */
type Options<T> = Record<keyof T, Refused | "translated" | "no effect" | "judged by its value">;

const onResults = (flag: string): string =>
  `drop it, then run cat DIR/part-* | weir union ${flag} … on the results`;

const JOB_OPTIONS: Options<Job> = {
  operation: "judged by its value",
  traits: "judged by its value",
  inputs: "judged by its value",
  output: "judged by its value",
  outputFormat: "judged by its value",
  settings: "judged by its value",
  bad: "translated",
  strict: "translated",
  maxRecord: "translated",
  late: "no effect",
  order: "no effect",
  where: ["--where", NO_JAVASCRIPT, onResults("--where")],
  select: ["--select", NO_JAVASCRIPT, onResults("--select")],
  zone: ["--tz", "where times and windows are in UTC", `shift windows with --offset, or ${RUN_LOCALLY}`],
  holidays: ["--holidays", "where bounds have a fixed length", RUN_LOCALLY],
  maxJump: ["--max-jump", "where no record moves a watermark", "drop it"],
  advance: ["--advance", FINISHED_FILES, "drop it, and --idle"],
  idle: ["--idle", FINISHED_FILES, "drop it"],
  loose: [
    "--loose",
    "where keys and values are compared exactly",
    `tidy them with --set first, or ${RUN_LOCALLY}`,
  ],
  outputDelimiter: ["--output-delimiter", "where results are NDJSON", onResults("--output-delimiter")],
  emitWatermarks: ["--emit-watermarks", "where results have no order", "drop it"],
};

const SETTINGS: Options<Settings> = {
  flink: "translated",
  quiet: "translated",
  statsPath: "translated",
  kafkaConfig: "translated",
  hasBoundsInDays: "no effect",
  retry: "no effect",
  threads: "no effect",
  memory: "no effect",
  spillDir: "no effect",
  follow: ["--follow", FINISHED_FILES, `drop it, or ${RUN_LOCALLY}`],
  reconnect: ["--reconnect", FINISHED_FILES, "drop it"],
  drain: ["--drain", "where a signal cancels the job", "drop it"],
  checkpoint: ["--checkpoint", "which restarts failed tasks by itself", "drop it"],
  reportPaths: ["--report", "where weir does not see the results", RUN_LOCALLY],
  ui: ["--ui", "which has a page of its own for each job", "drop it"],
};

const INPUT_OPTIONS: Options<InputSpec> = {
  name: "translated",
  key: "translated",
  timeUnit: "translated",
  outOfOrderness: "no effect",
  source: "judged by its value",
  time: "judged by its value",
  format: "judged by its value",
  columns: "judged by its value",
  encoding: "judged by its value",
  zone: "judged by its value",
  prepare: "judged by its value",
  delimiter: ["--delimiter", NDJSON_ONLY, CONVERT],
  headerLine: ["--header-line", NDJSON_ONLY, CONVERT],
  skipFooter: ["--skip-footer", NDJSON_ONLY, CONVERT],
  sheet: ["--sheet", NDJSON_ONLY, CONVERT],
  pattern: ["--pattern", NDJSON_ONLY, CONVERT],
  multiline: ["--multiline", NDJSON_ONLY, CONVERT],
  unwrap: ["--unwrap", NDJSON_ONLY, CONVERT],
  records: ["--records", "where each line is one record", CONVERT],
  decimalMark: ["--decimal-mark", "where numbers are written as 1234.56", RUN_LOCALLY],
  timeFormat: ["--time-format", PLAIN_TIMES, RUN_LOCALLY],
  year: ["--year", PLAIN_TIMES, RUN_LOCALLY],
};

export function refusal(what: string, why: string, remedy: string): UsageError {
  return new UsageError(`${what} cannot run on Flink, ${why}; ${remedy}`);
}

export function refusalOfOperation({ kind }: Operation, inputCount: number): UsageError {
  switch (kind) {
    case "split":
      return refusal("split --when", NO_JAVASCRIPT, `use split --by FIELD, or ${RUN_LOCALLY}`);
    case "process":
      return refusal(inputCount === 1 ? "process" : "connect --process", NO_JAVASCRIPT, RUN_LOCALLY);
    case "connect":
      return refusal("connect", "where results have no order", `use union --tag FIELD, or ${RUN_LOCALLY}`);
    case "top":
      return refusal("top", "for which weir has no translation of it", RUN_LOCALLY);
    default:
      return refusal(kind, "being a local tool", RUN_LOCALLY);
  }
}

export function refuseOptions(job: Job): void {
  refuseListed(job, JOB_OPTIONS);
  refuseListed(job.settings, SETTINGS);
  job.inputs.forEach(refuseInputOptions);
  if (job.traits.reach?.units) {
    throw refusal("a bound in cd or bd", "where bounds have a fixed length", `write d, or ${RUN_LOCALLY}`);
  }
  refuseOperationOptions(job);
  for (const sink of resultSinksOf(job)) {
    const format = formatOf(job, sink);
    if (format === "ndjson") continue;
    const what = job.outputFormat === undefined && sink.kind === "path"
      ? `${sink.path}, as ${format},`
      : `--output-format ${format}`;
    const remedy = `write NDJSON to a folder, then run cat DIR/part-* | weir union -o FILE.${format}`;
    throw refusal(what, "where results are NDJSON", remedy);
  }
}

function refuseListed<T extends object>(given: T, options: Options<T>): void {
  for (const name of Object.keys(options) as (keyof T)[]) {
    const entry: Refused | string = options[name];
    if (typeof entry !== "string" && given[name] !== undefined && given[name] !== false) {
      throw refusal(...entry);
    }
  }
}

function refuseInputOptions(input: InputSpec): void {
  refuseListed(input, INPUT_OPTIONS);
  const format = declaredFormat(input) ?? "ndjson";
  if (format !== "ndjson") throw refusal(`${input.name}, as ${format},`, NDJSON_ONLY, CONVERT);
  if (input.encoding !== undefined && new TextDecoder(input.encoding).encoding !== "utf-8") {
    throw refusal(`--encoding ${input.encoding}`, "where inputs are UTF-8", CONVERT);
  }
  if (input.time === "@now") throw refusal("--time @now", FINISHED_FILES, "name a time field");
  if (input.zone !== undefined && input.zone !== "UTC") {
    throw refusal("--tz, --left-tz or --right-tz", "where times are in UTC", RUN_LOCALLY);
  }
  const step = input.prepare?.[0]?.kind;
  if (step) throw refusal(`--${step}`, NO_JAVASCRIPT, `prepare the input with weir union --${step} … first`);
}

function refuseOperationOptions({ operation, inputs }: Job): void {
  if (operation.kind === "asof-join") {
    const why = "where a record is joined with the latest one up to its time";
    if (operation.direction) throw refusal(`--direction ${operation.direction}`, why, RUN_LOCALLY);
    if (operation.excludeEqual) throw refusal("--exclude-equal", why, RUN_LOCALLY);
  }
  if (operation.kind === "join" && operation.preload) {
    throw refusal("--preload", "where results have no order", "drop it");
  }
  if (operation.kind === "aggregate" && operation.measures.some(({ kind }) => kind === "percentile")) {
    throw refusal("--percentile", "whose percentiles lie between values", RUN_LOCALLY);
  }
  if (operation.kind !== "reconcile") return;
  const inTurn = "as SQL cannot make each pair depend on the pairs before it";
  const { laterPasses: then, similar, unique, many, exact, currency, tolerance, tolerances } = operation;
  for (const [flag, value] of Object.entries({ then, similar, unique, many })) {
    if (value) throw refusal(`--${flag}`, inTurn, RUN_LOCALLY);
  }
  const oneRule = "where all compared fields follow one rule";
  for (const [flag, value] of Object.entries({ exact, currency })) {
    if (value) throw refusal(`--${flag}`, oneRule, RUN_LOCALLY);
  }
  if (tolerances || tolerance.endsWith("%")) {
    throw refusal("--tolerance by field or in percent", oneRule, `give one amount, or ${RUN_LOCALLY}`);
  }
  if (inputs[0]!.key === undefined) throw refusal("reconcile without --key", inTurn, RUN_LOCALLY);
  if (operation.match) throw refusal(`--match ${operation.match}`, inTurn, `drop it, or ${RUN_LOCALLY}`);
  if (operation.bounds) {
    const remedy = `drop the bounds, use interval-join --how full, or ${RUN_LOCALLY}`;
    throw refusal("reconcile with --between or --within", inTurn, remedy);
  }
  if (operation.compareAll) {
    throw refusal("--compare-all", "where SQL must name each field", "list the fields in --compare");
  }
  if (operation.tolerance.split(".").some(({ length }) => length > MAX_DIGITS)) {
    const why = `where numbers have at most ${MAX_DIGITS} digits on either side of the point`;
    throw refusal(`--tolerance ${operation.tolerance}`, why, "round it");
  }
}
