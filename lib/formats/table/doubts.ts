// The warnings for a table whose first rows could also be read in another way.

import type { InputSpec } from "../../job.ts";
import { isBlank, widthOf } from "../columns.ts";
import { parseCells } from "./cells.ts";
import type { Layout } from "./layout_guess.ts";
import { counted, example } from "../faults.ts";
import { DELIMITERS, looksLikeNames, MAX_TITLES } from "./header_row.ts";
import { isFigure } from "./cell_kinds.ts";
import { alignmentFor } from "./head.ts";
import { isDated, isNote, isTransaction, type Shape, usualLength } from "./shape.ts";

/** Forms that a name hardly shares with the values below it. */
const VALUE_FORMS = Object.entries({
  "e-mail address": /^[^\s@]+@[^\s@.]+\.[^\s@]+$/,
  "URL or path": /^(?:[a-z]+:\/)?\/\S+$/i,
  "hash or UUID": /^(?=.*\d)(?=.*[a-f])[\da-f][\da-f:-]{6,}$/i,
  "year": /^(?:19|20)\d\d$/,
  "truth value": /^(?:true|false)$/i,
});
/** The patterns need not be quick on a longer text. */
const LONGEST_VALUE = 500;
/** So far down, the rows of a table of one column are searched for a header that the sample has missed. */
export const LAST_LINE_OF_LATE_HEADER = 1000;

export type NumberedRow = { text: string; line: number };

/** Each goes after the input's name. `lines` has the line of each row of the layout. */
export function doubtsAbout(layout: Layout, lines: number[], spec: InputSpec, isDeclared = false): string[] {
  const { rows, at, hasHeader, width, delimiter } = layout;
  const place = (index: number) => `line ${lines[index]} (${example(rows[index]!.text)})`;
  const [top, below] = [rows[at]!, rows.slice(at + 1)];
  // Without a format, --columns splits lines at blanks.
  const naming = isDeclared ? "--columns a,b,…" : "--format csv --columns a,b,…";
  const doubts: string[] = [];
  if (hasHeader && alignmentFor(layout)) {
    const usual = counted(usualLength(below.filter(isDated)), "cell");
    doubts.push(
      `the header on line ${lines[at]} has ${top.width} names and its rows have ${usual}, which are ` +
        `named from the left; if that is wrong, give --header-line ${lines[at]} with ${naming}`,
    );
  }
  if (spec.delimiter === undefined && below.length > 0 && [top, below[0]!].every(hasBlankAfterEach)) {
    doubts.push(
      `${place(at)} has a blank after each delimiter, which stays in the cell; ` +
        `to drop it, give --delimiter '${delimiter} '`,
    );
  }
  if (spec.headerLine !== undefined) return doubts;

  if (!hasHeader) {
    const names = width === 1 ? "the column is column1" : `the columns are column1 to column${width}`;
    const asText = isDeclared ? "" : "; for whole lines, give --format text";
    doubts.push(
      `${place(at)} is no header but a record, so ${names}; ` +
        `name them with ${naming}, or give --header-line 0${asText}`,
    );
  } else if (width > 1 && below.length >= MAX_TITLES && rows.slice(at, at + MAX_TITLES + 1).every(isNote)) {
    doubts.push(`${place(at)} is taken for the header; if it is a title, give --header-line`);
  } else if (resemblesRecord(top, below)) {
    doubts.push(`${place(at)} is taken for the header; if it is a record, give --header-line 0 or ${naming}`);
  }
  const lost = rows.slice(0, at).filter((row) => isTransaction(row) && row.filled > 2);
  if (lost.length > 1 || lost.some(({ cells }) => cells.length === width && width > 2)) {
    const title = place(rows.indexOf(lost[0]!));
    doubts.push(
      `${title} is skipped as a title above line ${lines[at]}; if it is a record, give --header-line`,
    );
  }
  return doubts;
}

/** Of three rows in a table of one column: whether the middle one is rather a header below many titles. */
export function doubtOfLateHeader([above, row, below]: NumberedRow[]): string | undefined {
  if (!above || !row || !below || row.line <= MAX_TITLES) return undefined;
  const isHeader = DELIMITERS.some((delimiter) => {
    const cellsOf = ({ text }: NumberedRow): string[] => {
      const cells = parseCells(text, delimiter) ?? [text];
      return cells.slice(0, widthOf(cells));
    };
    const [names, values] = [cellsOf(row), cellsOf(below)];
    if (names.length < 2 || values.length < 2 || values.length > names.length) return false;
    if (!looksLikeNames(names)) return false;
    // Prose and `Lee, Ann` have a blank after the comma.
    const isProse = (cells: string[]): boolean => cells.length > 1 && cells[1]!.startsWith(" ");
    if (isProse(names)) return !looksLikeNames(values) && cellsOf(above).length !== names.length;
    return cellsOf(above).length !== names.length || isProse(cellsOf(above));
  });
  if (!isHeader) return undefined;
  return `its header has only one name, and line ${row.line} (${example(row.text)}) looks like a header; ` +
    `if it is, give --header-line ${row.line}`;
}

function hasBlankAfterEach({ cells: [first, ...others] }: Shape): boolean {
  // Cells that are padded to one width have more blanks, or blanks on both sides.
  return others.length > 0 && !first!.endsWith(" ") && others.every((cell) => /^ (?:\S|$)/.test(cell));
}

/** Whether a header that the rules accept is still much like a record: `1,ann,30` above `2,bob,41`. */
function resemblesRecord(header: Shape, below: Shape[]): boolean {
  if (looksLikeNames(header.cells)) {
    const records = below.filter(({ cells }) => cells.some((cell, at) => cell !== header.cells[at]));
    return recursAsValue(header, records) || hasFormOfValues(header, records);
  }
  const [next] = below;
  if (!next) return true;
  const figures = header.cells.filter((_, at) => isFigure(header.kinds[at])).map(Number);
  const isNumbering = figures.length > 1 && figures.every((figure, at) => figure === figures[0]! + at);
  return !isNumbering && header.kinds.every((kind, at) => {
    const other = next.kinds[at];
    return kind === other || kind === "blank" || other === "blank" || (isFigure(kind) && isFigure(other));
  });
}

/** Whether the table has words alone, and a name comes again in its own column. */
function recursAsValue(header: Shape, records: Shape[]): boolean {
  return records.every(({ kinds }) => kinds.every((kind) => kind === "text" || kind === "blank")) &&
    records.some(({ cells, kinds }) =>
      cells.some((cell, at) => kinds[at] === "text" && cell === header.cells[at])
    );
}

/** Whether a name has the form of all the values in its column, as `A-17` has above `A-203`. */
function hasFormOfValues(header: Shape, records: Shape[]): boolean {
  return header.cells.some((name, at) => {
    const form = formOf(name);
    const values = records.map(({ cells }) => cells[at] ?? "").filter((cell) => !isBlank(cell));
    return form !== undefined && values.length > 0 && values.every((value) => formOf(value) === form);
  });
}

/** One of `VALUE_FORMS` or, for a code of letters and digits, its spelling with `0` for each number. */
function formOf(cell: string): string | undefined {
  const text = cell.trim();
  if (text.length > LONGEST_VALUE) return undefined;
  const [form] = VALUE_FORMS.find(([, pattern]) => pattern.test(text)) ?? [];
  return form ?? (/\d/.test(text) && /\p{L}/u.test(text) ? text.replace(/\d+/g, "0") : undefined);
}
