// A workbook with one sheet, written as a stream. Nothing in it is a formula.

import { isDigit, MINUS, QUOTE } from "../../bytes.ts";
import { grouped } from "../../spelling.ts";
import { type Zone, zoneNamed } from "../../time/zone.ts";
import { columnLetters } from "./letters.ts";
import { ByteBuffer } from "../output/byte_buffer.ts";
import { textOf, timeOf } from "../output/cells.ts";
import { type Encoder, type Heading, type Row, type TableOptions, TooLarge } from "../output/encoder.ts";
import { isoTime } from "../output/iso_time.ts";
import * as cells from "./write/cells.ts";
import * as parts from "./write/parts.ts";
import { STYLES, Styles } from "./write/styles.ts";
import { MAX_ZIP_BYTES, type ZipState, ZipWriter } from "./write/zip.ts";

const { MAX_CELL_LENGTH, MAX_COLUMNS, MAX_ROWS } = parts;
/** Leaves room for the end of the sheet and the other parts. */
const MAX_SHEET_BYTES = MAX_ZIP_BYTES - (1 << 24);
/** Blocks end with the row that fills them, so the bytes do not depend on when checkpoints were taken. */
const BLOCK_BYTES = 64 * 1024;
const SMALL_BLOCK_BYTES = 4 * 1024;

/** In characters. A header has a filter's button beside it, and a number that does not fit is shown as ###. */
const WIDTHS = { least: 12, most: 60, button: 4, margin: 3, time: 21 };
/** It is either a thousand and more, or has three decimals. */
const AMBIGUOUS = /^-?[1-9]\d{0,2}\.\d{3}$/;

interface XlsxState {
  zip: ZipState;
  extent: parts.Extent;
  commaColumns: Set<number>;
  /** Rows that are not yet in a block. */
  pending: Uint8Array;
}

export class XlsxEncoder implements Encoder {
  private zip = new ZipWriter();
  private extent: parts.Extent = { rows: 0, columns: 0, hasHeader: false };
  /** Those that have shown an amount with a decimal comma. */
  private commaColumns = new Set<number>();
  private readonly pending = new ByteBuffer();
  private headings: Heading[] = [];
  private readonly letters: string[] = [];
  private readonly zone: Zone;

  constructor(private readonly options: TableOptions) {
    this.zone = zoneNamed(options.zone);
  }

  checkLength(rows: number): void {
    if (rows > MAX_ROWS) throw this.tooLarge(`a sheet holds ${grouped(MAX_ROWS)} rows, and there are more`);
  }

  begin(headings: Heading[], sample: Iterable<Row>): void {
    this.headings = headings;
    for (const [path, xml] of Object.entries(parts.leadingParts(1))) this.zip.add(path, xml);
    this.zip.add(parts.STYLES_PATH, new Styles().xml());
    this.zip.open(parts.sheetPath(0));
    this.pending.putText(parts.sheetStart(this.survey(sample).slice(0, MAX_COLUMNS), headings.length > 0));
    if (headings.length === 0) return;
    this.putRow(
      headings.length,
      (column) => this.textCell(headings[column]!.name, column, STYLES.header),
    );
    this.extent.hasHeader = true;
  }

  resume(headings: Heading[], state: unknown): void {
    const { zip, extent, commaColumns, pending } = state as XlsxState;
    this.headings = headings;
    this.zip = new ZipWriter(zip);
    this.extent = extent;
    this.commaColumns = commaColumns;
    this.pending.put(pending);
  }

  put(row: Row): void {
    this.putRow(row.count, (column) => row.ends[column] === 0 ? undefined : this.cellOf(row, column));
  }

  take(): Uint8Array {
    return this.zip.out.take();
  }

  state(): XlsxState {
    const { zip, extent, commaColumns, pending } = this;
    return structuredClone({ zip: zip.state, extent, commaColumns, pending: pending.peek().slice() });
  }

  end(): Uint8Array {
    const { zip, pending, extent } = this;
    pending.putText(parts.sheetEnd(extent));
    zip.close(pending.take());
    zip.add(parts.WORKBOOK_PATH, parts.workbook([{ name: "Results", ...extent }]));
    zip.end();
    return this.take();
  }

  /** Notes the decimal commas, and gives the columns' widths. */
  private survey(sample: Iterable<Row>): number[] {
    const widths = this.headings.map(({ name }) => name.length + WIDTHS.button);
    for (const row of sample) {
      for (let column = 0; column < row.count; column++) {
        const end = row.ends[column]!;
        const text = end === 0 ? "" : textOf(row.bytes, row.starts[column]!, end);
        if (cells.hasDecimalComma(text)) this.commaColumns.add(column);
        const length = text !== "" && this.isTime(row, column) ? WIDTHS.time : text.length;
        widths[column] = Math.max(widths[column] ?? WIDTHS.least, length + WIDTHS.margin);
      }
    }
    return widths.map((width) => Math.max(WIDTHS.least, Math.min(width, WIDTHS.most)));
  }

  private putRow(count: number, cellOf: (column: number) => string | undefined): void {
    const { extent, pending, letters, zip } = this;
    this.checkLength(extent.rows + 1);
    if (count > MAX_COLUMNS) {
      throw this.tooLarge(`a sheet holds ${grouped(MAX_COLUMNS)} columns, and there are ${grouped(count)}`);
    }
    const number = String(extent.rows + 1);
    let xml = `<row r="${number}">`;
    for (let column = 0; column < count; column++) {
      const cell = cellOf(column);
      if (cell !== undefined) {
        xml += `<c r="${letters[column] ??= columnLetters(column + 1)}${number}"${cell}`;
      }
    }
    if (zip.entrySize + pending.length + 3 * xml.length > MAX_SHEET_BYTES) {
      throw this.tooLarge(`a sheet holds 4 GB of XML, which row ${number} would pass`);
    }
    pending.putText(`${xml}</row>`);
    extent.rows++;
    extent.columns = Math.max(extent.columns, count);
    if (pending.length >= (this.options.isOneOfMany ? SMALL_BLOCK_BYTES : BLOCK_BYTES)) {
      zip.write(pending.take());
    }
  }

  private cellOf(row: Row, column: number): string | undefined {
    const { bytes } = row;
    const start = row.starts[column]!;
    const end = row.ends[column]!;
    const time = this.isTime(row, column) ? timeOf(bytes, start, end) : NaN;
    if (!Number.isNaN(time)) {
      return cells.timeCell(time + this.zone.offsetAt(time)) ?? cells.textCell(isoTime(time, this.zone));
    }
    const text = textOf(bytes, start, end);
    if (text === "") return undefined;
    const isString = bytes[start] === QUOTE;
    const first = text.charCodeAt(0);
    if (isDigit(first) || first === MINUS) {
      const cell = isString
        ? this.valueCell(text, column)
        : cells.plainNumberCell(text) ?? cells.exponentCell(text);
      if (cell !== undefined) return cell;
    }
    if (!isString && (text === "true" || text === "false")) return cells.booleanCell(text === "true");
    return this.textCell(text, column);
  }

  /** A table's cells are all strings, also those that are numbers and dates to whoever reads them. */
  private valueCell(text: string, column: number): string | undefined {
    const number = cells.plainNumberCell(text);
    if (number !== undefined) {
      const mayHaveGroups = this.options.hasDecimalCommas || this.commaColumns.has(column);
      return mayHaveGroups && AMBIGUOUS.test(text) ? undefined : number;
    }
    if (cells.hasDecimalComma(text)) this.commaColumns.add(column);
    return cells.dateCell(text) ?? cells.amountCell(text);
  }

  private textCell(text: string, column: number, style?: number): string {
    if (text.length <= MAX_CELL_LENGTH) return cells.textCell(text, style);
    const place = `${columnLetters(column + 1)}${this.extent.rows + 1}`;
    throw this.tooLarge(
      `a cell holds ${grouped(MAX_CELL_LENGTH)} characters, and ${place} would have ${grouped(text.length)}`,
    );
  }

  private isTime({ isHeaded }: Row, column: number): boolean {
    return isHeaded && this.headings[column]?.isTime === true;
  }

  private tooLarge(cause: string): TooLarge {
    return new TooLarge(`${this.options.name}: too large for xlsx: ${cause}; write CSV instead`);
  }
}
