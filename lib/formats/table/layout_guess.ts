// Guesses, from the first rows of a table, what parts the cells and where the records start.

import { isBlank } from "../columns.ts";
import { parseCells } from "./cells.ts";
import { DELIMITERS, looksLikeNames, MAX_TITLES } from "./header_row.ts";
import { alignmentOf, isAligned } from "./alignment.ts";
import { findTop, type Top } from "./top.ts";
import {
  countFitting,
  fits,
  isDated,
  isNote,
  type SampleRow,
  type Shape,
  shapeOf,
  usualLength,
} from "./shape.ts";

export interface Layout extends Top {
  delimiter: string;
  /** The sample, split by that delimiter. */
  rows: Shape[];
  /** The number of columns. */
  width: number;
  /** The latest row is a record in this layout, so a live input need not be read further to be sure. */
  confirmed: boolean;
  /** It starts as detection expects a table to: with several names, or with dates or amounts. */
  isTypical: boolean;
}

interface Reading extends Layout {
  /**
   * Cells that are whole dates or amounts hardly come about under a wrong delimiter. 2 if they stand below a
   * header, 1 if there is no header, and 0 if there are none.
   */
  evidence: 0 | 1 | 2;
  /** The records that fit, less those that do not. */
  score: number;
}

export interface LayoutHints {
  /** Those to choose from. */
  delimiters: string[];
  /** Another delimiter than this must already part the first row. */
  preferred?: string;
  /** As `--header-line` states it. */
  top?: Top;
}

/** One or two words, and not a sentence in a script without blanks. */
const COLUMN_NAME = /^(?!.*(?:"|\p{Script=Han}{7}))\S{0,30}[\p{L}\p{N}]\S{0,30}(?: \S{1,20})?$/u;

export function guessLayout(sample: SampleRow[], { delimiters, preferred, top }: LayoutHints): Layout {
  const readings = delimiters.map((delimiter) => readWith(delimiter, sample, top));
  const tables = readings.filter(({ width }) => width > 1);
  const expected = readings.find(({ delimiter }) => delimiter === preferred);
  if (expected && (expected.width > 1 || !tables.some(({ at }) => at === 0))) return expected;
  tables.sort((a, b) => b.evidence - a.evidence || b.score - a.score || b.width - a.width);
  // Else one column. A comma is the likeliest delimiter, unless it stands in the values, as in 1,50.
  return tables[0] ?? readings.reverse().sort((a, b) => b.score - a.score)[0]!;
}

/** For a table whose columns are given: the delimiter that gives the most rows `count` cells. */
export function guessDelimiter(
  sample: SampleRow[],
  delimiters: string[],
  count: number,
  usual: string,
): string {
  const rowsFitting = (delimiter: string) =>
    sample.map((row) => shapeOf(row, delimiter))
      .filter(({ cells, width }) => cells.length >= count && width <= count).length;
  // Any delimiter that is absent fits one column.
  const order = count === 1 && delimiters.includes(usual) ? [usual, ...delimiters] : delimiters;
  const counts = order.map(rowsFitting);
  const most = Math.max(...counts);
  return most > 0 || !delimiters.includes(usual) ? order[counts.indexOf(most)]! : usual;
}

/** Whether text that was taken for a table, by its delimiters, has turned out to be one column of neither names nor values. */
export function isPlainText({ rows, at, width, hasHeader }: Layout): boolean {
  const { text } = rows[at]!;
  const isNamed = COLUMN_NAME.test(text) && /^\p{L}[^:=]*$/u.test(text);
  const values = rows.slice(at + 1).filter(({ kinds }) => !kinds.includes("text"));
  return width === 1 && hasHeader && !isNamed && values.length * 2 < rows.length - at - 1;
}

/** Whether a row has nothing in it, whichever the delimiter. */
export function isEmptyRow(text: string): boolean {
  return /^[\s",;|]*$/.test(text) &&
    DELIMITERS.some((delimiter) => parseCells(text, delimiter)?.every(isBlank));
}

function readWith(delimiter: string, sample: SampleRow[], stated: Top | undefined): Reading {
  const rows = sample.map((row) => shapeOf(row, delimiter));
  const top = stated ?? findTop(rows);
  return { delimiter, rows, ...top, ...(top.hasHeader ? judgeHeader : judgeRecords)(rows, top.at) };
}

type Judgement = Omit<Reading, keyof Top | "delimiter" | "rows">;

function judgeHeader(rows: Shape[], at: number): Judgement {
  const names = rows[at]!;
  const records = rows.slice(at + 1);
  const latest = records.at(-1);
  const isTypical = names.cells.length > 1 && looksLikeNames(names.cells);
  return {
    width: names.cells.length,
    confirmed: latest !== undefined && fits(latest, names) && !isNote(names) && !mayBeTitles(rows, at),
    isTypical,
    evidence: isTypical && records.some(isDated) ? 2 : 0,
    // A title and a header with nothing below may be a header and a damaged record, which must not vanish.
    score: at > 0 && records.length === 0 ? -rows.length : 2 * countFitting(records, names) - records.length,
  };
}

function judgeRecords(rows: Shape[], at: number): Judgement {
  const records = rows.slice(at);
  const alignment = alignmentOf(records);
  const valued = alignment ? records.filter(({ cells }) => isAligned(cells, alignment)) : [];
  const width = usualLength(valued.length > 0 ? valued : records);
  const fitting = records.filter(({ cells }) => cells.length === width).length;
  return {
    width,
    // Two lines such as `Period start;2024-03-01` may well be titles.
    confirmed: records.length > 1 &&
      (width > 2 || !/\p{L} \p{L}/u.test(rows[at]!.cells[0]!) || rows.length > MAX_TITLES),
    isTypical: true,
    // A title may be the header of a table with another delimiter.
    evidence: alignment && (at === 0 || (width > 2 && alignment.dates.length > 0)) ? 1 : 0,
    score: 2 * fitting - records.length - 2 * at,
  };
}

/** Whether the rows from `at` on, which would do for a header and its records, look more like titles. */
function mayBeTitles(rows: Shape[], at: number): boolean {
  const [first, latest] = [rows[at]!, rows.at(-1)!];
  const isPadded = first.cells.length > 2 && first.filled * 2 <= first.cells.length;
  if (isPadded && rows.slice(at).every(({ filled }) => filled === 1)) return true;
  if (rows.length > MAX_TITLES || (isDated(latest) && latest.filled > 2)) return false;
  if (isPadded) return latest.filled < latest.cells.length || looksLikeNames(latest.cells);
  if (first.filled === 2 && isDated(first)) return true;
  if (first.cells.some((cell) => /:\s|：/.test(cell))) return true;
  return first.filled === 1
    ? !COLUMN_NAME.test(first.cells[0]!.trim())
    : at > 0 && !looksLikeNames(first.cells);
}
