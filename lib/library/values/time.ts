// From a record's time, in whatever form, to epoch milliseconds.

import type { TimeUnit } from "../../job.ts";
import { MAX_TIME } from "../../limits.ts";
import { BadTime, TimeReader } from "../../time/parse_time.ts";
import { shown, withOptionNames } from "../wording.ts";
import { fieldsOf, type Getter } from "./field.ts";
import { Unusable } from "./unusable.ts";

export interface TimeSettings {
  unit?: TimeUnit;
  format?: string;
  zone?: string;
  /** Whether a record may have no time, which is then `NaN`. */
  optional: boolean;
}

/** Reads the times of one input. */
export class ValueTimes {
  private readonly reader: TimeReader;

  constructor(private readonly field: Getter, private readonly settings: TimeSettings) {
    this.reader = new TimeReader(settings);
  }

  of(record: unknown): number {
    const time = this.field.get(record);
    if (time !== undefined && time !== null) return this.read(time);
    if (this.settings.optional) return NaN;
    const { path } = this.field;
    if (path === undefined) throw noTime(`the time function gave ${time}`);
    if (time === null) throw noTime(`${shown(path)} is null`);
    throw noTime(`${shown(path)} is missing, and it has ${fieldsOf(record)}; check the time option`);
  }

  private read(time: NonNullable<unknown>): number {
    const { reader } = this;
    if (isMilliseconds(time) && reader.unit === "ms" && this.settings.format === undefined) return time;
    try {
      if (typeof time === "string") return reader.fromString(time);
      if (typeof time === "bigint" || Number.isFinite(time)) return reader.fromNumber(String(time));
    } catch (thrown) {
      throw thrown instanceof BadTime ? noTime(withOptionNames(thrown)) : thrown;
    }
    const instant = time instanceof Date ? time.getTime() : (time as Temporal.Instant).epochMilliseconds;
    if (isMilliseconds(instant)) return instant;
    throw noTime(`a finite number, a valid Date or a string is needed, but got ${shown(time)}`);
  }
}

function isMilliseconds(time: unknown): time is number {
  return Number.isInteger(time) && Math.abs(time as number) <= MAX_TIME;
}

function noTime(cause: string): Unusable {
  return new Unusable(`has no usable time: ${cause}`);
}
