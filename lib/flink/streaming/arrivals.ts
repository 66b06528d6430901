// From topics to views of their records: usable, late or bad. All take the watermark from the one view `arrivals`.

import { startOf } from "../../io/kafka/start.ts";
import type { Job, KafkaAddress } from "../../job.ts";
import { lines, type Reading } from "../records.ts";
import { asText, bigint, cases, jsonObject, literal, NUL, type Sql, view } from "../sql.ts";
import { interval, millisOf, NO_TIME, onOneLine, timestampOf } from "./event_time.ts";
import { type ConnectorOptions, sourceTable } from "./topics.ts";

export type TopicReading = Reading & { address: KafkaAddress };

const IS_LATE = "COALESCE(ts <= passed, FALSE)";

/** Defines for each input `NAME_lines`, and `NAME` with its usable records and their `rowtime`. */
export function arrivalStatements(job: Job, readings: TopicReading[], security: ConnectorOptions): Sql[] {
  const { lag, shift } = clockOf(job);
  const all = readings.map(({ name }, index) => `SELECT ${index} AS side, * FROM ${name}_messages`)
    .join("\nUNION ALL ");
  const millis = `${millisOf("rowtime")} - ${bigint(shift)}`;
  const usesTime = readings[0]!.input.time !== undefined;
  const passed = usesTime
    ? `${millisOf("CURRENT_WATERMARK(rowtime)")} - ${bigint(shift - lag)}`
    : "CAST(NULL AS BIGINT)";
  const isKept = job.traits.passesRecords ? "error IS NULL" : `error IS NULL AND NOT ${IS_LATE}`;
  return [
    ...readings.map((reading) => messageTable(job, reading, security)),
    view(
      "arrivals",
      `SELECT side, content, part, message_offset, rowtime, ${millis} AS millis, ${passed} AS passed
FROM (${job.idle === undefined ? all : regrouped(all)}) WHERE content IS NOT NULL`,
    ),
    ...readings.flatMap((reading, index) => [
      view(`${reading.name}_lines`, records(reading, index)),
      view(reading.name, `SELECT * FROM ${reading.name}_lines WHERE ${isKept}`),
    ]),
  ];
}

/** As `--late` and `--bad` write them. */
export function setAside(kind: "late" | "bad", readings: Reading[]): Sql {
  const place: [string, Sql][] = [["input", "JSON_STRING(source)"], ["line", asText("message_offset")]];
  const line = kind === "late"
    ? jsonObject([...place, ["ts", asText("ts")], ["watermark", asText("passed")], ["record", "record"]])
    : jsonObject([...place, ["error", "JSON_STRING(error)"], ["text", "JSON_STRING(record)"]]);
  const condition = kind === "late" ? `error IS NULL AND ${IS_LATE}` : "error IS NOT NULL";
  return readings.map(({ name }) => `SELECT ${line} FROM ${name}_lines WHERE ${condition}`).join(
    "\nUNION ALL ",
  );
}

/** By how many ms Flink's watermark is held back, and its timestamps are put forward. */
function clockOf({ operation, inputs }: Job): { lag: number; shift: number } {
  // Flink ends a session when the watermark is just before its end, but a record at that very time still extends it.
  const lag = "window" in operation && operation.window?.kind === "session" ? 1 : 0;
  // Its interval join takes all times up to 1970 to have passed.
  const shift = operation.kind === "interval-join" && inputs.every(({ time }) => time !== "@kafka")
    ? -NO_TIME
    : 0;
  return { lag, shift };
}

function messageTable(job: Job, reading: TopicReading, security: ConnectorOptions): Sql {
  const { lag, shift } = clockOf(job);
  const { name, input, address } = reading;
  const rowtime = input.time === undefined || input.time === "@kafka"
    ? "rowtime TIMESTAMP_LTZ(3) METADATA FROM 'timestamp' VIRTUAL"
    : `rowtime AS ${timestampOf("content", input, shift)}`;
  const columns = [
    "content BYTES",
    "part INT METADATA FROM 'partition' VIRTUAL",
    "message_offset BIGINT METADATA FROM 'offset' VIRTUAL",
    rowtime,
    `WATERMARK FOR rowtime AS rowtime - ${interval((input.outOfOrderness ?? 0) + 1 + lag)}`,
  ];
  return sourceTable(`${name}_messages`, columns.join(",\n  "), address, startOf(address, undefined), {
    ...security,
    "scan.watermark.idle-timeout": job.idle === undefined ? undefined : `${job.idle}ms`,
  });
}

function records(reading: TopicReading, index: number): Sql {
  const { input, values } = reading;
  const messages = `SELECT *, ${onOneLine(asText("content"))} AS decoded FROM arrivals WHERE side = ${index}`;
  const untimed = { ...reading, input: { ...input, time: undefined } };
  const noTime = `${
    JSON.stringify(input.time)
  } is missing, or no plain number or ISO 8601 time, the only times that Flink reads`;
  const error = input.time === undefined
    ? "error"
    : `COALESCE(error, ${cases([[`millis = ${bigint(NO_TIME)}`, asText(literal(noTime))]])})`;
  const padded = (column: string) => `LPAD(${asText(column)}, 19, '0')`;
  const columns = [
    `side, CONCAT(${literal(`${input.name}[`)}, ${asText("part")}, ']') AS source, message_offset`,
    `CONCAT(${NUL}, ${padded("part")}, ${NUL}, ${padded("message_offset")}, ${NUL}) AS place`,
    `record, ${error} AS error, key_id, key_text, rowtime, millis AS ts, passed`,
    ...values.map((_, at) => `value_${at}, number_${at}`),
  ];
  const judged = lines(untimed, messages, "side, part, message_offset, rowtime, millis, passed");
  return `SELECT ${columns.join(",\n  ")}\nFROM (${judged}) WHERE kind = 'record'`;
}

/**
 * A task whose partitions were idle is behind the job's watermark when they wake, and would pass records that a
 * window then drops. After a shuffle every task has the job's watermark. The count is only there to cause one.
 */
function regrouped(rows: Sql): Sql {
  const count =
    "COUNT(*) OVER (PARTITION BY side, part ORDER BY arrival ROWS BETWEEN 1 PRECEDING AND CURRENT ROW)";
  return `SELECT * FROM (SELECT *, ${count} AS recent FROM (SELECT *, PROCTIME() AS arrival FROM (${rows})))
WHERE recent > 0`;
}
