// Reads the rows below the header of a table. This defines what a row means: plain.ts only repeats a part.

import { exactText, roughText, withoutByteOrderMark } from "../bytes.ts";
import { Columns, isBlank } from "../columns.ts";
import { POSSIBLE_FOOTER } from "./footer_advice.ts";
import { parseCells } from "./cells.ts";
import type { Header, RowSink } from "../decoder.ts";
import { counted, excerpt, NOT_UTF8, tooLong } from "../faults.ts";
import { declaredDelimiter } from "./header_row.ts";
import type { HeldText } from "../held_text.ts";
import { type FramerMemo, type Row, RowFramer } from "../row_framer.ts";
import { isAligned } from "./alignment.ts";
import { doubtOfLateHeader, LAST_LINE_OF_LATE_HEADER, type NumberedRow } from "./doubts.ts";
import { type EndingMemo, TableEnding } from "./ending.ts";
import { positionalNames, type TableHead, type TableReadOptions } from "./head.ts";
import type { PlainTable } from "./plain.ts";
import { type ProfileMemo, TableProfile } from "./profile.ts";
import { isWatermarkLine } from "../watermark_line.ts";

/** A row that is not empty. One with neither `cells` nor `error` is a watermark line. */
type ParsedRow = { text: string; line: number; cells?: string[]; error?: string };

export type BodyMemo =
  & TableHead
  & Partial<FramerMemo>
  & { profile?: ProfileMemo; ending?: EndingMemo; lastRows?: ParsedRow[]; watched?: NumberedRow[] | null };

const OPEN_QUOTE = 'a quote is never closed; close it, and write a quote inside a cell as ""';
const STRAY_QUOTE = 'text follows a closing quote; write a quote inside a cell as "", or check --delimiter';
const LOST_LINES =
  "the over-long row above has a quote that is never closed, and took all lines up to this one; close the quote";
/** In a narrower table, a phrase may well be a record that has lost its other cells. */
const MIN_COLUMNS_FOR_HEADINGS = 5;

export class BodyReader {
  readonly #options: TableReadOptions;
  readonly #head: TableHead;
  readonly #columns: Columns;
  readonly #framer: RowFramer;
  readonly #profile: TableProfile;
  readonly #ending: TableEnding;
  /** The rows that `--skip-footer` would skip if the input ended here, and the watermark lines among them. */
  readonly #lastRows: ParsedRow[];
  #lastRowCount: number;
  /** The latest rows, while a table of one column may still show its true header. */
  #watched: NumberedRow[] | null | undefined;
  #plain?: PlainTable;

  constructor(held: HeldText, options: TableReadOptions, memo: BodyMemo) {
    const { delimiter, header, preamble, headerLine, alignment, replaced } = memo;
    this.#options = options;
    this.#head = { delimiter, header, preamble, headerLine, alignment, replaced };
    this.#columns = new Columns(header);
    const looksLikeRow = (line: Uint8Array) => this.#columns.fits(roughText(line).split(delimiter));
    const quoting = { delimiters: [delimiter], looksLikeRow, isSheet: options.isSheet };
    this.#framer = new RowFramer(held, options.maxRecord, quoting, memo);
    this.#profile = new TableProfile(header, memo.profile);
    this.#ending = new TableEnding(options.spec, this.#profile, memo.ending);
    this.#lastRows = [...memo.lastRows ?? []];
    this.#lastRowCount = this.#lastRows.filter((row) => !isWatermark(row)).length;
    const isGuessed = options.spec.headerLine === undefined && !options.spec.columns;
    // A spreadsheet pads its titles with empty cells.
    if (isGuessed && header.slice(1).every(isBlank)) {
      this.#watched = memo.watched === undefined ? [] : memo.watched;
    }
  }

  memo(): BodyMemo {
    const state = {
      profile: this.#profile.memo(),
      ending: this.#ending.memo(),
      lastRows: [...this.#lastRows],
      ...this.#watched !== undefined && { watched: this.#watched },
    };
    return { ...this.#head, ...this.#framer.memo(), ...state };
  }

  get heldRows(): number {
    return this.#lastRowCount + this.#ending.heldRows;
  }

  header(): Header {
    const { headerLine = this.#options.spec.columns ? 0 : 1, delimiter } = this.#head;
    return {
      line: headerLine,
      columns: this.#columns.names.slice(0, this.#columns.required),
      delimiter: this.#options.isSheet ? undefined : delimiter,
    };
  }

  plainRows(): PlainTable | undefined {
    const isIdle = this.#profile.isComplete && this.#ending.isIdle && !this.#framer.isInLongRow;
    if (!isIdle || this.#watched || this.#options.spec.skipFooter) return undefined;
    const { delimiter, header, preamble, replaced = header } = this.#head;
    const { names, required } = this.#columns;
    if (delimiter.length > 1 || delimiter > "\x7f" || required === 0) return undefined;
    const firstCell = (text: string) => parseCells(text, delimiter)?.[0] ?? text;
    return this.#plain ??= {
      delimiter,
      names,
      required,
      unusualFirstCells: [...new Set([replaced[0]!, ...[...preamble, `sep=${delimiter}`].map(firstCell)])],
      digitColumn: this.#profile.digitColumn,
    };
  }

  passOver(): void {
    this.#ending.passOver();
  }

  read(ended: boolean, rows: RowSink): void {
    const { skipFooter } = this.#options.spec;
    for (let framed; (framed = this.#framer.next(ended));) {
      const row = this.#parse(framed);
      if (this.#watched && !isBlank(row.text)) this.#watchForHeader(row, rows);
      if (row.cells?.every(isBlank)) {
        if (!isBlank(row.text)) rows.skip("empty row", row.text, row.line);
      } else if (skipFooter) this.#delay(row, skipFooter, rows);
      else this.#judge(row, rows);
    }
    if (!ended) return;
    this.#lastRowCount = 0;
    for (const row of this.#lastRows.splice(0)) {
      if (isWatermark(row)) this.#judge(row, rows);
      else rows.skip("footer", row.text, row.line);
    }
    this.#ending.end(rows);
  }

  #watchForHeader({ text, line }: ParsedRow, rows: RowSink): void {
    const latest = [...this.#watched!.slice(-2), { text, line }];
    const doubt = doubtOfLateHeader(latest);
    if (doubt !== undefined) rows.warn(`${this.#options.spec.name}: ${doubt}`);
    this.#watched = doubt === undefined && line <= LAST_LINE_OF_LATE_HEADER ? latest : null;
  }

  #parse({ bytes, line, fault }: Row): ParsedRow {
    if (fault === "long") return { error: tooLong(this.#options.maxRecord), text: excerpt(bytes), line };
    if (fault === "lost lines") return { error: LOST_LINES, text: "", line };
    const exact = exactText(bytes);
    if (exact === undefined) return { error: NOT_UTF8, text: roughText(bytes), line };
    const text = withoutByteOrderMark(exact);
    if (fault === "open quote") return { error: OPEN_QUOTE, text, line };
    if (isWatermarkLine(text)) return { text, line };
    const cells = fault ? this.#splitUnquoted(text) : parseCells(text, this.#head.delimiter);
    return cells ? { text, line, cells } : { text, line, error: STRAY_QUOTE };
  }

  /** Many programs write tab-separated text with no quoting at all, where a quote is an ordinary character. */
  #splitUnquoted(text: string): string[] | undefined {
    return this.#head.delimiter === "\t" && !/[\r\n]/.test(text) ? text.split("\t") : undefined;
  }

  /** Lets a row go on once `count` more have followed it. */
  #delay(row: ParsedRow, count: number, rows: RowSink): void {
    const queue = this.#lastRows;
    queue.push(row);
    if (!isWatermark(row)) this.#lastRowCount++;
    while (queue.length > 0 && (this.#lastRowCount > count || isWatermark(queue[0]!))) {
      const oldest = queue.shift()!;
      if (!isWatermark(oldest)) this.#lastRowCount--;
      this.#judge(oldest, rows);
    }
  }

  #judge({ text, line, cells, error }: ParsedRow, rows: RowSink): void {
    const ending = this.#ending;
    if (!cells && !error) return ending.watermark(text.trim(), line, rows);
    if (this.#repeatsHead(text, cells)) {
      ending.endSection(rows);
      return rows.skip("repeated header", text, line);
    }
    if (!cells) return ending.bad(error!, text, line, rows);
    const columns = this.#columnsFor(cells);
    if (columns) ending.record(cells, columns.toJson(cells), text, line, rows);
    else if (this.#isHeading(cells)) rows.skip("heading", text, line);
    else ending.bad(this.#describeMisfit(cells, text), text, line, rows);
  }

  #columnsFor(cells: string[]): Columns | undefined {
    if (this.#columns.fits(cells)) return this.#columns;
    const { header, alignment } = this.#head;
    if (!alignment || !isAligned(cells, alignment)) return undefined;
    return cells.length < header.length
      ? this.#columns
      : new Columns(positionalNames(cells.length).map((name, at) => header[at] ?? name));
  }

  /** Files that were joined or rotated bring their header again, with all that stands above it. */
  #repeatsHead(text: string, cells: string[] | undefined): boolean {
    const { delimiter, preamble, header, replaced = header } = this.#head;
    if (cells?.length === replaced.length && cells.every((cell, at) => cell === replaced[at])) return true;
    return preamble.includes(text) || declaredDelimiter(text) === delimiter;
  }

  /** A phrase such as `Posted transactions`, between the header and the first record. */
  #isHeading([first, ...rest]: string[]): boolean {
    return this.#profile.records === 0 && this.#columns.required >= MIN_COLUMNS_FOR_HEADINGS &&
      rest.length === 0 && /^[\p{L}.'()-]+(?: [\p{L}.'()-]+)+$/u.test(first!);
  }

  #describeMisfit(cells: string[], text: string): string {
    const { required } = this.#columns;
    const { delimiter, headerLine } = this.#head;
    const expected = this.#options.spec.columns
      ? `--columns names ${required}`
      : headerLine === 0
      ? `the others have ${required}`
      : `the header has ${required}${headerLine === undefined ? "" : ` (line ${headerLine})`}`;
    const flags = this.#profile.records === 0 ? "--header-line and --delimiter" : "--delimiter";
    const remedy = cells.length < required
      ? `add the missing ones, check ${flags}, or ${POSSIBLE_FOOTER}`
      : text.includes(`${delimiter} "`)
      ? `give --delimiter '${delimiter} ' if a blank follows each one`
      : `quote the cells that hold ${JSON.stringify(delimiter)}, or check ${flags}`;
    return `the row has ${counted(cells.length, "cell")} and ${expected}; ${remedy}`;
  }
}

function isWatermark({ cells, error }: ParsedRow): boolean {
  return !cells && !error;
}
