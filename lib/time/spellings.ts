// The ways of writing a date that need no --time-format.

import { MONTH_PATTERN, monthNamed, WEEKDAY_PATTERN } from "./calendar.ts";
import { clockOf, type WrittenTime } from "./written_time.ts";
import { OFFSET_PATTERN } from "./zone_marks.ts";

const raw = String.raw;
const ISO_YEAR = raw`(?<year>\d{4}|(?!-000000)[+-]\d{6})`;
const YEAR = raw`(?<year>\d{4})`;
const MONTH = raw`(?<month>\d\d?)`;
const DAY = raw`(?<day>\d\d?)`;
const ORDINAL_DAY = raw`${DAY}(?:st|nd|rd|th|\.)?`;
const BASIC_DATE = raw`${ISO_YEAR}(?<month>\d\d)(?<day>\d\d)`;
const MONTH_NAME = raw`(?<monthName>${MONTH_PATTERN})\.?`;
const WEEKDAY = raw`(?:(?:${WEEKDAY_PATTERN})\.?(?:, *| +))?`;
/** Between a month's name and a number. */
const GAP = "(?:,? *|[-/])";

const FRACTION = raw`(?:[.,](?<fraction>\d+))?`;
export const CLOCK = raw`(?<hour>\d\d?)(?<colon>[:.])(?<minute>\d\d)` +
  raw`(?:\k<colon>(?<second>\d\d)(?:(?<point>[.,]|:(?=\d{3}(?!\d)))(?<fraction>\d+))?)?(?: ?(?<half>[ap]\.?m\.?))?`;
const BASIC_CLOCK = raw`(?<hour>\d\d)(?:(?<minute>\d\d)(?:(?<second>\d\d)${FRACTION})?)?`;
const FULL_BASIC_CLOCK = raw`(?<hour>\d\d)(?<minute>\d\d)(?<second>\d\d)${FRACTION}`;
const ZONE_NAME = raw`[a-z]+(?:/[\w+-]+)+`;
const MARK = "(?: ?(?:" + [
  // Go follows the offset with an abbreviation, or the offset again. JavaScript writes GMT before it.
  raw`(?:UTC|GMT)?(?<offset>${OFFSET_PATTERN})(?: [a-z]{3,5}| [+-]\d{2,4})?(?: m=[+-][\d.]+)?`,
  raw`(?:UTC|GMT)(?<shortOffset>[+-]\d(?::\d\d)?)`,
  // OFX, as in [-5:EST]
  raw`\[(?<hours>[+-]?\d\d?)(?::[a-z]+)?\]`,
  raw`(?<name>${ZONE_NAME}|[a-z]{1,5})`,
].join("|") + "))?";
const COMMENT = raw`(?: *\([^()]*\))?`;
const ANNOTATION = raw`(?<zone>\[!?[\w+:/-]+\])?`;
export const BEFORE_CLOCK = "(?:,? +(?:at +|- +)?|[T,;_])";
const TIME = `(?:${BEFORE_CLOCK}${CLOCK}${MARK})?`;
const TIME_AFTER_NAME = `(?:(?:${BEFORE_CLOCK}|:)${CLOCK}${MARK}${COMMENT})?`;
/** Brokers write the day from which a booking counts after the day on which it was made. */
const AS_OF = raw` as of [\d/]{8,10}`;

/** A time of day without a date. */
export const CLOCK_ALONE = new RegExp(raw`^(?=\d\d?:)${CLOCK}(?: ?(?:[a-z]{1,4}|[+-][\d:]+))?$`, "i");

type Trait = "mail" | "open order";

const SPELLINGS: [pattern: string, trait?: Trait][] = [
  // ISO 8601, and its look-alikes
  [raw`${ISO_YEAR}(?<gap>[-/.])${MONTH}\k<gap>${DAY}${TIME}${ANNOTATION}`],
  // 03/04/2024, and 24.03.2024, which nobody writes with the month first
  [raw`${WEEKDAY}${DAY}(?<gap>[-/])${MONTH}\k<gap>${YEAR}(?:${TIME}|${AS_OF})`, "open order"],
  [raw`${WEEKDAY}${DAY}\. ?${MONTH}\. ?${YEAR}\.?${TIME}`],
  // Mail, Apache's logs and 24 March 2024
  [raw`${WEEKDAY}${ORDINAL_DAY}(?: of)?${GAP}${MONTH_NAME}${GAP}${YEAR}${TIME_AFTER_NAME}`, "mail"],
  // Syslog, and with a year C's ctime and date(1)
  [raw`${WEEKDAY}${MONTH_NAME} +${DAY} +${CLOCK}${MARK}(?: +${YEAR})?`],
  [raw`${WEEKDAY}${MONTH_NAME}${GAP}${ORDINAL_DAY}(?:, *| +|[-/])${YEAR}${TIME_AFTER_NAME}`],
  [raw`${YEAR}${GAP}${MONTH_NAME}${GAP}${DAY}${TIME}`],
  [raw`${WEEKDAY}${DAY} +${MONTH_NAME} +${CLOCK}${MARK}(?: +${YEAR})?`],
  [raw`${WEEKDAY}${DAY}(?: +|-)${MONTH_NAME}(?: +|-)(?<shortYear>\d\d) +${CLOCK}${MARK}${COMMENT}`, "mail"],
  // Hungarian, and 2024年3月24日 or 2024년 3월 24일
  [raw`${YEAR}\. ?${MONTH}\. ?${DAY}\.?${TIME}`],
  [raw`${YEAR}[\u5e74\ub144] ?${MONTH}[\u6708\uc6d4] ?${DAY}[\u65e5\uc77c](?: ?${CLOCK}${MARK})?`],
  // Db2, and the Exif data of photographs
  [raw`${YEAR}-${MONTH}-${DAY}-(?=\d\d\.\d\d\.)${CLOCK}`],
  [raw`${YEAR}:${MONTH}:${DAY}${TIME}`],
  // Without punctuation
  [raw`${ISO_YEAR}-(?<month>\d\d)-(?<day>\d\d)T${BASIC_CLOCK}${MARK}${ANNOTATION}`],
  [raw`${YEAR}-(?<month>\d\d)-(?<day>\d\d)${BEFORE_CLOCK}${FULL_BASIC_CLOCK}${MARK}`],
  [raw`${BASIC_DATE}T${BASIC_CLOCK}${MARK}${ANNOTATION}`],
  [raw`${BASIC_DATE}(?:${BEFORE_CLOCK}|-)?${FULL_BASIC_CLOCK}${MARK}`],
  [raw`${BASIC_DATE}(?:(?:${BEFORE_CLOCK}|-)${CLOCK}${MARK}${ANNOTATION})?`],
];
/** Each is made when it is first tried, as making them all would slow every start. */
const patterns: RegExp[] = [];

/** `undefined` for an unknown spelling. Whether the date exists is not checked. */
export function readSpelling(text: string): WrittenTime | undefined {
  const bare = withPlainBlanks(text[0] === "[" ? text.replace(/^\[|\]$/g, "") : text);
  for (const [index, [pattern, trait]] of SPELLINGS.entries()) {
    const parts = (patterns[index] ??= new RegExp(`^${pattern}$`, "i")).exec(bare)?.groups;
    if (parts) return writtenTimeOf(parts, trait);
  }
  // Apache's time, cut from its line at the blanks.
  return bare.endsWith("]") && /^\d\d?\/[a-z]/i.test(bare) ? readSpelling(bare.slice(0, -1)) : undefined;
}

/** Locales put no-break spaces into dates, as before AM. */
export function withPlainBlanks(text: string): string {
  return text.replace(/[\t\u00a0\u202f]/g, " ");
}

function writtenTimeOf(parts: Record<string, string | undefined>, trait?: Trait): WrittenTime | undefined {
  const { year, shortYear, monthName, month, day, name, hours } = parts;
  const mark = parts.offset ?? parts.shortOffset ?? hours?.replace(/^(?=\d)/, "+") ?? name ??
    parts.zone?.replace("!", "");
  // With a zone it is a date of RFC 2822, which settles which number is the year.
  if (shortYear !== undefined && mark === undefined) return undefined;
  const century = Number(shortYear) < 50 ? 2000 : 1900;
  return {
    year: shortYear !== undefined
      ? century + Number(shortYear)
      : year === undefined
      ? undefined
      : Number(year),
    month: monthName ? monthNamed(monthName) : Number(month),
    day: Number(day),
    ...clockOf(parts),
    mark,
    isMail: trait === "mail",
    isOrderOpen: trait === "open order",
  };
}
