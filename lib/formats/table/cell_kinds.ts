// What a cell looks like. This only finds the header and the footer of a table: no cell is ever retyped.

import { isAmount } from "../../record/amounts.ts";

/** An `amount` has decimals, and a `number` has none. */
export type CellKind = "blank" | "date" | "amount" | "number" | "text";

const DAY = String.raw`(?:0?[1-9]|[12]\d|3[01])`;
const YEAR = String.raw`(?:19|20)\d\d`;
const MONTH_NAME = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}";
const DATES = [
  String.raw`${YEAR}[-/.年] ?${DAY}[-/.月] ?${DAY}[.日]?`,
  String.raw`${DAY}[-/.] ?${DAY}[-/.] ?(?:${YEAR}|\d\d)\.?`,
  String.raw`${DAY}[-/. ]*${MONTH_NAME}[-/., ]*\d{1,4}`,
  String.raw`${DAY}[-/. ]+\p{L}{3,10}[-/. ]+${YEAR}`,
  String.raw`${MONTH_NAME}[-/. ]+${DAY}[-/, ]+\d{2,4}`,
  String.raw`${YEAR}(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])(?:T?\d{6}Z?)?`,
];
const WEEKDAY = "(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? ";
const TIME_OF_DAY = String.raw`(?:[T ,_-]+\d\d?[:.]\d\d|\[)[\w :.+()/\[\]-]*`;
const DATE = new RegExp(`^(?:${WEEKDAY})?(?:${DATES.join("|")})(?:${TIME_OF_DAY})?$`, "iu");

/** Nothing longer is a date or a figure, and the patterns need not be quick on it. */
const LONGEST_VALUE = 60;

/** Several steps judge the cells of a table's first rows, and an input may have thousands of tables. */
const MOST_REMEMBERED = 1024;
const remembered = new Map<string, CellKind>();

export function kindOf(cell = ""): CellKind {
  if (cell.length > LONGEST_VALUE) return judge(cell);
  if (remembered.size === MOST_REMEMBERED) remembered.clear();
  let kind = remembered.get(cell);
  if (kind === undefined) remembered.set(cell, kind = judge(cell));
  return kind;
}

function judge(cell: string): CellKind {
  // `="007"` and `'007` keep a spreadsheet from retyping the cell.
  const text = cell.trim().replace(/^="(.*)"$|^'/, "$1");
  if (text === "") return "blank";
  if (text.length > LONGEST_VALUE || !/\d/.test(text)) return "text";
  if (DATE.test(text)) return "date";
  return !isAmount(text) ? "text" : /[.,]\d/.test(text) ? "amount" : "number";
}

export function isFigure(kind: CellKind | undefined): boolean {
  return kind === "amount" || kind === "number";
}

export function startsWithDigit(cell = ""): boolean {
  const first = cell.charCodeAt(0);
  return first >= 0x30 && first <= 0x39;
}

export function hasDate(cells: string[]): boolean {
  return cells.some((cell) => kindOf(cell) === "date");
}
