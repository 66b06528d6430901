// Why a value is no usable time.

import { isRareFormat, likelyFormats } from "./likely_formats.ts";
import { CLOCK_ALONE } from "./spellings.ts";

const MAX_SHOWN_LENGTH = 60;

/** The message gives the value, the cause and the remedy. */
export class BadTime extends Error {
  override name = "BadTime";

  constructor(text: string, causeAndRemedy: string) {
    // A file can hold millions of these, and the stack trace is most of what an error costs.
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = 0;
    super(`${shown(text)} ${causeAndRemedy}`);
    Error.stackTraceLimit = limit;
  }
}

export function unreadable(text: string, format: string | undefined, isAmongCompact = false): BadTime {
  if (text === "") return new BadTime(text, "is empty and not a time; fill it in, or check --time");
  if (format !== undefined) {
    return new BadTime(
      text,
      `does not fit --time-format '${format}'; change the pattern, or give it only to the input that needs it`,
    );
  }
  if (isAmongCompact && /^[\d.]+$/.test(text)) {
    return new BadTime(text, "is no date like the input's first time; for epoch times, give --time-unit");
  }
  if (CLOCK_ALONE.test(text)) {
    return new BadTime(text, "has no date; name both fields, as in --time Date,Time, or give --time-format");
  }
  const formats = suggestions(text);
  if (formats === "") {
    return new BadTime(text, "is not a number or a known spelling of a time; give --time-format");
  }
  return new BadTime(text, `does not show which of its parts is the day, month or year; give ${formats}`);
}

export function openOrder(text: string): BadTime {
  const formats = suggestions(text) || "--time-format";
  return new BadTime(text, `is of a kind that may put the day or the month first; give ${formats}`);
}

export function otherOrder(text: string, shownBy: string, isDayFirst: boolean): BadTime {
  const [theirs, ours] = isDayFirst ? ["day", "month"] : ["month", "day"];
  return new BadTime(
    text,
    `puts the ${ours} first, but the file is read with the ${theirs} first because of ${shown(shownBy)}; ` +
      "mend it, or give --time-format",
  );
}

/** `year` is the one supplied to a time that has none. */
export function impossible(text: string, format: string | undefined, year: number | undefined): BadTime {
  if (year !== undefined) {
    return new BadTime(text, `is an impossible date or time in ${year}; check it, or --year`);
  }
  const remedy = format === undefined
    ? `check it, or give ${suggestions(text) || "--time-format"}`
    : `check --time-format '${format}'`;
  return new BadTime(text, `has an impossible date or time; ${remedy}`);
}

export function unknownZone(text: string, mark: string): BadTime {
  return new BadTime(
    text,
    `has the unknown or ambiguous zone ${mark}; give the zone with --tz, and if need be a --time-format ` +
      `that spells out ${mark}`,
  );
}

export function numberOutOfRange(text: string, unit: string): BadTime {
  return new BadTime(text, `is out of range as a time in ${unit}; check --time and --time-unit`);
}

export function dateOutOfRange(text: string): BadTime {
  return new BadTime(text, "is out of range, over 100 million days from 1970; check --time");
}

/** The flag with its likely patterns, or nothing. */
function suggestions(text: string): string {
  const all = text.length > MAX_SHOWN_LENGTH ? [] : likelyFormats(text);
  const usual = all.filter((format) => !isRareFormat(format));
  const formats = (usual.length > 0 ? usual : all).map((format) => `'${format}'`);
  return formats.length === 0 ? "" : `--time-format ${formats.join(" or ")}`;
}

function shown(text: string): string {
  return JSON.stringify(text.length > MAX_SHOWN_LENGTH ? `${text.slice(0, MAX_SHOWN_LENGTH)}…` : text);
}
