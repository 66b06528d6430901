// The csv and tsv formats: each row after the header is an object of strings, exactly as they are written.

import { exactText, roughText } from "./bytes.ts";
import { Columns, isBlank } from "./columns.ts";
import { parseCells } from "./csv_cells.ts";
import { HeadReader, type TableHead, type TableOptions } from "./csv_head.ts";
import type { Decoder, DecoderMemo, RowSink } from "./decoder.ts";
import { counted, excerpt, NOT_UTF8, tooLong } from "./faults.ts";
import { declaredDelimiter } from "./header_row.ts";
import { HeldText, type LinePosition } from "./held_text.ts";
import { type FramerMemo, type Row, RowFramer } from "./row_framer.ts";
import type { PlainRowsDecoder, PlainTable } from "./table_plain.ts";
import { isWatermarkLine } from "./watermark_line.ts";

type Memo = LinePosition & (TableHead & FramerMemo | { header: null; delimiter: string | null });

const OPEN_QUOTE = 'a quote is never closed; close it, and write a quote inside a cell as ""';
const STRAY_QUOTE = 'text follows a closing quote; write a quote inside a cell as "", or check --delimiter';
const LOST_LINES =
  "the over-long row above has a quote that is never closed, and took all lines up to this one; close the quote";
const BYTE_ORDER_MARK = "\uFEFF";

export class CsvDecoder implements Decoder, PlainRowsDecoder {
  readonly #options: TableOptions;
  readonly #held: HeldText;
  #reader: HeadReader | BodyReader;

  constructor(options: TableOptions, memo?: DecoderMemo) {
    const saved = memo as Memo | undefined;
    this.#options = options;
    this.#held = new HeldText(saved);
    this.#reader = saved?.header
      ? new BodyReader(this.#held, options, saved, saved)
      : new HeadReader(this.#held, options, saved?.delimiter ?? undefined);
  }

  push(text: Uint8Array, rows: RowSink): void {
    this.#held.append(text);
    this.#read(false, rows);
  }

  end(rows: RowSink): void {
    this.#read(true, rows);
  }

  resumePoint(): { pending: number; memo: DecoderMemo } {
    const { pending, position } = this.#held.resumePoint();
    const reader = this.#reader;
    const known = reader instanceof BodyReader
      ? reader.memo()
      : { header: null, delimiter: reader.delimiter ?? null };
    return { pending, memo: { ...position, ...known } };
  }

  plainRows(): PlainTable | undefined {
    return this.#reader instanceof BodyReader && this.#held.length === 0 && !this.#held.afterCr
      ? this.#reader.plainRows()
      : undefined;
  }

  passOver(lines: number): void {
    this.#held.line += lines;
  }

  #read(ended: boolean, rows: RowSink): void {
    if (this.#reader instanceof HeadReader) {
      const head = this.#reader.read(ended, rows);
      if (!head) return;
      this.#reader = new BodyReader(this.#held, this.#options, head);
    }
    this.#reader.read(ended, rows);
  }
}

class BodyReader {
  readonly #options: TableOptions;
  readonly #delimiter: string;
  readonly #preamble: string[];
  readonly #columns: Columns;
  readonly #framer: RowFramer;
  readonly #plain?: PlainTable;

  constructor(
    held: HeldText,
    options: TableOptions,
    { delimiter, header, preamble }: TableHead,
    memo?: FramerMemo,
  ) {
    this.#options = options;
    this.#delimiter = delimiter;
    this.#preamble = preamble;
    this.#columns = new Columns(header);
    const looksLikeRow = (line: Uint8Array) => this.#columns.fits(roughText(line).split(delimiter));
    this.#framer = new RowFramer(held, options.maxRecord, { delimiters: [delimiter], looksLikeRow }, memo);
    const { names, required } = this.#columns;
    if (delimiter.length > 1 || delimiter > "\x7f" || required === 0) return;
    const above = [...preamble, `sep=${delimiter}`].map((text) => parseCells(text, delimiter)?.[0] ?? text);
    const unusualFirstCells = [...new Set([header[0]!, ...above])];
    this.#plain = { delimiter, names, required, unusualFirstCells, digitColumn: -1 };
  }

  plainRows(): PlainTable | undefined {
    return this.#framer.memo().skipping === null ? this.#plain : undefined;
  }

  memo(): TableHead & FramerMemo {
    const { header } = this.#columns;
    return { delimiter: this.#delimiter, header, preamble: this.#preamble, ...this.#framer.memo() };
  }

  read(ended: boolean, rows: RowSink): void {
    for (let row; (row = this.#framer.next(ended));) this.#readRow(row, rows);
  }

  #readRow({ bytes, line, fault }: Row, rows: RowSink): void {
    if (fault === "long") return rows.bad(tooLong(this.#options.maxRecord), excerpt(bytes), line);
    if (fault === "lost lines") return rows.bad(LOST_LINES, "", line);
    const text = exactText(bytes);
    if (text === undefined) return rows.bad(NOT_UTF8, roughText(bytes), line);
    if (fault === "open quote") return rows.bad(OPEN_QUOTE, text, line);
    if (isWatermarkLine(text)) return rows.row(text.trim(), line);

    const cells = fault ? this.#splitUnquoted(text) : parseCells(text, this.#delimiter);
    if (cells?.every(isBlank) || this.#repeatsHead(text, cells)) return;
    if (!cells) return rows.bad(STRAY_QUOTE, text, line);
    if (this.#columns.fits(cells)) return rows.row(this.#columns.toJson(cells), line);
    rows.bad(this.#describeMisfit(cells), text, line);
  }

  /** Many programs write tab-separated text with no quoting at all, where a quote is an ordinary character. */
  #splitUnquoted(text: string): string[] | undefined {
    return this.#delimiter === "\t" && !/[\r\n]/.test(text) ? text.split("\t") : undefined;
  }

  /** Files that were joined or rotated bring their header again, with all that stands above it. */
  #repeatsHead(text: string, cells: string[] | undefined): boolean {
    if (text[0] === BYTE_ORDER_MARK) {
      text = text.slice(1);
      cells = parseCells(text, this.#delimiter);
    }
    const { header } = this.#columns;
    if (cells?.length === header.length && cells.every((cell, at) => cell === header[at])) return true;
    return this.#preamble.includes(text) || declaredDelimiter(text) === this.#delimiter;
  }

  #describeMisfit(cells: string[]): string {
    const { required } = this.#columns;
    const source = this.#options.spec.columns ? "--columns names" : "the header has";
    const remedy = cells.length > required
      ? `quote the cells that hold ${JSON.stringify(this.#delimiter)}`
      : "add the missing ones";
    return `the row has ${
      counted(cells.length, "cell")
    } and ${source} ${required}; ${remedy}, or check --delimiter`;
  }
}
