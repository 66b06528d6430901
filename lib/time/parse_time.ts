// From the value of a time field to epoch milliseconds.

import type { TimeUnit } from "../job.ts";
import { MAX_TIME } from "../limits.ts";
import { epochMillis, type EpochNumber, likelyUnit, parseEpochNumber } from "./epoch_number.ts";
import { readRfc3339 } from "./rfc3339.ts";
import { likelyFormats, readSpelling } from "./spellings.ts";
import { TimeFormat } from "./time_format.ts";
import { type Zone, zoneNamed } from "./zone.ts";

/** No date is this long, and patterns need not be quick on a text that is. */
const MAX_DATE_LENGTH = 200;
const MAX_SHOWN_LENGTH = 60;

/** A value that is no usable time. The message gives the value, the cause and the remedy. */
export class BadTime extends Error {
  override name = "BadTime";

  constructor(message: string) {
    // A file can hold millions of these, and the stack trace is most of what an error costs.
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = 0;
    super(message);
    Error.stackTraceLimit = limit;
  }
}

/** Reads the times of one input, floored to whole milliseconds. */
export class TimeReader {
  /** As given, or as the first number that was read has decided. */
  unit: TimeUnit | undefined;
  readonly #format?: { text: string; pattern: TimeFormat };
  readonly #zone: Zone;

  /** Throws a RangeError for a format or zone that does not exist. */
  constructor({ unit, format, zone }: { unit?: TimeUnit; format?: string; zone?: string }) {
    this.unit = unit;
    if (format !== undefined) this.#format = { text: format, pattern: new TimeFormat(format) };
    this.#zone = zoneNamed(zone);
  }

  /** Takes the spelling of a JSON number. Throws BadTime. */
  fromNumber(text: string): number {
    const number = this.#format ? undefined : parseEpochNumber(text);
    return number ? this.#fromEpoch(number, text) : this.#fromDate(text);
  }

  /** Takes the content of a JSON string. Throws BadTime. */
  fromString(text: string): number {
    const time = this.#format ? NaN : readRfc3339(text, this.#zone);
    return Number.isNaN(time) ? this.fromNumber(text.trim()) : time;
  }

  #fromEpoch(number: EpochNumber, text: string): number {
    const unit = this.unit ?? likelyUnit(number);
    const time = epochMillis(number, unit);
    if (Math.abs(time) > MAX_TIME) {
      throw new BadTime(`${shown(text)} is out of range as a time in ${unit}; check --time and --time-unit`);
    }
    this.unit = unit;
    return time;
  }

  #fromDate(text: string): number {
    if (text.length > MAX_DATE_LENGTH) throw this.#unreadable(text);
    const time = this.#format ? this.#format.pattern.read(text, this.#zone) : readSpelling(text, this.#zone);
    if (time === undefined) throw this.#unreadable(text);
    if (Number.isNaN(time)) {
      const remedy = this.#format
        ? `check --time-format '${this.#format.text}'`
        : "check it, or give --time-format";
      throw new BadTime(`${shown(text)} has an impossible date or time, or an unknown zone; ${remedy}`);
    }
    if (Math.abs(time) > MAX_TIME) {
      throw new BadTime(`${shown(text)} is out of range, over 100 million days from 1970; check --time`);
    }
    return time;
  }

  #unreadable(text: string): BadTime {
    if (text === "") return new BadTime(`"" is empty and not a time; fill it in, or check --time`);
    if (this.#format) {
      return new BadTime(
        `${shown(text)} does not fit --time-format '${this.#format.text}'; change the pattern, ` +
          "or give it only to the input that needs it",
      );
    }
    const formats = likelyFormats(text).map((format) => `'${format}'`);
    if (formats.length === 0) {
      return new BadTime(`${shown(text)} is not a number or a known spelling of a time; give --time-format`);
    }
    return new BadTime(
      `${shown(text)} is of a kind that may put the day or the month first; ` +
        `give --time-format ${formats.join(" or ")}`,
    );
  }
}

function shown(text: string): string {
  return JSON.stringify(text.length > MAX_SHOWN_LENGTH ? `${text.slice(0, MAX_SHOWN_LENGTH)}…` : text);
}
