// Event times in SQL: numbers in any unit, and ISO 8601.

import { MAX_TIME } from "../limits.ts";
import type { TimeUnit } from "../time/duration.ts";
import { isNumeric, plainSpelling } from "./numbers.ts";
import { asText, captured, cases, matches, type Sql } from "./sql.ts";

/** The power of ten that turns each unit into milliseconds. */
export const UNIT_SHIFTS: Record<TimeUnit, number> = { s: 3, ms: 0, us: -3, ns: -6 };

const UNIT_BELOW: [string, TimeUnit][] = [["1e9", "ms"], ["1e11", "s"], ["1e14", "ms"], ["1e17", "us"]];

const CLOCK = String.raw`(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:[.,]\d+)?)?`;
const OFFSET = String.raw`[Zz]|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?`;
export const ISO = String.raw`\A\d{4}-\d\d-\d\d(?:[Tt ]${CLOCK} ?(?:${OFFSET})?)?\z`;
/** 20240304 or 20240304093000, which as a string a local run may read as a date. */
export const COMPACT_DATE = String
  .raw`(?:19[7-9]\d|20\d\d)(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])(?:\d{6}(?:\.\d+)?)?`;

/** The shift of a numeric time's unit, or NULL for any other time. Without `unit`, its own magnitude decides. */
export function unitShift(text: Sql, unit: TimeUnit | undefined): Sql {
  const byMagnitude = cases(
    UNIT_BELOW.map(([limit, unit]) => [`ABS(CAST(${text} AS DOUBLE)) < ${limit}`, `${UNIT_SHIFTS[unit]}`]),
    `${UNIT_SHIFTS.ns}`,
  );
  return cases([[isNumeric(text), unit ? `${UNIT_SHIFTS[unit]}` : byMagnitude]]);
}

/** A time as milliseconds in plain spelling, perhaps with a fraction. NULL if it is no time. */
export function millisText(text: Sql, shift: Sql): Sql {
  return cases([
    [`${shift} IS NOT NULL`, plainSpelling(text, shift)],
    [matches(text, ISO), asText(isoMillis(text))],
  ]);
}

/** NULL outside the range of times. */
export function flooredMillis(millis: Sql): Sql {
  const whole = `CAST(SPLIT_INDEX(${millis}, '.', 0) AS BIGINT)`;
  const isBelowWhole = `STARTSWITH(${millis}, '-') AND POSITION('.' IN ${millis}) > 0`;
  const isInRange = `ABS(CAST(${millis} AS DOUBLE)) <= ${MAX_TIME.toExponential()}`;
  return cases([[isInRange, `${whole} - ${cases([[isBelowWhole, "1"]], "0")}`]]);
}

/** The nanoseconds by which a time lies after its floored millisecond. `millis` is from `millisText`. */
export function nanosPastMillis(text: Sql, shift: Sql, millis: Sql): Sql {
  const sixDigits = (of: Sql, pattern: string) =>
    `CAST(RPAD(COALESCE(${captured(of, pattern)}, '0'), 6, '0') AS INT)`;
  const fraction = sixDigits(millis, String.raw`\.(\d+)`);
  const hasMoreDigits = cases([[matches(millis, String.raw`\.\d{7}`), "1"]], "0");
  return cases([
    [`${shift} IS NULL`, sixDigits(text, String.raw`[.,]\d{3}(\d+)`)],
    [matches(millis, String.raw`\A-\d+\.`), `1000000 - ${fraction} - ${hasMoreDigits}`],
  ], fraction);
}

export function isCompactDate(text: Sql): Sql {
  return matches(text, String.raw`\A${COMPACT_DATE}\z`);
}

export function isoMillis(text: Sql): Sql {
  const part = (pattern: string) => `CAST(COALESCE(${captured(text, pattern)}, '0') AS BIGINT)`;
  const days = `CAST(TIMESTAMPDIFF(DAY, DATE '1970-01-01', TRY_CAST(LEFT(${text}, 10) AS DATE)) AS BIGINT)`;
  const sign = cases([[matches(text, String.raw`\A.{16,}-`), "-1"]], "1");
  const offset = `${part(String.raw`\A.{16,}[+-](\d\d)`)} * 60 + ${
    part(String.raw`\A.{16,}[+-]\d\d:?(\d\d)`)
  }`;
  const hours = `${days} * 24 + ${part(String.raw`\A.{11}(\d\d)`)}`;
  const minutes = `(${hours}) * 60 + ${part(String.raw`\A.{14}(\d\d)`)} - ${sign} * (${offset})`;
  const seconds = `(${minutes}) * 60 + ${part(String.raw`\A.{16}:(\d\d)`)}`;
  const fraction = `COALESCE(${captured(text, String.raw`[.,](\d+)`)}, '0')`;
  return `(${seconds}) * 1000 + CAST(RPAD(${fraction}, 3, '0') AS BIGINT)`;
}
