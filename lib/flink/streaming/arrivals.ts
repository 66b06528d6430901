// From topics to views of their records: usable, late or bad. All take the watermark from the one view `arrivals`.

import { startOf } from "../../io/kafka/start.ts";
import type { Job, KafkaAddress } from "../../job.ts";
import { bySide, lines, type Reading } from "../records.ts";
import { asText, bigint, cases, jsonObject, literal, NUL, type Sql, view } from "../sql.ts";
import { interval, millisOf, NO_TIME, onOneLine, timestampOf } from "./event_time.ts";
import { type ConnectorOptions, sourceTable } from "./topics.ts";

export type TopicReading = Reading & { address: KafkaAddress };

const IS_LATE = "COALESCE(ts <= passed, FALSE)";

/** The view of all inputs' usable records, with their `side` and `rowtime`. */
export const USABLE = "usable";

/** Defines `USABLE`, and its records of each input under its name. */
export function arrivalStatements(job: Job, readings: TopicReading[], security: ConnectorOptions): Sql[] {
  const { lag, shift } = clockOf(job);
  const all = readings.map(({ name }, side) => `SELECT ${side} AS side, * FROM ${name}_messages`)
    .join("\nUNION ALL ");
  const millis = `${millisOf("rowtime")} - ${bigint(shift)}`;
  const usesTime = readings[0]!.input.time !== undefined;
  const passed = usesTime
    ? `${millisOf("CURRENT_WATERMARK(rowtime)")} - ${bigint(shift - lag)}`
    : "CAST(NULL AS BIGINT)";
  const isKept = job.traits.passesRecords ? "error IS NULL" : `error IS NULL AND NOT ${IS_LATE}`;
  const needsOneTask = idleOf(job) !== undefined && !job.traits.passesRecords;
  return [
    ...readings.map((reading) => messageTable(job, reading, security)),
    // The sinks can share no more than this, as the planner takes no two lateral joins to be the same.
    view(
      "arrivals",
      `SELECT side, content, part, message_offset, rowtime, ${millis} AS millis, ${passed} AS passed
FROM (${needsOneTask ? throughOneTask(all) : all}) WHERE content IS NOT NULL`,
    ),
    view("judged", records(readings)),
    view(USABLE, `SELECT * FROM judged WHERE ${isKept}`),
    ...readings.map(({ name }, side) => view(name, `SELECT * FROM ${USABLE} WHERE side = ${side}`)),
  ];
}

/** As `--late` and `--bad` write them. */
export function setAside(kind: "late" | "bad"): Sql {
  const place: [string, Sql][] = [["input", "JSON_STRING(source)"], ["line", asText("message_offset")]];
  const line = kind === "late"
    ? jsonObject([...place, ["ts", asText("ts")], ["watermark", asText("passed")], ["record", "record"]])
    : jsonObject([...place, ["error", "JSON_STRING(error)"], ["text", "JSON_STRING(record)"]]);
  const condition = kind === "late" ? `error IS NULL AND ${IS_LATE}` : "error IS NOT NULL";
  return `SELECT ${line} FROM judged WHERE ${condition}`;
}

/**
 * The `--idle` that Flink is given. An interval join gets none: it has two channels even behind one task, and when
 * both wake, the watermark of one may overtake the records of the other, which then miss their partners.
 */
export function idleOf({ operation, idle }: Job): number | undefined {
  return operation.kind === "interval-join" ? undefined : idle;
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
  const idle = idleOf(job);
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
    "scan.watermark.idle-timeout": idle === undefined ? undefined : `${idle}ms`,
  });
}

/** Of all inputs at once, so that they reach a window through the same channels. */
function records(readings: Reading[]): Sql {
  const messages = `SELECT *, ${onOneLine(asText("content"))} AS decoded FROM arrivals`;
  const untimed = readings.map((reading) => ({ ...reading, input: { ...reading.input, time: undefined } }));
  const name = bySide(readings, ({ input }) => asText(literal(input.name)));
  const padded = (column: string) => `LPAD(${asText(column)}, 19, '0')`;
  const columns = [
    `side, CONCAT(${name}, '[', ${asText("part")}, ']') AS source, message_offset`,
    `CONCAT(${NUL}, ${padded("part")}, ${NUL}, ${padded("message_offset")}, ${NUL}) AS place`,
    `record, ${bySide(readings, errorOrNoTime)} AS error, key_id, key_text, rowtime, millis AS ts, passed`,
    ...readings[0]!.values.map((_, at) => `value_${at}, number_${at}`),
  ];
  const judged = lines(untimed, messages, "side, part, message_offset, rowtime, millis, passed");
  return `SELECT ${columns.join(",\n  ")}\nFROM (${judged}) WHERE kind = 'record'`;
}

function errorOrNoTime({ input: { time } }: Reading): Sql {
  if (time === undefined) return "error";
  const cause = `${
    JSON.stringify(time)
  } is missing, or no plain number or ISO 8601 time, the only times that Flink reads`;
  return `COALESCE(error, ${cases([[`millis = ${bigint(NO_TIME)}`, asText(literal(cause))]])})`;
}

/**
 * A window does not wait for a task that is idle, and silently drops the records with which that wakes if the
 * watermark of another comes first. Behind one task, records and watermarks keep their order, so what a window would
 * drop is seen to be late. The count is only there to cause that task.
 */
function throughOneTask(rows: Sql): Sql {
  const count = "COUNT(*) OVER (ORDER BY arrival ROWS BETWEEN 1 PRECEDING AND CURRENT ROW)";
  return `SELECT * FROM (SELECT *, ${count} AS recent FROM (SELECT *, PROCTIME() AS arrival FROM (${rows})))
WHERE recent > 0`;
}
