// Flink's event time, which is a timestamp, and weir's, which is a count of milliseconds.

import type { InputSpec } from "../../job.ts";
import type { TimeUnit } from "../../time/duration.ts";
import { fieldToken, membersOf } from "../json.ts";
import { refusal, RUN_LOCALLY } from "../refusals.ts";
import { asText, bigint, cases, matches, type Sql } from "../sql.ts";
import { COMPACT_DATE, ISO, isoMillis, UNIT_SHIFTS } from "../times.ts";

/** Stands for an unreadable time, as Flink allows no NULL. It is in the year 1000, so moves no watermark. */
export const NO_TIME = Date.UTC(1000, 0);

/** How many digits a whole number has in each unit, where its size decides. */
const DIGITS: [TimeUnit, string][] = [
  ["ms", String.raw`\d{1,9}|\d{12,14}`],
  ["s", String.raw`\d{10,11}`],
  ["us", String.raw`\d{15,17}`],
  ["ns", String.raw`\d{18,20}`],
];
const DAY_MS = 86_400_000;
const MOST_DAYS = 1000;

/**
 * The timestamp of a message whose value is `content`, plus `shift`. A computed column cannot use another,
 * so this repeats the field's text at each use. To need fewer uses, it reads fewer spellings of a number than
 * `millisText`.
 */
export function timestampOf(content: Sql, { time, timeUnit }: InputSpec, shift: number): Sql {
  const record = `BTRIM(${asText(content)}, U&' \\0009\\000a\\000d')`;
  const token = fieldToken(time!, record, membersOf(onOneLine(record)));
  const text = `BTRIM(${token}, '"')`;
  const units: typeof DIGITS = timeUnit
    ? [[timeUnit, String.raw`\d{1,${15 - UNIT_SHIFTS[timeUnit]}}`]]
    : DIGITS;
  const notDate = timeUnit ? "" : `(?!"${COMPACT_DATE}")`;
  const numbers = units.map(([unit, digits]): [Sql, Sql] => [
    matches(token, String.raw`\A${notDate}"?-?(?:${digits})(?:\.\d{1,9})?"?\z`),
    `CAST(FLOOR(CAST(${text} AS DECIMAL(30, 9)) * ${10 ** UNIT_SHIFTS[unit]}) AS BIGINT)`,
  ]);
  const millis = cases([...numbers, [matches(text, ISO), isoMillis(text)]]);
  return `COALESCE(TO_TIMESTAMP_LTZ(${millis} + ${shift}, 3), TO_TIMESTAMP_LTZ(${
    bigint(NO_TIME + shift)
  }, 3))`;
}

/** As in a local run, a line break in a message is a blank. */
export function onOneLine(text: Sql): Sql {
  return `REPLACE(REPLACE(${text}, U&'\\000a', ' '), U&'\\000d', ' ')`;
}

/** The session's zone must be UTC. */
export function millisOf(timestamp: Sql): Sql {
  const plain = `CAST(${timestamp} AS TIMESTAMP(3))`;
  return `(EXTRACT(EPOCH FROM FLOOR(${plain} TO SECOND)) * 1000 + CAST(DATE_FORMAT(${plain}, 'SSS') AS BIGINT))`;
}

export function interval(millis: number): Sql {
  const size = Math.abs(millis);
  if (size >= MOST_DAYS * DAY_MS) {
    throw refusal("so long a window or bound", `where a stream's are under ${MOST_DAYS} days`, RUN_LOCALLY);
  }
  const clock = new Date(size % DAY_MS).toISOString().slice(11, -1);
  return `INTERVAL '${millis < 0 ? "-" : ""}${Math.floor(size / DAY_MS)} ${clock}' DAY(3) TO SECOND(3)`;
}
