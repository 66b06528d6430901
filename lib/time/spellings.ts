// The ways of writing a date that can be read in one way only.

import {
  hourOfDay,
  midnightOf,
  millisOfFraction,
  MONTH_NAMES,
  monthNamed,
  namePattern,
  timeOfDay,
  WEEKDAY_NAMES,
} from "./calendar.ts";
import { instantInZone, instantMarked, OFFSET_PATTERN, type Zone } from "./zone.ts";

type Parts = Record<string, string | undefined>;

const raw = String.raw;
const YEAR = raw`(?<year>\d{4}|(?!-000000)[+-]\d{6})`;
const MONTH_NAME = `(?<monthName>${namePattern(MONTH_NAMES)})`;
const FRACTION = raw`(?:[.,](?<fraction>\d+))?`;
const CLOCK = raw`(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)${FRACTION})?(?: ?(?<half>[ap]m))?`;
const BASIC_CLOCK = raw`(?<hour>\d\d)(?:(?<minute>\d\d)(?:(?<second>\d\d)${FRACTION})?)?`;
// Go writes an abbreviation after the offset, and JavaScript writes GMT before it.
const MARK =
  `(?: ?(?:(?:UTC|GMT)?(?<offset>${OFFSET_PATTERN})(?: [a-z]{3,5})?|(?<abbreviation>[a-z]{1,5})))?`;
const ANNOTATION = raw`(?:\[!?(?<zone>[\w+:/-]+)\])?`;

const SPELLINGS = [
  // ISO 8601, and its look-alikes with / or .
  raw`${YEAR}(?<gap>[-/.])(?<month>\d\d?)\k<gap>(?<day>\d\d?)(?:(?:T| +)${CLOCK}${MARK})?${ANNOTATION}`,
  raw`${YEAR}-(?<month>\d\d)-(?<day>\d\d)T${BASIC_CLOCK}${MARK}${ANNOTATION}`,
  raw`${YEAR}(?<month>\d\d)(?<day>\d\d)T${BASIC_CLOCK}${MARK}${ANNOTATION}`,
  raw`${YEAR}(?<month>\d\d)(?<day>\d\d)T${CLOCK}${MARK}${ANNOTATION}`,
  // RFC 2822
  raw`(?:(?:${namePattern(WEEKDAY_NAMES)})(?:, *| +))?(?<day>\d\d?)(?: +|-)${MONTH_NAME}(?: +|-)` +
  raw`(?:(?<year>\d{4})|(?<shortYear>\d\d))(?: +${CLOCK}${MARK}(?: *\([^()]*\))?)?(?<mail>)`,
  // Apache logs
  raw`\[?(?<day>\d\d?)/${MONTH_NAME}/(?<year>\d{4})[: ]${CLOCK}${MARK}\]?`,
].map((pattern) => new RegExp(`^${pattern}$`, "i"));

/** The instant; NaN if the date, time of day or zone does not exist; undefined for an unknown spelling. */
export function readSpelling(text: string, zone: Zone): number | undefined {
  for (const spelling of SPELLINGS) {
    const parts = spelling.exec(text)?.groups;
    if (parts) return instantOf(parts, zone);
  }
  return undefined;
}

function instantOf(parts: Parts, zone: Zone): number | undefined {
  // RFC 2822 settles two things that are ambiguous elsewhere: where CST is, and which number is the year.
  const isCentral = parts.mail !== undefined && parts.abbreviation?.toUpperCase() === "CST";
  const mark = isCentral ? "-06" : parts.offset ?? parts.abbreviation;
  if (parts.shortYear !== undefined && mark === undefined) return undefined;

  const wallTime = wallTimeOf(parts);
  if (mark !== undefined) return instantMarked(wallTime, mark);
  return parts.zone === undefined ? zone.instantOf(wallTime) : instantInZone(wallTime, parts.zone);
}

function wallTimeOf(parts: Parts): number {
  const { hour = "0", minute = "0", second = "0", fraction = "", half, monthName, shortYear } = parts;
  const year = shortYear ? Number(shortYear) + (shortYear < "50" ? 2000 : 1900) : Number(parts.year);
  return midnightOf(year, monthName ? monthNamed(monthName) : Number(parts.month), Number(parts.day)) +
    timeOfDay(half ? hourOfDay(Number(hour), half) : Number(hour), Number(minute), Number(second)) +
    millisOfFraction(fraction);
}

const YEAR_LAST = new RegExp(
  raw`^(?<first>\d\d?)(?<gap>[-/.])(?<next>\d\d?)\k<gap>(?<year>\d{4}|\d\d)(?!\d)(?:(?<lead>T|,? +)${CLOCK})?`,
  "i",
);

/** The `--time-format` patterns that could be meant by a date such as 03/04/2024. */
export function likelyFormats(text: string): string[] {
  const parts = YEAR_LAST.exec(text)?.groups as Parts | undefined;
  if (!parts) return [];
  const { first, gap, next, year, lead, second, fraction, half } = parts;
  let rest = `${gap}${year!.length === 4 ? "%Y" : "%y"}`;
  if (lead) rest += `${lead}${half ? "%I" : "%H"}:%M${second ? ":%S" : ""}${fraction ? ".%f" : ""}`;
  if (half) rest += " %p";
  if (lead && /(?:Z|[+-]\d\d:?\d\d)$/.test(text)) rest += / [+-][\d:]+$/.test(text) ? " %z" : "%z";
  const dayFirst = `%d${gap}%m${rest}`;
  const monthFirst = `%m${gap}%d${rest}`;
  if (Number(first) > 12) return [dayFirst];
  return Number(next) > 12 ? [monthFirst] : [dayFirst, monthFirst];
}
