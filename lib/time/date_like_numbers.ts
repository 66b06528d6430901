// Numbers that are read as epoch times, but were more likely meant as dates: 240304, or a spreadsheet's 45355.

import { TimeFormat } from "./time_format.ts";
import { wallTimeOf } from "./written_time.ts";

/** What all the numbers of an input have had in common so far. Plain data, which a checkpoint keeps. */
export interface DateLikeness {
  /** The first of them. */
  example: string;
  count: number;
  /** The patterns that read them all. None for a spreadsheet's counts of days. */
  formats: string[];
  /** Made-up milliseconds such as 30000 and 45000 are no counts of days. */
  areRound: boolean;
}

const FORMATS_BY_LENGTH: Record<number, string[]> = {
  6: ["%y%m%d", "%d%m%y", "%m%d%y", "%Y%m"],
  8: ["%Y%m%d", "%d%m%Y", "%m%d%Y"],
  12: ["%Y%m%d%H%M"],
  14: ["%Y%m%d%H%M%S"],
  17: ["%Y%m%d%H%M%S%L"],
};
/** The days from 1900 to some time between 1982 and 2064. */
const SERIAL = /^[345]\d{4}(?:\.\d+)?$/;

/** Whether it is 20240304 or 20240304093000, perhaps with a fraction of a second. */
export function isCompactDate(text: string): boolean {
  const digits = /^(?:19|20)\d{6}(?:\d{6}(?=\.\d+$|$)|$)/.exec(text)?.[0];
  return digits !== undefined && isDateIn(FORMATS_BY_LENGTH[digits.length]![0]!, digits);
}

/** The patterns without punctuation that read these digits as a date from 1970 to 2099. */
export function formatsOfDigits(text: string): string[] {
  return FORMATS_BY_LENGTH[text.length]?.filter((format) => isDateIn(format, text)) ?? [];
}

/** For an input's first number. `undefined` if it looks like no date. */
export function likenessOf(text: string): DateLikeness | undefined {
  return narrowLikeness({ example: text, count: 0, formats: formatsOfDigits(text), areRound: true }, text);
}

/** For each further number. `undefined` once they no longer all look like dates of one kind. */
export function narrowLikeness(before: DateLikeness, text: string): DateLikeness | undefined {
  const formats = before.formats.filter((format) => isDateIn(format, text));
  if (formats.length === 0 && !(SERIAL.test(before.example) && SERIAL.test(text))) return undefined;
  return { ...before, count: before.count + 1, formats, areRound: before.areRound && /[05]00$/.test(text) };
}

export function likenessWarning(
  { example, formats, areRound }: DateLikeness,
  unit: string,
): string | undefined {
  const confirm = `or confirm with --time-unit ${unit}`;
  if (formats.length > 0) {
    return `the time ${example} looks like a date, but is read as ${unit} since 1970; ` +
      `give --time-format ${formats.map((format) => `'${format}'`).join(" or ")}, ${confirm}`;
  }
  return areRound
    ? undefined
    : `the time ${example} looks like a spreadsheet's count of days, but is read as ` +
      `milliseconds; save the column as dates, ${confirm}`;
}

function isDateIn(format: string, text: string): boolean {
  const time = TimeFormat.of(format).read(text);
  return time !== undefined && time.year! >= 1970 && time.year! <= 2099 &&
    !Number.isNaN(wallTimeOf(time, time.year!));
}
