// Why a value is no usable time.

import { asFlag, type Naming, type Wording } from "../naming.ts";
import { isRareFormat, likelyFormats } from "./likely_formats.ts";
import { CLOCK_ALONE } from "./spellings.ts";

const MAX_SHOWN_LENGTH = 60;

/** The message gives the value, the cause and the remedy. */
export class BadTime extends Error {
  override name = "BadTime";

  readonly wording: Wording;

  constructor(text: string, causeAndRemedy: Wording) {
    const wording: Wording = (name) => `${shown(text)} ${causeAndRemedy(name)}`;
    // A file can hold millions of these, and the stack trace is most of what an error costs.
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = 0;
    super(wording(asFlag));
    this.wording = wording;
    Error.stackTraceLimit = limit;
  }
}

export function unreadable(text: string, format: string | undefined, isAmongCompact = false): BadTime {
  return new BadTime(text, (name) => {
    if (text === "") return `is empty and not a time; fill it in, or check ${name("time")}`;
    if (format !== undefined) {
      return `does not fit ${
        name("timeFormat", `'${format}'`)
      }; change the pattern, or give it only to the input that needs it`;
    }
    if (isAmongCompact && /^[\d.]+$/.test(text)) {
      return `is no date like the input's first time; for epoch times, give ${name("timeUnit")}`;
    }
    if (CLOCK_ALONE.test(text)) {
      return `has no date; name both fields, as in ${name("time", "Date,Time")}, or give ${
        name("timeFormat")
      }`;
    }
    const formats = suggestions(text);
    const cause = formats === undefined
      ? "is not a number or a known spelling of a time"
      : "does not show which of its parts is the day, month or year";
    return `${cause}; give ${name("timeFormat", formats)}`;
  });
}

export function openOrder(text: string): BadTime {
  return new BadTime(
    text,
    (name) => `is of a kind that may put the day or the month first; give ${formatFor(text, name)}`,
  );
}

export function otherOrder(text: string, shownBy: string, isDayFirst: boolean): BadTime {
  const [theirs, ours] = isDayFirst ? ["day", "month"] : ["month", "day"];
  return new BadTime(
    text,
    (name) =>
      `puts the ${ours} first, but the file is read with the ${theirs} first because of ${shown(shownBy)}; ` +
      `mend it, or give ${name("timeFormat")}`,
  );
}

/** `year` is the one supplied to a time that has none. */
export function impossible(text: string, format: string | undefined, year: number | undefined): BadTime {
  return new BadTime(text, (name) => {
    if (year !== undefined) return `is an impossible date or time in ${year}; check it, or ${name("year")}`;
    const remedy = format === undefined
      ? `check it, or give ${formatFor(text, name)}`
      : `check ${name("timeFormat", `'${format}'`)}`;
    return `has an impossible date or time; ${remedy}`;
  });
}

export function unknownZone(text: string, mark: string): BadTime {
  return new BadTime(
    text,
    (name) =>
      `has the unknown or ambiguous zone ${mark}; give the zone with ${name("tz")}, and if need be a ` +
      `${name("timeFormat")} that spells out ${mark}`,
  );
}

export function numberOutOfRange(text: string, unit: string): BadTime {
  return new BadTime(
    text,
    (name) => `is out of range as a time in ${unit}; check ${name("time")} and ${name("timeUnit")}`,
  );
}

export function dateOutOfRange(text: string): BadTime {
  return new BadTime(
    text,
    (name) => `is out of range, over 100 million days from 1970; check ${name("time")}`,
  );
}

function formatFor(text: string, name: Naming): string {
  return name("timeFormat", suggestions(text));
}

/** The likely patterns, if there are any. */
function suggestions(text: string): string | undefined {
  const all = text.length > MAX_SHOWN_LENGTH ? [] : likelyFormats(text);
  const usual = all.filter((format) => !isRareFormat(format));
  return (usual.length > 0 ? usual : all).map((format) => `'${format}'`).join(" or ") || undefined;
}

function shown(text: string): string {
  return JSON.stringify(text.length > MAX_SHOWN_LENGTH ? `${text.slice(0, MAX_SHOWN_LENGTH)}…` : text);
}
