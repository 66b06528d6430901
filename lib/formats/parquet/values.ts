// The JSON of a Parquet value, by its column's type (LogicalTypes.md of parquet-format). No number passes through
// a double, and no time loses a digit.

import type { SchemaElement } from "npm:hyparquet@1.35.0";
import { decodeShowingFaults, viewOf } from "../../bytes.ts";
import { DAY } from "../../time/calendar.ts";
import { exactText, isJson } from "../bytes.ts";
import type { JsonWriter } from "./json_writer.ts";

/** Takes a value as it is stored. Only the schema tells of which type that is. */
// deno-lint-ignore no-explicit-any
export type Write = (value: any, out: JsonWriter) => void;

const FRACTION_DIGITS: Record<string, number> = { MILLIS: 3, MICROS: 6, NANOS: 9 };
const DAY_SECONDS = DAY / 1000;
/** The calendar repeats after 400 years, which takes a date past the range of `Date` back into it. */
const CYCLE_DAYS = 146_097;
/** A larger scale is damage, and would fill the memory with zeros. */
const MOST_SCALE = 1000;

export function writerOfLeaf(element: SchemaElement): Write {
  const { type, converted_type: legacy, logical_type: logical } = element;
  if (logical?.type === "DECIMAL") return decimal(logical.scale);
  if (logical?.type === "TIMESTAMP") return timestamp(logical.unit, logical.isAdjustedToUTC);
  if (logical?.type === "TIME") return clock(logical.unit);
  if (logical?.type === "INTEGER" && !logical.isSigned) return unsigned;
  const name: string = legacy ?? logical?.type ?? "";
  const [kind, unit] = name.split("_") as [string, string];
  if (kind === "DECIMAL") return decimal(element.scale ?? 0);
  if (kind === "TIMESTAMP") return timestamp(unit, true);
  if (kind === "TIME") return clock(unit);
  // Spark and Hive, which still write this type, count in UTC.
  if (type === "INT96") return timestamp("NANOS", true);
  return ANNOTATED[kind] ?? STORED[type!] ?? integer;
}

const integer: Write = (value: number | bigint, out) => out.putAscii(digitsOf(value));
const unsigned: Write = (value: number | bigint, out) =>
  integer(typeof value === "number" ? value >>> 0 : BigInt.asUintN(64, value), out);
const text: Write = (bytes: Uint8Array, out) => out.putString(bytes);

/** Older writers do not mark their text as such. */
const binary: Write = (bytes: Uint8Array, out) =>
  out.putText(JSON.stringify(decodeShowingFaults(bytes, 0, bytes.length)));

const STORED: Record<string, Write> = {
  BOOLEAN: (value, out) => out.putAscii(value ? "true" : "false"),
  FLOAT: (value: number, out) => putFloat(shortest(value, Math.fround), out),
  DOUBLE: putFloat,
  BYTE_ARRAY: binary,
  FIXED_LEN_BYTE_ARRAY: binary,
};

const ANNOTATED: Record<string, Write> = {
  UTF8: text,
  STRING: text,
  ENUM: text,
  UINT: unsigned,
  DATE: (days: number, out) => out.putAscii(`"${dateOf(days)}"`),
  UUID: (bytes: Uint8Array, out) =>
    out.putAscii(bytes.toHex().replace(/(.{8})(.{4})(.{4})(.{4})(.*)/, '"$1-$2-$3-$4-$5"')),
  FLOAT16: (bytes: Uint8Array, out) =>
    putFloat(shortest(viewOf(bytes).getFloat16(0, true), Math.f16round), out),
  JSON(bytes: Uint8Array, out) {
    const json = exactText(bytes);
    if (json !== undefined && isJson(json)) out.putText(json.replace(/[\r\n]\s*/g, "").trim());
    else out.putString(bytes);
  },
  INTERVAL(bytes: Uint8Array, out) {
    const [months, days, millis] = [0, 4, 8].map((at) => viewOf(bytes).getUint32(at, true));
    out.putAscii(`"P${months}M${days}DT${millis! / 1000}S"`);
  },
};

/** A double is printed several times faster than a `bigint`. */
function digitsOf(value: number | bigint): string {
  const near = Number(value);
  return Number.isSafeInteger(near) ? String(near) : String(value);
}

/** JSON has no number for NaN and the infinities. */
function putFloat(value: number, out: JsonWriter): void {
  out.putAscii(Number.isFinite(value) ? String(value) : `"${value}"`);
}

/** The number of the fewest digits that a narrow float would store as `value`: 1.1 for 1.100000023841858. */
function shortest(value: number, narrow: (value: number) => number): number {
  for (let digits = 1; digits <= 9 && Number.isFinite(value); digits++) {
    const short = Number(value.toPrecision(digits));
    if (narrow(short) === value) return short;
  }
  return value;
}

function decimal(scale: number): Write {
  if (!(scale >= 0 && scale <= MOST_SCALE)) throw new Error(`a decimal has the scale ${scale}`);
  return (stored: number | bigint | Uint8Array, out) => {
    const units = typeof stored === "object"
      ? BigInt.asIntN(8 * stored.length, BigInt(`0x0${stored.toHex()}`))
      : stored;
    out.putScaled(digitsOf(units), scale);
  };
}

function timestamp(unit: string, isUtc: boolean): Write {
  const digits = FRACTION_DIGITS[unit]!;
  const perDay = DAY_SECONDS * 10 ** digits;
  const bigPerDay = BigInt(perDay);
  return (ticks: bigint, out) => {
    // Microseconds are exact in a double for 285 years from 1970, and doubles are much the quicker.
    const near = Number(ticks);
    const isExact = Number.isSafeInteger(near);
    const days = isExact ? Math.floor(near / perDay) : Number(ticks / bigPerDay);
    const rest = isExact ? near - days * perDay : Number(ticks % bigPerDay);
    out.putAscii('"');
    out.putAscii(dateOf(days - Number(rest < 0)));
    out.putAscii("T");
    putClock(rest < 0 ? rest + perDay : rest, digits, out);
    out.putAscii(isUtc ? 'Z"' : '"');
  };
}

function clock(unit: string): Write {
  return (ticks: number | bigint, out) => {
    out.putAscii('"');
    putClock(Number(ticks), FRACTION_DIGITS[unit]!, out);
    out.putAscii('"');
  };
}

const TICKS_PER_SECOND = Array.from({ length: 10 }, (_, digits) => 10 ** digits);
const TWO_DIGITS = Array.from({ length: 100 }, (_, value) => String(value).padStart(2, "0"));

/** The fraction has three, six or nine digits, as few as hold it. */
function putClock(ticks: number, digits: number, out: JsonWriter): void {
  const seconds = Math.floor(ticks / TICKS_PER_SECOND[digits]!);
  let fraction = ticks - seconds * TICKS_PER_SECOND[digits]!;
  out.putAscii(TWO_DIGITS[Math.floor(seconds / 3600)]!);
  out.putAscii(":");
  out.putAscii(TWO_DIGITS[Math.floor(seconds / 60) % 60]!);
  out.putAscii(":");
  out.putAscii(TWO_DIGITS[seconds % 60]!);
  if (fraction === 0) return;
  for (; fraction % 1000 === 0; digits -= 3) fraction /= 1000;
  out.putAscii(".");
  out.putAscii(String(fraction).padStart(digits, "0"));
}

/** Rows that follow each other mostly have the same few dates. */
const recentDates = new Map<number, string>();
const MOST_RECENT_DATES = 1 << 14;

function dateOf(days: number): string {
  let date = recentDates.get(days);
  if (date !== undefined) return date;
  const cycles = Math.floor(days / CYCLE_DAYS);
  const near = new Date((days - cycles * CYCLE_DAYS) * DAY);
  const year = near.getUTCFullYear() + 400 * cycles;
  const sign = year < 0 ? "-" : year > 9999 ? "+" : "";
  date = sign + String(Math.abs(year)).padStart(sign ? 6 : 4, "0") + near.toISOString().slice(4, 10);
  if (recentDates.size === MOST_RECENT_DATES) recentDates.clear();
  recentDates.set(days, date);
  return date;
}
