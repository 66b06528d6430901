// Guesses, from the first rows of a table, which one is the header and what parts the cells.

import { isBlank } from "./columns.ts";
import { parseCells } from "./csv_cells.ts";
import { DELIMITERS, looksLikeNames } from "./header_row.ts";

/** A row that is not empty. */
export interface SampleRow {
  text: string;
  afterEmptyRow: boolean;
}

export interface Layout {
  delimiter: string;
  /** The index of the header in the sample. */
  header: number;
  /** The latest row is a record under this header, so a live input need not be read further to be sure. */
  confirmed: boolean;
  /** The header is a row of several names. */
  isTypical: boolean;
}

/** A sample row, split by one delimiter. */
interface Shape extends SampleRow {
  cells: string[];
  /** The cells that are not blank. */
  filled: number;
  /** The cells up to the last one that is not blank. */
  width: number;
}

interface Reading extends Layout {
  width: number;
  /** The rows after the header that fit it, less those that do not. */
  score: number;
}

const MAX_PREAMBLE_ROWS = 30;

/** `delimiters` are those to choose from. With `preferred`, another must already part the first row. */
export function guessLayout(sample: SampleRow[], delimiters: string[], preferred?: string): Layout {
  const readings = delimiters.map((delimiter) => readWith(delimiter, sample));
  const tables = readings.filter(({ width }) => width > 1);
  const expected = readings.find(({ delimiter }) => delimiter === preferred);
  if (expected && (expected.width > 1 || !tables.some(({ header }) => header === 0))) return expected;
  if (tables.length > 0) return tables.sort((a, b) => b.score - a.score || b.width - a.width)[0]!;
  // One column. A comma is the likeliest delimiter, unless it stands in the values, as in 1,50.
  return readings.reverse().sort((a, b) => b.score - a.score)[0]!;
}

/** For a table without a header: the delimiter that gives the most rows `count` cells. */
export function guessDelimiter(
  sample: SampleRow[],
  delimiters: string[],
  count: number,
  usual: string,
): string {
  const fitting = (delimiter: string) =>
    sample.map((row) => shapeOf(row, delimiter)).filter(({ cells, width }) =>
      cells.length >= count && width <= count
    )
      .length;
  // Any delimiter that is absent fits one column.
  const order = count === 1 && delimiters.includes(usual) ? [usual, ...delimiters] : delimiters;
  const best = order.toSorted((a, b) => fitting(b) - fitting(a))[0]!;
  return fitting(best) > 0 || !delimiters.includes(usual) ? best : usual;
}

/** Whether a row has nothing in it, whichever the delimiter. */
export function isEmptyRow(text: string): boolean {
  return /^[\s",;|]*$/.test(text) &&
    DELIMITERS.some((delimiter) => parseCells(text, delimiter)?.every(isBlank));
}

function readWith(delimiter: string, sample: SampleRow[]): Reading {
  const rows = sample.map((row) => shapeOf(row, delimiter));
  let header = 0;
  for (let at = 1; at < rows.length && at <= MAX_PREAMBLE_ROWS; at++) {
    if (isBetterHeader(rows, at, header)) header = at;
  }
  const names = rows[header]!;
  const records = rows.slice(header + 1);
  return {
    delimiter,
    header,
    confirmed: records.length > 0 && fits(records.at(-1)!, names) && !isNote(names) &&
      !isPaddedTitle(rows, header),
    isTypical: names.cells.length > 1 && looksLikeNames(names.cells),
    width: names.cells.length,
    // A title and a header with nothing below may be a header and a damaged record, which must not vanish.
    score: header > 0 && records.length === 0
      ? -rows.length
      : 2 * countFitting(records, names) - records.length,
  };
}

/** Whether the rows from `current` up to `at` are a preamble, and the one at `at` is the header. */
function isBetterHeader(rows: Shape[], at: number, current: number): boolean {
  const names = rows[at]!;
  const above = rows.slice(current, at);
  const below = rows.slice(at + 1);
  if (isNote(names) || !looksLikeNames(names.cells)) return false;
  if (above.every(isNote)) return true;
  if (!above.every((row) => isNote(row) || mayBeTitle(row, names))) return false;

  // One wide row of words may also be a damaged record. The rows after it tell.
  const support = countFitting(below, names);
  if (below.length === 0) return (above.length === 1 && above[0]!.filled === 1) || names.afterEmptyRow;
  if (support * 2 <= below.length) return false;
  return names.afterEmptyRow || support + 1 >= above.length || above.every((row) => row.filled === 1);
}

function mayBeTitle(row: Shape, names: Shape): boolean {
  // A row that reaches the last column with gaps in it is a header with unnamed columns.
  if (row.filled >= names.filled || row.width >= names.width) return false;
  if (row.filled * 2 <= names.filled) return true;
  if (row.cells.length >= names.cells.length) return false;
  const isProse = row.text.includes(", ") && !names.text.includes(", ");
  return !looksLikeNames(row.cells) || isProse || names.afterEmptyRow;
}

/** `# Exported today`, `# Source: shop` or `Account:;12345`, but not the header `#id,name`. */
function isNote({ cells: [first = "", second = ""], filled }: Shape): boolean {
  if (first.startsWith("#")) return first.includes(":") || (filled === 1 && first.startsWith("# "));
  return filled <= 2 && first.trimEnd().endsWith(":") && !second.trimEnd().endsWith(":");
}

/** `Title;;` while nothing but more of its kind has followed. */
function isPaddedTitle(rows: Shape[], at: number): boolean {
  return rows.slice(at).every(({ filled, cells }) => filled === 1 && cells.length > 2);
}

function countFitting(rows: Shape[], names: Shape): number {
  return rows.filter((row) => fits(row, names)).length;
}

function fits(row: Shape, names: Shape): boolean {
  return row.cells.length >= names.width && row.width <= names.cells.length;
}

function shapeOf(row: SampleRow, delimiter: string): Shape {
  const cells = (row.text.includes(delimiter) && parseCells(row.text, delimiter)) || [row.text];
  const filled = cells.filter((cell) => !isBlank(cell)).length;
  return { ...row, cells, filled, width: cells.findLastIndex((cell) => !isBlank(cell)) + 1 };
}
