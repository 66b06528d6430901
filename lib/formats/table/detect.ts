// Whether the first lines of a text are a table. A delimiter alone shows nothing, as prose and logs hold commas
// too: rows must agree with a header, or with each other. The CSV decoder then finds the layout for itself.

import { widthOf } from "../columns.ts";
import { isJson } from "../bytes.ts";
import { declaredDelimiter, looksLikeNames, MAX_TITLES } from "./header_row.ts";
import { type CellKind, kindOf } from "./cell_kinds.ts";

interface Row {
  text: string;
  /** Without their quotes. */
  cells: string[];
  /** How many cells there are before the blank ones at the end. */
  width: number;
  /** A blank follows each delimiter, as in a sentence. */
  isPadded: boolean;
}

const MOST_LINES_IN_ROW = 20;
const MOST_WORDS_IN_PADDED_NAME = 4;
const LONGEST_NAME = 200;
/** A clock, an IPv4 address, a terminal's escape, a NUL, or two `name=value` pairs. */
const NO_PART_OF_A_NAME = /\d:\d\d:\d\d|\b\d{1,3}(?:\.\d{1,3}){3}\b|\[[\d;]{1,12}[mK]|\0|\w=\w[^=]*=\w/;
/** A clock or an epoch time near the start, with text after it and no delimiter between. */
const LOG_LINE =
  /^[^,;|\t]{0,40}?(?:\d\d:\d\d:\d\d|^\d{6,} )[^,;|\t]*?\p{L}{2}|\d\d:?\d\d:?\d\d,\d{3}[ :\]]/u;

/** `isAll` says that the text ends with these lines, none of which is blank. */
export function looksLikeTable(lines: string[], delimiters: string[], isAll: boolean): boolean {
  if (lines.slice(0, MAX_TITLES + 1).some(declaredDelimiter)) return true;
  return delimiters.some((delimiter) => {
    const rows = rowsOf(lines, delimiter, isAll);
    return rows.slice(0, MAX_TITLES + 1).some((row, at) => {
      const above = rows.slice(0, at).filter(({ text }) => text[0] !== "#");
      const below = rows.slice(at + 1);
      if (row.cells.length < 2 || isJsonPart(row.text)) return false;
      if (above.filter(({ text }) => LOG_LINE.test(text)).length > 1) return false;
      if (!isNames(row)) return isFirstRecord(row, above, below);
      return below.length === 0 ? isAll && isHeaderAlone(row, above) : isHeader(row, above, below);
    });
  });
}

export function looksLikeHeader(line: string, delimiters: string[]): boolean {
  return declaredDelimiter(line) !== undefined || delimiters.some((delimiter) => {
    const [row] = rowsOf([line], delimiter, true);
    return row !== undefined && row.cells.length > 1 && isNames(row);
  });
}

function isNames({ text, cells, width, isPadded }: Row): boolean {
  if (!looksLikeNames(cells) || LOG_LINE.test(text) || NO_PART_OF_A_NAME.test(text)) return false;
  // A statement, such as `use shop;`.
  if (width === 1 && /\w \w/.test(text)) return false;
  // A delimiter that cuts a bracket is inside a call, a query or a list.
  if (cells.some(opensBracket) && cells.some(closesBracket)) return false;
  if (!isPadded) return true;
  return !/[.!:]\s*$/.test(text) &&
    cells.every((cell) => cell.trim().split(/\s+/).length <= MOST_WORDS_IN_PADDED_NAME);
}

function isHeaderAlone(header: Row, above: Row[]): boolean {
  if (above.length === 0) return true;
  return header.width >= 3 && !header.isPadded && !isIndented(header) &&
    !above.some(({ text }) => LOG_LINE.test(text));
}

function isHeader(header: Row, above: Row[], below: Row[]): boolean {
  const next = below[0]!;
  const fitting = below.filter((row) => fits(row, header)).length;
  const mostFit = fitting * 2 > below.length;
  const hasFigures = fits(next, header) &&
    next.cells.some((cell) => !["text", "blank"].includes(kindOf(cell)));
  if (above.length > 0 && isIndented(header) && !hasFigures) return false;
  if (header.isPadded) {
    return mostFit && (hasFigures || above.length === 0) && !below.some((row) => repeatsName(row, header));
  }
  if (repeatsName(next, header) && !hasFigures) return false;
  if (hasFigures) return mostFit || above.length === 0;
  if (above.length > 0) return mostFit && !above.some(({ text }) => LOG_LINE.test(text));
  // The decoder has the better words for rows that do not fit.
  return below.filter((row) => row.cells.length > 1 && !isJson(row.text)).length * 2 >= below.length;
}

/** Of a table without a header: it has a date or an amount where the rows after it have the same. */
function isFirstRecord(first: Row, above: Row[], below: Row[]): boolean {
  const kinds = first.cells.map((cell) => kindOf(cell));
  const hasBoth = kinds.includes("date") && kinds.includes("amount");
  if (LOG_LINE.test(first.text) && !hasBoth) return false;
  if (first.isPadded && !hasBoth) return false;
  if (below.length === 0) return hasBoth && above.length === 0;
  // Titles must be fewer than records, and only the last row may be a footer.
  if (above.length > 0 && (below.length <= above.length || !hasBoth)) return false;
  const records = below.length > 1 ? below.slice(0, -1) : below;
  const isShared = (kind: CellKind, at: number): boolean =>
    (kind === "date" || kind === "amount") && kindOf(records[0]!.cells[at]) === kind;
  if (!hasBoth) {
    return kinds.some(isShared) && records.every(({ cells }) => cells.length === first.cells.length);
  }
  const dated = records.filter(({ cells }) => kindOf(cells[kinds.indexOf("date")]) === "date");
  return kinds.some(isShared) && dated.length * 2 > records.length;
}

function fits(row: Row, header: Row): boolean {
  return row.cells.length >= Math.max(2, header.width) && row.width <= header.cells.length &&
    !isJson(row.text);
}

function isIndented({ text }: Row): boolean {
  return text[0] === " ";
}

function opensBracket(cell: string): boolean {
  return /[([{][^)\]}]*$/.test(cell.slice(-LONGEST_NAME));
}

function closesBracket(cell: string): boolean {
  return /^[^([{]*[)\]}]/.test(cell);
}

/** As the lines of a log do that start with the name of their service, or end with the same words. */
function repeatsName(row: Row, header: Row): boolean {
  const isProse = (cell: string): boolean => /\S/.test(cell) && cell.includes(" ");
  return row.text !== header.text && row.cells.some((cell, at) => cell === header.cells[at] && isProse(cell));
}

function isJsonPart(line: string): boolean {
  return /^\s*[{[]|":|\}\s*$/.test(line);
}

/** Leaves out empty rows, and one whose quote is still open where a growing text stops. Quotes may join lines. */
function rowsOf(lines: string[], delimiter: string, isAll: boolean): Row[] {
  const rows: Row[] = [];
  for (let at = 0; at < lines.length;) {
    const most = Math.min(MOST_LINES_IN_ROW, lines.length - at);
    let count = 1;
    let cells = splitCells(lines[at]!, delimiter);
    while (!cells && count < most) cells = splitCells(lines.slice(at, at + ++count).join("\n"), delimiter);
    if (!cells && !isAll && most < MOST_LINES_IN_ROW) break;
    const text = lines[at]!;
    at += cells ? count : 1;
    cells ??= text.split(delimiter);
    const width = widthOf(cells);
    const isPadded = width > 1 && delimiter !== "\t" &&
      cells.slice(1, width).every((cell) => cell[0] === " ");
    if (width > 0) rows.push({ text, cells, width, isPadded });
  }
  return rows;
}

/** Undefined if a quote stays open. */
function splitCells(text: string, delimiter: string): string[] | undefined {
  const cells: string[] = [];
  const quoted = /"[^"]*(?:""[^"]*)*"/y;
  for (let start = 0;;) {
    quoted.lastIndex = start;
    if (text[start] === '"' && !quoted.test(text)) return undefined;
    const end = text.indexOf(delimiter, text[start] === '"' ? quoted.lastIndex : start);
    cells.push(text.slice(start, end === -1 ? undefined : end).replaceAll('"', ""));
    if (end === -1) return cells;
    start = end + delimiter.length;
  }
}
