// Cuts the XML of a sheet into small sheets. The library takes twenty times a sheet's size in memory, and holds
// every cell from A1 to the last value, so it is given a few rows at a time, with no gaps between them.

import { columnLetters, columnNumber } from "./letters.ts";

export interface Slice {
  /** A sheet whose rows are numbered from 1. */
  xml: string;
  /** The number that each of them has in the whole sheet. */
  rowNumbers: number[];
  /** The number that a cell holds and the index of its style, by those of its row and column in this slice. */
  numberAt(row: number, column: number): { value: number; style: number };
  /** The first cell with a formula that was saved without its value. */
  unsaved?: string;
}

interface Cell {
  row: number;
  column: number;
  /** Without the cell's place. */
  attributes: string;
  content: string;
}

export const SHEET_DATA = /<(?:[^\s<>/]*:)?sheetData[\s/>]/;
const PLACE = /\sr\s*=\s*["']([A-Z]*)(\d*)["']/;
const ANY_PLACE = /\sr\s*=/;
/** The library drops an error such as `#N/A`, and reads an ISO date in the machine's zone. Both are text already. */
const TEXT_TYPES = /\st\s*=\s*["'][ed]["']/;
const FORMULA = /^\s*<(?:[\w.-]+:)?f[\s/>]/;
const VALUE = /<(?:[\w.-]+:)?v(?:\s[^<>/]*)?>([^<]+)/;
const STYLE = /\ss\s*=\s*["'](\d+)/;
const MAX_ROW = 2 ** 20;
const MAX_COLUMN = 2 ** 14;
const MAX_SLICE_CELLS = 500_000;

export function sheetOf(rows: string): string {
  return `<worksheet><sheetData>${rows}</sheetData></worksheet>`;
}

/** Each slice has about `size` characters. Throws if the sheet is damaged. */
export function* slicesOf(sheet: string, size: number): Generator<Slice> {
  let slice = new SliceBuilder();
  for (const cell of cellsOf(sheet)) {
    if (cell.row !== slice.rowNumbers.at(-1) && slice.isFull(size)) {
      yield slice.finish();
      slice = new SliceBuilder();
    }
    slice.add(cell);
  }
  if (slice.rowNumbers.length > 0) yield slice.finish();
}

class SliceBuilder {
  readonly rowNumbers: number[] = [];
  readonly #cells: Cell[][] = [];
  #xml = "";
  #width = 0;
  #unsaved?: string;

  isFull(size: number): boolean {
    return this.#xml.length >= size || this.rowNumbers.length * this.#width >= MAX_SLICE_CELLS;
  }

  add(cell: Cell): void {
    const { row, column, attributes, content } = cell;
    const { rowNumbers } = this;
    if (row !== rowNumbers.at(-1)) this.#xml += `${rowNumbers.push(row) > 1 ? "</row>" : ""}<row>`;
    this.#width = Math.max(this.#width, column);
    (this.#cells[rowNumbers.length - 1] ??= [])[column - 1] = cell;
    const letters = columnLetters(column);
    // A formula whose value is an empty text has the type "str".
    if (FORMULA.test(content) && !VALUE.test(content) && !attributes.includes("str")) {
      this.#unsaved ??= letters + row;
    }
    const retyped = attributes.replace(TEXT_TYPES, ' t="str"');
    this.#xml += `<c r="${letters}${rowNumbers.length}"${retyped}>${content}</c>`;
  }

  finish(): Slice {
    return {
      xml: sheetOf(`${this.#xml}</row>`),
      rowNumbers: this.rowNumbers,
      numberAt: (row, column) => {
        const { content, attributes } = this.#cells[row]![column]!;
        return { value: Number(VALUE.exec(content)?.[1]), style: Number(STYLE.exec(attributes)?.[1] ?? 0) };
      },
      unsaved: this.#unsaved,
    };
  }
}

/** Those that are not empty. A writer may leave out the place of a row or cell that comes next anyway. */
function* cellsOf(sheet: string): Generator<Cell> {
  const tags = /<(\/?)(?:[^\s<>/]*:)?(row|c|sheetData)(?=[\s/>])([^<>]*)>/g;
  tags.lastIndex = sheet.search(SHEET_DATA);
  let [row, column] = [0, 0];
  for (let tag; (tag = tags.exec(sheet));) {
    const [, closes, name, written] = tag as unknown as [string, string, string, string];
    const isEmpty = written.endsWith("/");
    if (name === "sheetData" && (closes || isEmpty)) return;
    if (name === "sheetData" || closes) continue;

    const [place = "", letters, digits] = PLACE.exec(written) ?? [];
    const attributes = written.replace(place, "");
    const nextRow = digits ? Number(digits) : name === "row" ? row + 1 : row;
    const nextColumn = name === "row" ? 0 : letters ? columnNumber(letters) : column + 1;
    if (nextRow > MAX_ROW || nextColumn > MAX_COLUMN) throw new Error("a cell lies outside its sheet");
    if (
      nextRow < Math.max(row, 1) || (nextRow === row && nextColumn <= column) || ANY_PLACE.test(attributes)
    ) {
      throw new Error(`its cells are out of order after row ${row}`);
    }
    [row, column] = [nextRow, nextColumn];
    if (name === "row" || isEmpty) continue;

    const start = tags.lastIndex;
    const end = tags.exec(sheet);
    if (end?.[1] !== "/" || end[2] !== "c") throw new Error(`a cell of row ${row} is never closed`);
    yield { row, column, attributes, content: sheet.slice(start, end.index) };
  }
  throw new Error("a sheet is cut off");
}
