// The cells of one sheet as lines of CSV: a line for each of its rows, and each cell as a string.

import { encode } from "../../bytes.ts";
import { RunError } from "../../errors.ts";
import type { Attributes, XmlHandlers } from "../xml.ts";
import { columnLetters, columnNumber } from "./letters.ts";
import { numberText } from "./number_formats.ts";
import { Damage } from "./unzip.ts";
import { CellText, isTrue, type Workbook } from "./workbook.ts";

/** A row's cells as CSV, without the empty ones that the widest row adds. */
type Line = { number: number; text: string; width: number };

const MAX_ROW = 2 ** 20;
const MAX_COLUMN = 2 ** 14;
const MAX_CELLS = 100_000_000;
/** Many cells may share one long string, so a small sheet can stand for a vast text. */
const MAX_CHARACTERS = 1_000_000_000;
const CHUNK_SIZE = 2 ** 18;
const PLACE = /^\$?([A-Z]*)\$?(\d*)$/;

export class SheetReader implements XmlHandlers {
  /** The first cell with a formula that was saved without its value. */
  unsaved: string | undefined = undefined;
  /** Whether some row is more than a note: one cell, which is no number or date. */
  hasTable = false;
  private readonly lines: Line[] = [];
  private widest = 0;
  private characters = 0;
  /** Drawings and extensions have elements of the same names as cells and rows. */
  private isInData = false;
  private row = 0;
  private column = 0;
  /** Of this row, by their columns. */
  private cells: string[] = [];
  private cell: Attributes | undefined = undefined;
  private hasFormula = false;
  private readonly content = new CellText();

  constructor(private readonly workbook: Workbook, private readonly name: string) {}

  readonly open = (name: string, attributes: Attributes): void => {
    if (name === "sheetData") this.isInData = true;
    if (!this.isInData) return;
    if (this.cell !== undefined) {
      this.hasFormula ||= name === "f";
      this.content.open(name);
    } else if (name === "c") this.openCell(attributes);
    // A writer may leave out the place of a row or cell that comes next anyway.
    else if (name === "row") this.moveTo(attributes.r === undefined ? this.row + 1 : Number(attributes.r), 0);
  };

  readonly text = (text: string): void => this.content.text(text);

  readonly close = (name: string): void => {
    if (name === "c") this.closeCell();
    else if (this.cell !== undefined) this.content.close(name);
    else if (name === "sheetData") this.isInData = false;
  };

  /** A row without a value is a blank line, so that rows keep their numbers. */
  csv(): Uint8Array[] {
    this.endRow();
    const { lines, widest } = this;
    const chunks: Uint8Array[] = [];
    let chunk = "";
    lines.forEach(({ number, text, width }, at) => {
      const gap = number - (lines[at - 1]?.number ?? 0) - 1;
      chunk += `${"\n".repeat(gap)}${text}${",".repeat(widest - width)}\n`;
      if (chunk.length < CHUNK_SIZE && at < lines.length - 1) return;
      chunks.push(encode(chunk));
      chunk = "";
    });
    return chunks;
  }

  private openCell(attributes: Attributes): void {
    const place = PLACE.exec(attributes.r?.toUpperCase() ?? "");
    if (place === null) throw new Damage(`a cell of row ${this.row} has no valid place`);
    this.moveTo(place[2] ? Number(place[2]) : this.row, place[1] ? columnNumber(place[1]) : this.column + 1);
    this.cell = attributes;
    this.hasFormula = false;
  }

  private moveTo(row: number, column: number): void {
    if (!(Number.isInteger(row) && row >= 1 && row <= MAX_ROW && column <= MAX_COLUMN)) {
      throw new Damage("a cell lies outside its sheet");
    }
    if (row < this.row) throw new Damage(`its rows are out of order after row ${this.row}`);
    if (row > this.row) this.endRow();
    this.row = row;
    this.column = column;
  }

  private closeCell(): void {
    const { t: type, s: style = "0" } = this.cell ?? {};
    const written = this.content.take();
    this.cell = undefined;
    // A formula whose value is an empty text has the type "str".
    if (written === "" && this.hasFormula && type !== "str") this.unsaved ??= this.place;
    const value = written === "" ? "" : this.valueOf(written, type, Number(style));
    if (value === "") return;
    if (this.cells[this.column - 1] !== undefined) throw new Damage(`it has two cells at ${this.place}`);
    if ((this.characters += value.length) > MAX_CHARACTERS) throw this.tooMany(MAX_CHARACTERS, "characters");
    this.cells[this.column - 1] = /^\s*\{|[",\r\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value;
  }

  private valueOf(written: string, type: string | undefined, style: number): string {
    const { sharedStrings, numberKinds, dateSystem } = this.workbook;
    switch (type) {
      case "s": {
        const shared = sharedStrings[Number(written)];
        if (shared === undefined) throw new Damage(`the text of ${this.place} is missing`);
        return shared;
      }
      case "b":
        return isTrue(written) ? "TRUE" : "FALSE";
      case "n":
      case undefined:
        return written.trim() && numberText(written.trim(), numberKinds[style] ?? "plain", dateSystem);
      default:
        return written;
    }
  }

  private endRow(): void {
    const { cells, lines } = this;
    if (cells.length === 0) return;
    this.hasTable ||= Object.keys(cells).length > 1 || /^-?\d/.test(cells.at(-1)!);
    lines.push({ number: this.row, text: cells.join(","), width: cells.length });
    this.widest = Math.max(this.widest, cells.length);
    if (this.widest * lines.length > MAX_CELLS) throw this.tooMany(MAX_CELLS, "cells");
    this.cells = [];
  }

  private get place(): string {
    return columnLetters(this.column) + this.row;
  }

  private tooMany(limit: number, what: string): RunError {
    return new RunError(
      `${this.name}: the sheet spans more than the limit of ${limit} ${what}; save it as CSV`,
    );
  }
}
