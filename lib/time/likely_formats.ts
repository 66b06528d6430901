// The --time-format patterns that a date could be meant by, where weir does not choose one itself.

import { MONTH_PATTERN } from "./calendar.ts";
import { BEFORE_CLOCK, CLOCK, withPlainBlanks } from "./spellings.ts";
import { TimeFormat } from "./time_format.ts";
import { wallTimeOf } from "./written_time.ts";
import { OFFSET_PATTERN } from "./zone_marks.ts";

const raw = String.raw;
const PART = raw`\d\d?|${MONTH_PATTERN}`;
const SHAPE = new RegExp(
  raw`^(?<first>${PART})(?<gap>[-/. ]?)(?<next>${PART})(?:(?<nextGap>,? |[-/.]|(?<=[a-z]))(?<last>\d{4}|\d\d))?` +
    raw`(?:(?<lead>${BEFORE_CLOCK})${CLOCK}(?:(?<beforeMark> ?)(?<mark>Z|${OFFSET_PATTERN}|[a-z]{3,4}))?)?$`,
  "i",
);

/** Those that read the text, the likelier first. Patterns with the year first come after all others. */
export function likelyFormats(text: string): string[] {
  const parts = SHAPE.exec(withPlainBlanks(text))?.groups;
  if (!parts || parts.gap === "" && /\d\d/.test(parts.first!.at(-1)! + parts.next![0]!)) return [];
  const { first, gap, next, nextGap, last } = parts;
  const month = (part: string): string => /\d/.test(part) ? "%m" : "%b";
  const year = last === undefined ? "" : nextGap + (last.length === 4 ? "%Y" : "%y");
  const dates = [`%d${gap}${month(next!)}${year}`, `${month(first!)}${gap}%d${year}`];
  // With points the month comes first only where nothing else fits.
  const isDotted = gap === "." && fits(dates[0] + clockPattern(parts), text);
  if (isDotted) dates.pop();
  if (last?.length === 2) dates.push(`%y${gap}${month(next!)}${nextGap}%d`);
  return dates.map((date) => date + clockPattern(parts)).filter((format) => fits(format, text));
}

/** With points or a month's name, hardly anyone writes a year of two digits first. */
export function isRareFormat(format: string): boolean {
  return /^%y(?![-/]%m)/.test(format);
}

/** Whether the pattern reads the text as a date that exists, in a leap year if it has none. */
function fits(format: string, text: string): boolean {
  const time = TimeFormat.of(format).read(text);
  return time !== undefined && !Number.isNaN(wallTimeOf(time, time.year ?? 2000));
}

function clockPattern(parts: Record<string, string | undefined>): string {
  const { lead, colon, second, point, half, beforeMark, mark } = parts;
  if (lead === undefined) return "";
  return `${lead}${half ? "%I" : "%H"}${colon}%M${second ? `${colon}%S` : ""}${point ? `${point}%f` : ""}` +
    (half ? " %p" : "") + (mark ? beforeMark + (mark.length > 1 && /^[a-z]/i.test(mark) ? "%Z" : "%z") : "");
}
