// Finds the header among the first rows of a table, or finds that there is none.
//
// Two things tell. A header is a row of names, wider than the titles above it, which the rows below it fit.
// And most exports have dates, so their header stands right above the first row with one.

import { looksLikeNames, MAX_TITLES } from "./header_row.ts";
import { isFigure } from "./cell_kinds.ts";
import { countFitting, fits, isDated, isNote, isTransaction, type Shape } from "./shape.ts";
import { namesDate } from "./words.ts";

/** The rows above `at` are titles. The one at `at` is the header or, if there is none, the first record. */
export interface Top {
  at: number;
  hasHeader: boolean;
}

/** How many rows below a first one are asked whether it is like them. */
const NEXT_ROWS = 5;

export function findTop(rows: Shape[]): Top {
  let at = 0;
  for (let next = 1; next < rows.length && next <= MAX_TITLES; next++) {
    if (endsTitles(rows, next, at)) at = next;
  }
  const aboveDates = findHeaderAboveDates(rows, at);
  if (aboveDates !== undefined) return { at: aboveDates, hasHeader: true };
  const first = findFirstRecord(rows, at);
  return first === undefined ? { at, hasHeader: true } : { at: first, hasHeader: false };
}

/** Whether the rows from `current` up to `at` are titles, and the one at `at` is the header. */
function endsTitles(rows: Shape[], at: number, current: number): boolean {
  const names = rows[at]!;
  const above = rows.slice(current, at);
  const below = rows.slice(at + 1);
  if (isNote(names) || !isNames(names)) return false;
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

function isNames(row: Shape): boolean {
  return looksLikeNames(row.cells) && !isDated(row) && !row.kinds.includes("amount");
}

/** A later header than `current`, if what stands above that one is only a summary of the account. */
function findHeaderAboveDates(rows: Shape[], current: number): number | undefined {
  let best = current;
  let most = datedRowsBelow(rows, current).length;
  const isHeader = isNames(rows[current]!);
  // A first table of several records is not passed over for a longer one.
  if (most > 1 && (isHeader || sharesValues(rows[current]!, rows.slice(current + 1, current + 2)))) return;
  for (let at = current + 1; at < rows.length; at++) {
    const names = rows[at]!;
    if (names.filled < 2 || isNote(names) || !isNames(names) || names.text === rows[best]!.text) continue;
    const records = datedRowsBelow(rows, at);
    if (records.length === 0 || names.filled * 2 <= records[0]!.filled) continue;
    const outdoes = records.length > most || (records.length === most && names.filled > rows[best]!.filled);
    if (!outdoes || !standsOut(rows, at, best, records[0]!)) continue;
    [best, most] = [at, records.length];
    if (most > 1) break;
  }
  return best === current ? undefined : best;
}

/** The rows with dates that follow a header at once, but for headings of one cell. */
function datedRowsBelow(rows: Shape[], at: number): Shape[] {
  const names = rows[at]!;
  const below = rows.slice(at + 1).filter((row) => row.filled > 1);
  const end = below.findIndex((row) => !isDated(row) && (!fits(row, names) || isNames(row)));
  return (end === -1 ? below : below.slice(0, end)).filter((row) => isDated(row) && fits(row, names));
}

/** Whether the row of words at `at` is a header, and not just a record without a date below `earlier`. */
function standsOut(rows: Shape[], at: number, earlier: number, record: Shape): boolean {
  const [names, rival] = [rows[at]!, rows[earlier]!];
  const column = record.kinds.indexOf("date");
  if (namesDate(names.cells[column])) return !namesDate(rival.cells[column]) || !isRivalFor(record, rival);
  return !isRivalFor(record, rival) ||
    (names.afterEmptyRow && at > earlier + 1 && !namesDate(rival.cells[column]));
}

function isRivalFor(record: Shape, rival: Shape): boolean {
  return fits(record, rival) && !isNote(rival) && !isDated(rival);
}

/** Where the records start, if the row that passes for the header is one of them or only a title. */
function findFirstRecord(rows: Shape[], header: number): number | undefined {
  const at = rows.findIndex((row, at) => at >= header && !isNote(row) && !isTitle(rows, at));
  const [first, ...next] = at === -1 ? [] : rows.slice(at);
  if (!first) return undefined;
  const others = next.filter((row) => row.filled > 1 || first.filled === 1).slice(0, NEXT_ROWS);
  return (others.length === 0 ? isTransaction(first) : sharesValues(first, others)) ? at : undefined;
}

/** Whether a row is a title of the records below it, and not their header. */
function isTitle(rows: Shape[], at: number): boolean {
  const [row, ...below] = rows.slice(at) as [Shape, ...Shape[]];
  const [record] = below.filter(isDated).slice(0, NEXT_ROWS).sort((a, b) => b.filled - a.filled);
  if (!record) return false;
  // A word above rows of two cells is rather the name of one column whose values hold the delimiter.
  if (row.filled === 1) return record.filled > 2 && (!fits(record, row) || at > 0 || /\S \S/.test(row.text));
  if (fits(record, row)) {
    return row.filled === 2 && row.cells.length > 3 && row.kinds[0] === "text" && !isNames(row);
  }
  const isLabelled = row.filled === 2 && row.kinds[0] === "text";
  if (row.cells.length * 2 > record.cells.length || looksLikeNames(row.cells)) return false;
  return isLabelled || !sharesValues(row, [record]);
}

/** Whether a row has a date, or an amount with decimals, in a column where the others have the same. */
function sharesValues(row: Shape, others: Shape[]): boolean {
  return row.kinds.some((kind, column) => {
    if (kind !== "date" && kind !== "amount") return false;
    const below = others.map(({ kinds }) => kinds[column] ?? "blank").filter((other) => other !== "blank");
    // Round amounts are often written without decimals. Then the row must have a date too.
    const alike = below.filter((other) => other === kind || (kind === "amount" && isFigure(other)));
    return (below.includes(kind) || (alike.length > 0 && isDated(row))) && alike.length * 2 >= below.length;
  });
}
