// A sheet keeps amounts, dates and durations alike as numbers. Only a cell's number format tells them apart.

import { getFormatFromId, isValidFormat, tokenize } from "npm:numfmt@4.1.5";
import { formatDecimal, parseDecimal } from "../../record/decimal.ts";
import { DAY, HOUR } from "../../time/calendar.ts";

/** `elapsed` is a format such as `[h]:mm`, and `clock` one such as `h:mm`. */
export type NumberKind = "plain" | "date" | "clock" | "elapsed";

export type DateSystem = 1900 | 1904;

const SIGNIFICANT_DIGITS = 15;
/** Below this, what is shown as a clock is a sum of times, and hides no date. */
const LEAST_DAYS_OF_DATE = 366;
const DAY_ZERO = { 1900: Date.UTC(1899, 11, 30), 1904: Date.UTC(1904, 0, 1) };
/** Excel counts a 29 February 1900, so the days before it are off by one. */
const FALSE_LEAP_DAY = 60;

/** `code` is absent for a format that is built in. */
export function kindOfFormat(id: number, code: string | undefined): NumberKind {
  code ??= getFormatFromId(id);
  const all = tokenize(code);
  const end = all.findIndex(({ type }) => type === "BREAK");
  const tokens = end === -1 ? all : all.slice(0, end);
  const types = tokens.map(({ type }) => type).join(" ");
  // A unit without quotes, as in `0.00 DM`, has the letters of a date. Only seconds may have decimals.
  if (/HASH|ZERO|QMARK/.test(types.replace(/(DATETIME|DURATION) (POINT|COMMA)( ZERO)+/g, ""))) return "plain";
  if (types.includes("DURATION")) return "elapsed";
  const parts = tokens.filter(({ type }) => type === "DATETIME").map(({ raw }) => raw);
  // So has a word such as `Standard`, but not doubled.
  if (parts.length === 0 || (parts.every((part) => part.length === 1) && !isValidFormat(code))) {
    return "plain";
  }
  return /[hs]/i.test(parts.join("")) && !/[deyb]/i.test(parts.join("")) ? "clock" : "date";
}

/** The text of a cell that holds the number `written`. */
export function numberText(written: string, kind: NumberKind, system: DateSystem): string {
  if (kind === "plain") return plainNumber(written);
  const days = Number(written);
  if (Number.isNaN(days)) return written;
  const isDuration = kind === "elapsed" || (kind === "clock" && days < LEAST_DAYS_OF_DATE);
  const isClockAlone = system === 1900 && days >= 0 && Math.round(days * DAY) < DAY;
  return (isDuration || isClockAlone ? durationText(days) : dateText(days, system)) ?? "#NUM!";
}

/** A double may be written as 1.2100000000000002 or 1E-1. A whole number in full digits may be an id, and stays. */
function plainNumber(written: string): string {
  if (written.length <= SIGNIFICANT_DIGITS && /^-?[1-9]\d*(?:\.\d*[1-9])?$/.test(written)) return written;
  const number = parseDecimal(
    /^-?\d+$/.test(written) ? written : Number(written).toPrecision(SIGNIFICANT_DIGITS),
  );
  return number ? formatDecimal(number) : written;
}

/** Such as `36:00:00`. */
function durationText(days: number): string | undefined {
  const length = Math.round(Math.abs(days) * DAY);
  if (!Number.isSafeInteger(length)) return undefined;
  const hours = String(Math.floor(length / HOUR)).padStart(2, "0");
  const rest = new Date(length % DAY).toISOString().slice("1970-01-01T00".length).replace(/(?:\.000)?Z$/, "");
  return `${days < 0 && length > 0 ? "-" : ""}${hours}${rest}`;
}

/** With no offset, as a sheet has none: `--tz` says where its times are. */
function dateText(days: number, system: DateSystem): string | undefined {
  const isBeforeLeapDay = system === 1900 && days > 0 && days < FALSE_LEAP_DAY;
  const date = new Date(DAY_ZERO[system] + Math.round(days * DAY) + (isBeforeLeapDay ? DAY : 0));
  return Number.isNaN(date.getTime())
    ? undefined
    : date.toISOString().replace(/(?:T00:00:00)?\.000Z$|Z$/, "");
}
