// Reads the numbers in one field of one input, also as spreadsheets write them: "1.234,56", "1 234.56".
//
// Most spellings can mean only one thing. "1,234" and "1.234" cannot, so they are read by the decimal mark
// that earlier records have shown. With no mark shown, the point is taken at its word and the comma is refused.

import { type Decimal, parseDecimal } from "./decimal.ts";
import { unquote } from "./members.ts";

type Mark = "." | ",";

/** What a field's values have shown so far. Plain data, which a checkpoint keeps. */
export interface Notation {
  mark?: Mark;
  /** The ordinal of the record that showed the mark. Those before it are read without it. */
  since?: number;
  /** A value such as "1.234" that was read before any mark was known. */
  assumed?: string;
}

const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
/** Groups of two digits are Indian usage. */
const SPELLINGS: Record<Mark, RegExp> = {
  ".": /^([+-]?(?:\d+|[1-9]\d{0,2}(?:[,'’ \u00a0\u202f]\d{2,3})*[,'’ \u00a0\u202f]\d{3}))(?:\.(\d+))?$/,
  ",": /^([+-]?(?:\d+|[1-9]\d{0,2}(?:[.'’ \u00a0\u202f]\d{3})+))(?:,(\d+))?$/,
};
/** No amount is this long, and the patterns need not be quick on a text that is. */
const LONGEST_GROUPED = 100;

/** Whether a JSON value stands for no value, as an empty cell does. */
export function isMissing(json: string | undefined): json is undefined {
  return json === undefined || json === "null" || (json[0] === '"' && unquote(json).trim() === "");
}

/** Takes each record's value in input order, before it is read. Gives the reason if it cannot be read safely. */
export function learnNotation(notation: Notation, json: string, ordinal: number): string | undefined {
  if (json[0] !== '"') return undefined;
  const text = withPlainSign(unquote(json).trim());
  if (AMBIGUOUS.test(text)) {
    if (notation.mark !== undefined) return undefined;
    if (text.includes(",")) {
      return `${json} may have a decimal comma or a thousands separator; write it with two or four decimals`;
    }
    notation.assumed ??= json;
    return undefined;
  }
  const mark = markShownBy(text);
  if (mark === "," && notation.assumed !== undefined) {
    return `${json} has a decimal comma, but the earlier ${notation.assumed} was read as having a decimal ` +
      "point; write the field without thousands separators";
  }
  if (mark !== undefined && notation.mark === undefined) Object.assign(notation, { mark, since: ordinal });
  return undefined;
}

/** `undefined` for a JSON value that is not a number or a numeric string. */
export function readAmount(notation: Notation, json: string, ordinal: number): Decimal | undefined {
  if (json[0] !== '"') return parseDecimal(json);
  const text = withPlainSign(unquote(json).trim());
  if (notation.mark !== undefined && ordinal > notation.since! && AMBIGUOUS.test(text)) {
    return readWith(notation.mark, text);
  }
  return parseDecimal(text) ?? readWith(",", text) ?? readWith(".", text);
}

/** Banks also write −7.25, 7.25- and (7.25). */
function withPlainSign(text: string): string {
  const negative = text.length > LONGEST_GROUPED
    ? null
    : /^(?:\u2212(\d.*)|(\d[^-]*)-|\((\d.*)\))$/.exec(text);
  return negative === null ? text : `-${negative[1] ?? negative[2] ?? negative[3]}`;
}

function markShownBy(text: string): Mark | undefined {
  if (!/[.,]/.test(text)) return undefined;
  return readWith(",", text) ? "," : readWith(".", text) ? "." : undefined;
}

function readWith(mark: Mark, text: string): Decimal | undefined {
  const parts = text.length > LONGEST_GROUPED ? null : SPELLINGS[mark].exec(text);
  return parts === null ? undefined : parseDecimal(`${parts[1]!.replace(/[^\d-]/g, "")}.${parts[2] ?? ""}`);
}
