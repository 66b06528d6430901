// A value as a cell of a sheet. It becomes a number or a date only if the sheet can show it as it was written.
// Each function gives the cell's XML from after its reference, or `undefined` if the value is not of its kind.

import { MOST_EXACT_DIGITS } from "../../../limits.ts";
import { DAY, midnightOf } from "../../../time/calendar.ts";
import { MOST_DECIMALS, STYLES } from "./styles.ts";
import { escaped } from "./text.ts";

const PLAIN_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/;
/** Only with cents, since `1,5` may be a list and `1,234` may be either. */
const WITH_GROUPS = /^-?[1-9]\d{0,2}(?:,\d{3})+\.\d\d$/;
const WITH_DECIMAL_COMMA = /^-?(?:0|[1-9]\d*|[1-9]\d{0,2}(?:\.\d{3})+),\d\d$/;
const NEGATIVE_ZERO = /^-[0.]+$/;
const DATE = /^(\d{4})-(\d\d)-(\d\d)(?: ([01]\d|2[0-3]):([0-5]\d):([0-5]\d))?$/;

/** Serial numbers count days from here, but for the first two months of 1900, on which programs disagree. */
const SERIAL_EPOCH = midnightOf(1899, 12, 30);
const FIRST_DATE = midnightOf(1900, 3, 1);
const END_OF_DATES = midnightOf(10_000, 1, 1);

const TAKEN_FOR_A_VALUE = /^[=+\-@\d]/;

export function textCell(text: string, style?: number): string {
  style ??= TAKEN_FOR_A_VALUE.test(text) ? STYLES.guardedText : STYLES.general;
  const space = text.trim().length < text.length || text.includes("\n") ? ' xml:space="preserve"' : "";
  return `${style ? ` s="${style}"` : ""} t="inlineStr"><is><t${space}>${escaped(text)}</t></is></c>`;
}

export function booleanCell(value: boolean): string {
  return ` t="b"><v>${Number(value)}</v></c>`;
}

export function plainNumberCell(text: string, style: number = STYLES.number): string | undefined {
  if (!PLAIN_NUMBER.test(text) || NEGATIVE_ZERO.test(text)) return undefined;
  const point = text.indexOf(".");
  const decimals = point < 0 ? 0 : text.length - point - 1;
  return decimals <= MOST_DECIMALS && isExact(text) ? numberCell(text, style + decimals) : undefined;
}

/** For a JSON number such as `1e-7`. */
export function exponentCell(json: string): string | undefined {
  const [digits, exponent] = json.split(/e/i);
  const fits = exponent !== undefined && Math.abs(Number(exponent)) < 290 && isExact(digits!);
  return fits ? numberCell(json, STYLES.general) : undefined;
}

export function hasDecimalComma(text: string): boolean {
  return WITH_DECIMAL_COMMA.test(text);
}

/** For `1,234.50` and `1.234,50`, which the sheet shows with the marks of whoever opens it. */
export function amountCell(text: string): string | undefined {
  if (!WITH_GROUPS.test(text) && !hasDecimalComma(text)) return undefined;
  const whole = text.slice(0, -3);
  const digits = whole.replace(/[.,]/g, "");
  return plainNumberCell(
    `${digits}.${text.slice(-2)}`,
    digits === whole ? STYLES.number : STYLES.groupedNumber,
  );
}

export function dateCell(text: string): string | undefined {
  const parts = DATE.exec(text);
  if (parts === null) return undefined;
  const [, year, month, day, hour = 0, minute = 0, second = 0] = parts;
  const time = 1000 * (3600 * Number(hour) + 60 * Number(minute) + Number(second));
  const style = parts[4] === undefined ? STYLES.date : STYLES.seconds;
  return timeCell(midnightOf(Number(year), Number(month), Number(day)) + time, style);
}

export function timeCell(wallTime: number, style?: number): string | undefined {
  const serial = serialOf(wallTime);
  return serial &&
    numberCell(serial, style ?? (wallTime % 1000 === 0 ? STYLES.seconds : STYLES.milliseconds));
}

/** The number that stands for a date and time, if there is one. */
export function serialOf(wallTime: number): string | undefined {
  return wallTime >= FIRST_DATE && wallTime < END_OF_DATES
    ? String((wallTime - SERIAL_EPOCH) / DAY)
    : undefined;
}

export function numberCell(value: string, style: number): string {
  return ` s="${style}"><v>${value}</v></c>`;
}

/** Whether a spreadsheet keeps all its digits. */
export function isExact(number: string): boolean {
  return number.length <= MOST_EXACT_DIGITS || number.replace(/^[-0.]+|\./g, "").length <= MOST_EXACT_DIGITS;
}
