// From a record's time, in whatever form, to epoch milliseconds.

import { MAX_TIME } from "../../limits.ts";
import { BadTime, TimeReader, type TimeSettings } from "../../time/parse_time.ts";
import { answerFrom, Unsettled } from "../../unsettled.ts";
import { shown } from "../wording.ts";
import { asMember } from "../../naming.ts";
import { fieldsOf, type Getter, getterOf } from "./field.ts";
import { FILTERED } from "./prepare.ts";
import { Unusable } from "./unusable.ts";

interface ValueTimeSettings extends Omit<TimeSettings, "askAbout"> {
  /** Whether a record may have no time, which is then `NaN`. */
  optional: boolean;
  /** The whole input, if it is an array. Its other records then settle whether the day comes first. */
  stored?: readonly unknown[];
}

/** Reads the times of one input. */
export class ValueTimes {
  /** The nanoseconds, 0 to 999,999, by which the time read last lies after its millisecond. */
  nanos = 0;
  private readonly reader: TimeReader;
  private readonly field: Getter;

  constructor(field: Getter, private readonly settings: ValueTimeSettings) {
    this.field = field.path?.includes(",") ? joined(field) : field;
    this.reader = new TimeReader({ ...settings, askAbout: settings.stored && (field.path ?? "") });
  }

  of(record: unknown): number {
    const time = this.field.get(record);
    this.nanos = 0;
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
    if (typeof time === "string" || typeof time === "bigint" || Number.isFinite(time)) {
      return this.parse(time);
    }
    const instant = time instanceof Date ? time.getTime() : (time as Temporal.Instant).epochMilliseconds;
    if (!isMilliseconds(instant)) {
      throw noTime(`a finite number, a valid Date or a string is needed, but got ${shown(time)}`);
    }
    const { epochNanoseconds } = time as Partial<Temporal.Instant>;
    if (typeof epochNanoseconds === "bigint") {
      this.nanos = Number(epochNanoseconds - BigInt(instant) * 1_000_000n);
    }
    return instant;
  }

  private parse(time: unknown): number {
    const { reader } = this;
    try {
      const ts = typeof time === "string" ? reader.fromString(time) : reader.fromNumber(String(time));
      this.nanos = reader.nanos;
      return ts;
    } catch (thrown) {
      if (!(thrown instanceof Unsettled)) {
        throw thrown instanceof BadTime ? noTime(thrown.wording(asMember)) : thrown;
      }
      answerFrom(
        thrown.question,
        this.settings.stored!.filter((record) => record !== FILTERED),
        this.field.get,
      );
      return this.parse(time);
    }
  }
}

/** For "Date,Time": the field of that very name, or else those between its commas, joined with a blank. */
function joined(whole: Getter): Getter {
  const parts = whole.path!.split(",").map(getterOf);
  return {
    path: whole.path,
    get(record) {
      const time = whole.get(record);
      if (time !== undefined) return time;
      const values = parts.map((part) => part.get(record));
      if (values.includes(undefined)) return undefined;
      return values.filter((value) => value !== null).map((value) => String(value).trim()).join(" ");
    },
  };
}

function isMilliseconds(time: unknown): time is number {
  return Number.isInteger(time) && Math.abs(time as number) <= MAX_TIME;
}

function noTime(cause: string): Unusable {
  return new Unusable(`has no usable time: ${cause}`);
}
