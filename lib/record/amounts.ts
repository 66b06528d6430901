// Reads amounts, also as spreadsheets and banks write them: "1.234,56", "1 234.56", "($7.00)".
//
// Most spellings can mean only one thing. "1,234" and "1.234" cannot, so they are read by the decimal mark of
// their field. With no mark known, the point is taken at its word and the comma is refused.

import { asFlag, type Naming } from "../naming.ts";
import { bareText } from "../cell_text.ts";
import { type AmountSpelling, GROUP_GAPS, LONGEST_SPELLING, spellingOf } from "../money/spelling.ts";
import { type Decimal, parseDecimal } from "./decimal.ts";
import { unquote } from "./members.ts";

export type DecimalMark = "." | ",";

export interface Amount extends Decimal {
  /** A sign or a code, for `currenciesConflict`. */
  currency?: string;
}

/** What a field's values have shown so far. Plain data, which a checkpoint keeps. */
export interface Notation {
  mark?: DecimalMark;
  /** The ordinal of the record that showed the mark. Those before it are read without it. */
  since?: number;
  /** A value such as "1.234" that was read before any mark was known. */
  assumed?: string;
}

const DASH = /^\s*[-\u2013\u2014]\s*$/;
const PLAIN_CENTS = /^-?\d{1,30}[.,]\d\d$/;
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
/** One number has one kind of gap between its groups. Groups of two digits are Indian usage. */
const NUMBERS: Record<DecimalMark, RegExp> = {
  ".": numberPattern(String.raw`(?<gap>[,${GROUP_GAPS}])(?:\d{2,3}\k<gap>)*\d{3}`, "."),
  ",": numberPattern(String.raw`(?<gap>[.${GROUP_GAPS}])(?:\d{3}\k<gap>)*\d{3}`, ","),
};
/** With one of these, "1,234" is over a thousand: no price in them has a comma and three decimals. */
const SIGNS_WITHOUT_DECIMAL_COMMA = ["$", "US$", "£", "¥", "₹", "₩", "円", "元", "원"];

/** Whether a JSON value stands for no value, as an empty cell does. */
export function isMissing(json: string | undefined): json is undefined {
  return json === undefined || json === "null" || (json[0] === '"' && unquote(json).trim() === "");
}

/** Where an amount is due, access logs and accounts also write a dash for none. */
export function isMissingAmount(json: string | undefined): json is undefined {
  return isMissing(json) || (json[0] === '"' && DASH.test(unquote(json)));
}

/** `undefined` for a text that is no amount, and for "1,234" without a `mark`. */
export function parseAmount(text: string, mark?: DecimalMark): Amount | undefined {
  // Most are plain, and with other than three decimals those need no mark.
  const plain = text[text.length - 4] === "." ? undefined : parseDecimal(text);
  if (plain !== undefined) return plain;
  const spelling = spellingOf(bareText(text));
  if (spelling === undefined) return undefined;
  const { number, currency } = spelling;
  let value: Decimal | undefined;
  if (AMBIGUOUS.test(number)) {
    mark ??= assumedMark(spelling);
    value = mark && readWith(mark, number);
  } else value = parseDecimal(number) ?? readWith(",", number) ?? readWith(".", number);
  return value === undefined || currency === undefined ? value : { ...value, currency };
}

/** Whether the text is an amount under either decimal mark, and no formula that gives one. */
export function isAmount(text: string): boolean {
  return !text.includes("=") && parseAmount(text, ".") !== undefined;
}

/** Whether the text is one amount with a decimal point and another with a decimal comma. */
export function needsMark(text: string): boolean {
  return /[.,]/.test(text) && AMBIGUOUS.test(spellingOf(bareText(text))?.number ?? "");
}

/** The decimal mark that the text proves its writer to use, if it is an amount that proves one. */
export function markShownBy(text: string): DecimalMark | undefined {
  if (PLAIN_CENTS.test(text)) return text.at(-3) as DecimalMark;
  const number = /[.,]/.test(text) ? spellingOf(bareText(text))?.number : undefined;
  if (number === undefined || !/[.,]/.test(number) || AMBIGUOUS.test(number)) return undefined;
  return readWith(",", number) ? "," : readWith(".", number) ? "." : undefined;
}

/** Takes each record's value in input order, before it is read. Gives the reason if it cannot be read safely. */
export function learnNotation(
  notation: Notation,
  json: string,
  ordinal: number,
  name: Naming = asFlag,
): string | undefined {
  if (json[0] !== '"' || notation.mark !== undefined && notation.assumed === undefined) return undefined;
  const text = unquote(json);
  if (!needsMark(text)) {
    const mark = markShownBy(text);
    if (mark === undefined || learnMark(notation, mark, ordinal)) return undefined;
    return `${json} has a decimal comma, but the earlier ${notation.assumed} was read as having a decimal ` +
      `point; say which it is with ${name("decimalMark")}`;
  }
  if (notation.mark !== undefined) return undefined;
  if (parseAmount(text) === undefined) return whyMarkIsNeeded(json, name);
  notation.assumed ??= json;
  return undefined;
}

/** Takes a mark that the record with this ordinal shows. False if it proves an earlier reading wrong. */
export function learnMark(notation: Notation, mark: DecimalMark, ordinal: number): boolean {
  if (mark === "," && notation.assumed !== undefined) return false;
  if (notation.mark === undefined) Object.assign(notation, { mark, since: ordinal });
  return true;
}

/** `undefined` for a JSON value that is not a number or a string with an amount. */
export function readAmount(notation: Notation, json: string, ordinal: number): Amount | undefined {
  if (json[0] !== '"') return parseDecimal(json);
  return parseAmount(unquote(json), ordinal > (notation.since ?? Infinity) ? notation.mark : undefined);
}

/** Semicolons stand between cells where the comma is taken by the decimals. */
export function suggestsDecimalComma(delimiter: string | undefined): boolean {
  return delimiter?.trim() === ";";
}

export function whyMarkIsNeeded(json: string, name: Naming = asFlag): string {
  const [comma, point] = [",", "."].map((mark) => name("decimalMark", mark));
  return `${json} may have a decimal comma or a thousands separator; give ${comma} or ${point}`;
}

function assumedMark({ number, currency = "" }: AmountSpelling): DecimalMark | undefined {
  return number.includes(".") || SIGNS_WITHOUT_DECIMAL_COMMA.includes(currency) ? "." : undefined;
}

function readWith(mark: DecimalMark, number: string): Decimal | undefined {
  const parts = number.length > LONGEST_SPELLING ? undefined : NUMBERS[mark].exec(number)?.groups;
  return parts && parseDecimal(`${parts.whole!.replace(/[^\d-]/g, "")}.${parts.fraction ?? ""}`);
}

function numberPattern(groups: string, mark: DecimalMark): RegExp {
  return new RegExp(String.raw`^(?<whole>[+-]?(?:\d*|[1-9]\d{0,2}${groups}))(?:[${mark}](?<fraction>\d+))?$`);
}
