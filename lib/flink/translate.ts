// From a job to the Flink SQL that does the same, in batch mode: files are finite, so no record is ever late.

import { UsageError } from "../errors.ts";
import type { Job, Operation } from "../job.ts";
import { aggregate, measuredFields, ONLY } from "./aggregate.ts";
import { asofJoin, cogroup, intervalJoin, LEFT, reconcileInTurn, RIGHT, windowJoin } from "./joins.ts";
import { inputUri, isWithin, sinkUri, uriOf } from "./paths.ts";
import { badRecords, type FileReading, inputStatements, type Reading } from "./records.ts";
import { refusal, refusalOfOperation, refuseOptions } from "./refusals.ts";
import {
  asText,
  cases,
  fileTable,
  jsonObject,
  literal,
  matches,
  NUL,
  type Sql,
  statementSet,
} from "./sql.ts";
import { surveyQuery } from "./survey.ts";

/** A folder that the job fills with part files. */
interface Destination {
  /** The table `TABLE_written` reads back whatever the folder holds. */
  table: string;
  uri: string;
  /** Gives the table's columns. */
  query: Sql;
  /** The column whose values name sub-folders. */
  partitionedBy?: string;
}

export interface Statements {
  settings: Record<string, string>;
  /** Tables and views, which last as long as the session. */
  definitions: Sql[];
  /** Counts what files hold, before anything is written. */
  survey?: Sql;
  insert: Sql;
}

export interface Plan extends Required<Statements> {
  readings: FileReading[];
  destinations: Destination[];
}

export const RESULTS = "results";

/** Throws a UsageError for a job that Flink cannot run. */
export function translate(job: Job): Plan {
  refuseOptions(job);
  const readings = readingsOf(job);
  const destinations = [...resultDestinations(job, readings), ...badDestination(job, readings)];
  refuseOverlaps(readings, destinations);
  const sinks = destinations.flatMap(({ table, uri, partitionedBy }) => [
    fileTable(table, `line STRING${partitionedBy ? `, ${partitionedBy} STRING` : ""}`, uri, partitionedBy),
    fileTable(`${table}_written`, "line STRING", uri),
  ]);
  const inserts = destinations.map(({ table, query }) => `INSERT INTO ${table}\n${query}`);
  return {
    settings: settingsOf(job.settings.flink?.parallelism),
    readings,
    destinations,
    definitions: [...readings.flatMap(inputStatements), ...sinks],
    survey: surveyQuery(readings),
    insert: statementSet(inserts),
  };
}

/** The plan as a script for Flink's SQL client. */
export function script({ settings, definitions, survey, insert }: Statements): string {
  const sets = Object.entries(settings).map(([name, value]) => `SET ${literal(name)} = ${literal(value)};\n`);
  const statements = [...definitions, ...survey ? [survey] : [], insert];
  return [sets.join(""), ...statements.map((statement) => `${statement};\n`)].join("\n");
}

function settingsOf(parallelism: number | undefined): Record<string, string> {
  return {
    "execution.runtime-mode": "batch",
    // The gateway tells why a job failed only to a client that waits for it.
    "table.dml-sync": "true",
    // A batch job has no restarts by default, so one lost TaskManager would end it.
    "restart-strategy.type": "fixed-delay",
    "restart-strategy.fixed-delay.attempts": "10",
    "restart-strategy.fixed-delay.delay": "1s",
    // Choosing a join's method at run time crashes the JobManager of Flink 2.2 once a TaskManager has been lost.
    "table.optimizer.adaptive-broadcast-join.strategy": "none",
    "table.optimizer.skewed-join-optimization.strategy": "none",
    ...parallelism && {
      "parallelism.default": String(parallelism),
      "execution.batch.adaptive.auto-parallelism.enabled": "false",
    },
  };
}

function readingsOf({ operation, inputs, maxRecord }: Job): FileReading[] {
  return inputs.map((input, index) => {
    const reading = { input, uri: inputUri(input), maxRecord, ...needsOf(operation, index, inputs.length) };
    if (reading.ordered && /^(hdfs|viewfs):/i.test(reading.uri)) {
      const why = "which reads the blocks of an HDFS file in no fixed order";
      throw refusal(`${operation.kind} of ${input.name}`, why, "copy the input to another file system");
    }
    return reading;
  });
}

export function needsOf(
  operation: Operation,
  index: number,
  inputCount: number,
): Pick<Reading, "name" | "values" | "ordered"> {
  const side = index === 0 ? LEFT : RIGHT;
  switch (operation.kind) {
    case "union":
      return { name: `input_${index + 1}`, values: [], ordered: false };
    case "split-by":
      return { name: ONLY, values: [], ordered: false };
    case "aggregate":
      return { name: ONLY, values: measuredFields(operation.measures), ordered: true };
    case "join":
    case "interval-join":
      return { name: side, values: [], ordered: false };
    case "cogroup":
      return { name: side, values: [], ordered: true };
    case "asof-join":
      return { name: side, values: [], ordered: side === RIGHT };
    case "reconcile": {
      const fields = operation.compare.map(({ left, right }) => side === LEFT ? left : right);
      const use = operation.tolerance === "0" ? "equality" : "nearness";
      return { name: side, values: fields.map((field) => ({ field, use })), ordered: true };
    }
    default:
      throw refusalOfOperation(operation, inputCount);
  }
}

function resultDestinations({ operation, output }: Job, readings: FileReading[]): Destination[] {
  const main = (query: Sql) => ({ table: RESULTS, uri: sinkUri("-o", output), query });
  if (operation.kind !== "split-by") return [main(resultQuery(operation, readings))];
  // Without -o the run fails before it writes anything, if the survey finds keyless records.
  const keyless = output.kind === "stdout" ? [] : [main(`SELECT record FROM ${ONLY} WHERE key_id IS NULL`)];
  return [splitDestination(operation.template), ...keyless];
}

function resultQuery(operation: Operation, readings: Reading[]): Sql {
  const { key, time } = readings[0]!.input;
  switch (operation.kind) {
    case "union":
      return readings.map(({ name, input }) =>
        union(name, operation.tag, literal(JSON.stringify(input.name)))
      ).join("\nUNION ALL ");
    case "aggregate":
      return aggregate(operation, time !== undefined);
    case "join":
      return windowJoin(operation.window, operation.how);
    case "interval-join":
      return intervalJoin(operation.bounds, operation.how);
    case "cogroup":
      return cogroup(operation.window);
    case "asof-join":
      return asofJoin(key !== undefined, operation.within, operation.how);
    case "reconcile":
      return reconcileInTurn(operation.compare, operation.tolerance);
    default:
      throw refusalOfOperation(operation, readings.length);
  }
}

/** The records of the view `name`. `source` is the JSON text that `--tag` adds. */
export function union(name: string, tag: string | undefined, source: Sql): Sql {
  if (tag === undefined) return `SELECT record FROM ${name}`;
  const member = `${literal(`${JSON.stringify(tag)}:`)}, ${source}, '}'`;
  const opened = "SUBSTRING(record, 1, CHAR_LENGTH(record) - 1)";
  const tagged = cases([
    [matches("record", String.raw`\A\{\s*\}`), `CONCAT(${opened}, ${member})`],
    ["STARTSWITH(record, '{')", `CONCAT(${opened}, ',', ${member})`],
  ], "record");
  return `SELECT ${tagged} FROM ${name}`;
}

/** Flink names the folder of a partition `COLUMN=VALUE`, so `out/{}.ndjson` becomes `out/by=VALUE.ndjson/`. */
function splitDestination(template: string): Destination {
  const nameAt = template.lastIndexOf("/") + 1;
  const folder = template.slice(0, nameAt);
  if (folder === "" || folder.includes("{}")) {
    const why = "which makes one level of folders inside a new one";
    throw refusal(`--to ${template}`, why, "write it like --to 'out/{}.ndjson'");
  }
  // A leading NUL tells "true" from true, and keeps Flink from taking all blank values for one.
  const needsMark = matches("key_id", String.raw`\A=(?:\x00|(?:true|false|\p{javaWhitespace}+)\z)`);
  const value = `${cases([[needsMark, asText(NUL)]], "''")}, SUBSTRING(key_id, 2)`;
  const name = template.slice(nameAt).split("{}").map(literal).join(`, ${value}, `);
  return {
    table: "splits",
    uri: uriOf(folder),
    query: `SELECT record, CONCAT(${name}) FROM ${ONLY} WHERE key_id IS NOT NULL`,
    partitionedBy: "`by`",
  };
}

function badDestination({ bad }: Job, readings: FileReading[]): Destination[] {
  if (!bad) return [];
  const queries = readings.map((reading) => {
    const line = jsonObject([
      ["input", "JSON_STRING(source)"],
      ["line", asText("line")],
      ["error", "JSON_STRING(error)"],
      ["text", "JSON_STRING(record)"],
    ]);
    return `SELECT ${line} FROM (${badRecords(reading)})`;
  });
  return [{ table: "bad_records", uri: sinkUri("--bad", bad), query: queries.join("\nUNION ALL ") }];
}

function refuseOverlaps(readings: FileReading[], destinations: Destination[]): void {
  for (const destination of destinations) {
    const { uri } = destination;
    const read = readings.find((reading) => isWithin(uri, reading.uri) || isWithin(reading.uri, uri));
    if (read) throw new UsageError(`${uri} overlaps the input ${read.input.name}; write to another folder`);
    const other = destinations.find((other) =>
      other !== destination && !other.partitionedBy && isWithin(uri, other.uri)
    );
    if (other) throw new UsageError(`${uri} overlaps ${other.uri}; give each sink a folder of its own`);
  }
}
