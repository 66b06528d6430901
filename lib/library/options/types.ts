// The arguments and options that several operators share.

import type { TimeUnit } from "../../time/duration.ts";

/** Records. An array has exact watermarks, as a file has; all else is read as a pipe is. */
export type Input<T> = Iterable<T> | AsyncIterable<T> | ReadableStream<T>;

/** Whole milliseconds, or a string such as `"250ms"`, `"5s"` or `"1h30m"`. */
export type Duration = number | string;

/**
 * A property's name or a dotted path. The second member keeps editors suggesting the first.
 * @internal
 */
export type FieldName<T> = (keyof T & string) | (string & Record<never, never>);

/** A property's name, a dotted path such as `"user.id"`, or a function of the record. */
export type Field<T, Value = unknown> = FieldName<T> | ((record: T) => Value);

/** A list of fields, or a function that gives an array, makes a composite key. */
export type Key<T> = Field<T> | readonly Field<T>[];

/** An epoch number, a date, a `Temporal` instant, or a string in a spelling that the command line reads. */
export type Time = number | bigint | string | Date | { readonly epochMilliseconds: number };

/** @internal */
type TimeField<T> = Field<T, Time | null | undefined>;

/** A record that came after its input's watermark had passed it. */
export interface Late<T, Name = number> {
  /** `"left"` or `"right"` where there are two sides, and otherwise the input's index. */
  input: Name;
  /** Its number in that input, from 1. */
  line: number;
  /** Its time, in epoch milliseconds. */
  ts: number;
  /** The watermark that it was not past. */
  watermark: number;
  /** The record itself. */
  record: T;
}

/** For each member that records are given, the function that computes it. */
type Members<T> = Record<string, (record: T) => unknown>;

/**
 * These run in the order in which they are written, before keys and times are read.
 * @internal
 */
export interface PreparationOptions<T> {
  /** Keeps only the records for which it is true. */
  filter?: (record: T) => unknown;
  /** Results then hold a shallow copy of each record, with these members. */
  set?: Members<T>;
}

/** @internal */
export interface InputOptions<T> extends PreparationOptions<T> {
  /** Where a record's time is. `"Date,Time"` joins two fields. */
  time?: TimeField<T>;
  /** The unit of numeric times. By default the first of each input decides, by its magnitude. */
  timeUnit?: TimeUnit;
  /** A pattern such as `"%d.%m.%Y %H:%M"`, for times in a spelling of their own. */
  timeFormat?: string;
  /** Where times without a year start. 1970 by default. */
  year?: number;
  /** How far behind a record may be, or `"all"`. By default exact for an array, and otherwise 0. */
  outOfOrderness?: Duration;
  /** The zone of times without an offset, and of windows of whole days. UTC by default. */
  tz?: string;
}

/**
 * An option for one side overrides the one for both.
 * @internal
 */
export interface SidedInputOptions<Left, Right> extends InputOptions<Left | Right> {
  /** These four run after `filter` and `set`. */
  leftFilter?: (record: Left) => unknown;
  rightFilter?: (record: Right) => unknown;
  leftSet?: Members<Left>;
  rightSet?: Members<Right>;
  leftTime?: TimeField<Left>;
  rightTime?: TimeField<Right>;
  leftTimeUnit?: TimeUnit;
  rightTimeUnit?: TimeUnit;
  leftTimeFormat?: string;
  rightTimeFormat?: string;
  leftYear?: number;
  rightYear?: number;
  /** The zone of that side's times. Windows follow `tz`. */
  leftTz?: string;
  rightTz?: string;
  leftOutOfOrderness?: Duration;
  rightOutOfOrderness?: Duration;
  /** Takes the late records. A promise that it gives is awaited. */
  onLate?: (late: Late<Left, "left"> | Late<Right, "right">) => unknown;
}

/** @internal */
export interface ComparisonOptions {
  /** Ignores letter case, surrounding blanks and how a number or an ISO time is spelt, in keys and compared values. */
  loose?: boolean;
  /** How amounts such as `"1.200"` are read. By default other values of the field show it. */
  decimalMark?: "." | ",";
}

/** @internal */
export interface KeyedOptions<Left, Right> extends SidedInputOptions<Left, Right>, ComparisonOptions {
  /** The key of both inputs. */
  key?: Key<Left | Right>;
  leftKey?: Key<Left>;
  rightKey?: Key<Right>;
  leftDecimalMark?: "." | ",";
  rightDecimalMark?: "." | ",";
}

/** @internal */
export interface WindowOptions {
  /** The length of a window. Windows are `[start, end)` and aligned to the epoch; `"1mo"`, `"3mo"` and `"1y"` follow the calendar. */
  window?: Duration;
  /** From one window's start to the next. Without it windows tumble. */
  slide?: Duration;
  /** Shifts all windows. */
  offset?: Duration;
  /** Instead of `window`: the gap after which a key's session ends. */
  session?: Duration;
}

/** @internal */
export interface BoundsOptions {
  /** `[lo, hi]` or `"lo..hi"`, for `left.ts + lo ≤ right.ts ≤ left.ts + hi`. `"3cd"` and `"2bd"` count calendar and business days in `tz`. */
  between?: readonly [Duration, Duration] | `${string}..${string}`;
  /** Instead of `between`: that far to either side. */
  within?: Duration;
  /** Moves that bound 1 ms inward. */
  exclusive?: "lower" | "upper" | "both";
  /** Dates such as `"2025-12-25"`, which business days pass over. */
  holidays?: readonly string[];
}

/** @internal */
export interface OrderOptions {
  /** With `"arrival"` each record is acted on as it comes, so the order depends on which input is faster. */
  order?: "time" | "arrival";
}

/**
 * Options whose literal types are kept for the result's, and in which a misspelt name is still an error.
 * @internal
 */
export type Exactly<Given, Known> = Given & { [Name in Exclude<keyof Given, keyof Known>]: never };

/**
 * The type of an option as it was given, or `Default`.
 * @internal
 */
export type OptionOf<Options, Name extends string, Default> = Name extends keyof Options
  ? Exclude<Options[Name], undefined> | (undefined extends Options[Name] ? Default : never)
  : Default;

type ValueAt<T, Path> = T extends unknown ? Path extends keyof T ? T[Path]
  : Path extends "." ? T
  : Path extends `${infer Name extends keyof T & string}.${infer Rest}` ? ValueAt<NonNullable<T[Name]>, Rest>
  : unknown
  : never;

type Present<T> = unknown extends T ? unknown : NonNullable<T>;

/** The type of the key that `Given` picks from a `T` that has one. */
export type KeyOf<T, Given> = Given extends null ? null
  : Given extends (record: never) => infer Value ? Present<Value>
  : Given extends readonly [infer Only] ? KeyOf<T, Only>
  : Given extends readonly unknown[] ? { -readonly [Index in keyof Given]: KeyOf<T, Given[Index]> }
  : Present<ValueAt<T, Given>>;

/** @internal */
export type LeftKeyOf<T, Options> = KeyOf<T, OptionOf<Options, "leftKey", OptionOf<Options, "key", null>>>;
/** @internal */
export type RightKeyOf<T, Options> = KeyOf<T, OptionOf<Options, "rightKey", OptionOf<Options, "key", null>>>;
/** @internal */
export type EitherKeyOf<Left, Right, Options> = LeftKeyOf<Left, Options> | RightKeyOf<Right, Options>;
