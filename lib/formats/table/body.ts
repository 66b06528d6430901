// Reads the rows below the header of a table. This defines what a row means: plain.ts only repeats a part.

import { roughText } from "../bytes.ts";
import { Columns, isBlank } from "../columns.ts";
import { POSSIBLE_FOOTER } from "./footer_advice.ts";
import { parseCells } from "./cells.ts";
import type { Header, RowSink } from "../decoder.ts";
import { counted } from "../faults.ts";
import { declaredDelimiter, DELIMITERS } from "./header_row.ts";
import type { HeldText } from "../held_text.ts";
import { type FramerMemo, RowFramer } from "../row_framer.ts";
import { isAligned } from "./alignment.ts";
import { doubtOfLateHeader, LAST_LINE_OF_LATE_HEADER, type NumberedRow } from "./doubts.ts";
import { type EndingMemo, TableEnding } from "./ending.ts";
import { positionalNames, type TableHead, type TableReadOptions } from "./head.ts";
import type { PlainTable } from "./plain.ts";
import { type ProfileMemo, TableProfile } from "./profile.ts";
import { kindOf } from "./cell_kinds.ts";
import { isWatermark, type ParsedRow, parseRow, type RowRules } from "./row_parser.ts";
import { kindsIfLastIsOptional, lacksOnlyLast } from "./short_rows.ts";

export type BodyMemo =
  & TableHead
  & Partial<FramerMemo>
  & {
    profile?: ProfileMemo;
    ending?: EndingMemo;
    lastRows?: ParsedRow[];
    watched?: NumberedRow[] | null;
    loneCell?: ParsedRow;
    firstNames?: string[];
  };

/** One cell of a rule such as `--,------` or `---+-----`. */
const RULE = /^\s*[-=]+(?:[ +|]+[-=]+)*\s*$/;
/** In a narrower table, a phrase may well be a record that has lost its other cells. */
const MIN_COLUMNS_FOR_HEADINGS = 5;

export class BodyReader {
  readonly #options: TableReadOptions;
  readonly #head: TableHead;
  readonly #framer: RowFramer;
  readonly #rules: RowRules;
  /** These three are those of the current table, which a header in another order replaces. */
  #columns: Columns;
  #profile: TableProfile;
  #ending: TableEnding;
  /** The columns of the first table, once it is no longer the current one. */
  #firstNames: string[] | undefined;
  /** A row of one cell right below the header. The next row shows whether it is a title. */
  #loneCell: ParsedRow | undefined;
  /** The rows that `--skip-footer` would skip if the input ended here, and the watermark lines among them. */
  readonly #lastRows: ParsedRow[];
  #lastRowCount: number;
  /** The latest rows, while a table of one column may still show its true header. */
  #watched: NumberedRow[] | null | undefined;
  #plain?: PlainTable;

  constructor(held: HeldText, options: TableReadOptions, memo: BodyMemo) {
    const { delimiter, header, preamble, headerLine, alignment, shortRows, replaced } = memo;
    this.#options = options;
    this.#head = { delimiter, header, preamble, headerLine, alignment, shortRows, replaced };
    this.#firstNames = memo.firstNames;
    this.#loneCell = memo.loneCell;
    this.#rules = { delimiter, maxRecord: options.maxRecord, fits: (cells) => this.#columns.fits(cells) };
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
      loneCell: this.#loneCell,
      firstNames: this.#firstNames,
      ...this.#watched !== undefined && { watched: this.#watched },
    };
    return { ...this.#head, ...this.#framer.memo(), ...state };
  }

  get heldRows(): number {
    return this.#lastRowCount + this.#ending.heldRows + (this.#loneCell ? 1 : 0);
  }

  header(): Header {
    const { headerLine = this.#options.spec.columns ? 0 : 1, delimiter } = this.#head;
    return {
      line: headerLine,
      columns: this.#firstNames ?? this.#columns.names.slice(0, this.#columns.required),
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
    const { digitColumn } = this.#profile;
    // A header in another order may start with any name, unless its lack of a date or id gives it away.
    const isGivenAway = digitColumn !== -1 && !replaced.some((name) => /^\d/.test(name));
    const firstNames = isGivenAway ? [replaced[0]!] : replaced;
    return this.#plain ??= {
      delimiter,
      names,
      required,
      unusualFirstCells: [...new Set([...firstNames, ...[...preamble, `sep=${delimiter}`].map(firstCell)])],
      digitColumn,
    };
  }

  passOver(): void {
    this.#ending.passOver();
  }

  read(ended: boolean, rows: RowSink): void {
    const { skipFooter } = this.#options.spec;
    for (let framed; (framed = this.#framer.next(ended));) {
      const row = parseRow(framed, this.#rules);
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
    this.#settleLoneCell(undefined, rows);
    this.#ending.end(rows);
  }

  #watchForHeader({ text, line }: ParsedRow, rows: RowSink): void {
    const latest = [...this.#watched!.slice(-2), { text, line }];
    const doubt = doubtOfLateHeader(latest);
    if (doubt !== undefined) rows.warn(`${this.#options.spec.name}: ${doubt}`);
    this.#watched = doubt === undefined && line <= LAST_LINE_OF_LATE_HEADER ? latest : null;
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

  #judge(row: ParsedRow, rows: RowSink): void {
    const { text, line } = row;
    const cells = row.cells && this.#withLastCell(row.cells, row);
    const columns = cells && this.#columnsFor(cells);
    const followsLoneCell = this.#settleLoneCell(columns && cells, rows);
    if (isWatermark(row)) return this.#ending.watermark(text.trim(), line, rows);
    const isRepeat = this.#repeatsHead(text, cells);
    if (isRepeat || (cells && this.#reordersHeader(cells))) {
      this.#ending.endSection(rows);
      if (!isRepeat) this.#startTable(cells!);
      return rows.skip("repeated header", text, line);
    }
    const isAtTop = this.#profile.records === 0 && this.#head.headerLine !== 0;
    if (!cells) this.#reject(row, rows);
    else if (isAtTop && text.length > cells.length * 2 && cells.every((cell) => RULE.test(cell))) {
      this.#skipBelowHeader("rule", row, rows);
    } else if (columns) {
      this.#learnOfShortRows(cells);
      this.#ending.record(cells, columns.toJson(cells), text, line, rows);
    } else if (this.#isHeading(cells)) rows.skip("heading", text, line);
    else if (isAtTop && !followsLoneCell && this.#isLoneCell(cells)) this.#loneCell = row;
    else this.#reject(row, rows);
  }

  #reject({ text, line, cells, error, isUnread }: ParsedRow, rows: RowSink): void {
    const pieces = cells ?? text.split(this.#head.delimiter).map((piece) => piece.replaceAll('"', ""));
    const isRecord = isUnread || this.#profile.isDatedAsRecords(pieces);
    const cause = error ?? this.#describeMisfit(cells!, text, isRecord);
    if (isRecord) this.#ending.damaged(cause, text, line, rows);
    else this.#ending.bad(cause, text, line, rows);
  }

  /** Puts back an empty last cell that the row has left out. */
  #withLastCell(cells: string[], { isUnended }: ParsedRow): string[] {
    const { shortRows } = this.#head;
    return shortRows && !isUnended && lacksOnlyLast(cells, shortRows) ? [...cells, ""] : cells;
  }

  /** A live input has had too few rows to show it at its head. The scanners see none of these first records. */
  #learnOfShortRows(cells: string[]): void {
    if (this.#profile.isComplete || this.#head.headerLine === 0) return;
    this.#head.shortRows ??= kindsIfLastIsOptional([cells], this.#columns.required);
  }

  /** With another delimiter in it, it is rather a record of another table. */
  #isLoneCell([cell, ...rest]: string[]): boolean {
    return rest.length === 0 &&
      !DELIMITERS.some((delimiter) => delimiter !== "," && cell!.includes(delimiter)) &&
      !/,\S/.test(cell!);
  }

  /** It is a title if a record follows, and it could not be the start of one that was cut off. Says whether there was one. */
  #settleLoneCell(record: string[] | undefined, rows: RowSink): boolean {
    const row = this.#loneCell;
    if (row === undefined) return false;
    this.#loneCell = undefined;
    const [cell, first = ""] = [row.cells![0]!, record?.[0]];
    const form = (text: string): string => text.replace(/\d/g, "0");
    const isCutOff = kindOf(first) === "text" && !/\d/.test(first)
      ? this.#columns.required === 2 && !/\S \S/.test(cell)
      : form(first).startsWith(form(cell)) || (kindOf(first) === kindOf(cell) && kindOf(cell) !== "text");
    if (record === undefined || isCutOff) this.#reject(row, rows);
    else this.#skipBelowHeader("title", row, rows);
    return true;
  }

  /** Such a line comes again with the header, where files were joined. */
  #skipBelowHeader(rule: string, { text, line }: ParsedRow, rows: RowSink): void {
    this.#head.preamble = [...this.#head.preamble, text];
    rows.skip(rule, text, line);
  }

  #reordersHeader(cells: string[]): boolean {
    const { header, replaced = header, headerLine } = this.#head;
    if (headerLine === 0 || cells.length !== replaced.length || !replaced.includes(cells[0]!)) return false;
    const names = replaced.toSorted();
    return cells.toSorted().every((cell, at) => cell === names[at]);
  }

  /** `written` are the names of the header in a new order. Those that `--columns` has given move with them. */
  #startTable(written: string[]): void {
    const head = this.#head;
    const places: (string | null)[] = [...head.replaced ?? head.header];
    const moved = written.map((name) => {
      const place = places.indexOf(name);
      places[place] = null;
      return head.header[place] ?? "";
    });
    this.#firstNames = this.header().columns;
    Object.assign(head, {
      header: moved,
      replaced: head.replaced && written,
      alignment: undefined,
      shortRows: undefined,
    });
    this.#columns = new Columns(moved);
    this.#profile = new TableProfile(moved);
    this.#ending = new TableEnding(this.#options.spec, this.#profile);
    this.#plain = undefined;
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

  #describeMisfit(cells: string[], text: string, isRecord: boolean): string {
    const { required } = this.#columns;
    const { delimiter, headerLine } = this.#head;
    const expected = this.#options.spec.columns
      ? `--columns names ${required}`
      : headerLine === 0
      ? `the others have ${required}`
      : `the header has ${required}${headerLine === undefined ? "" : ` (line ${headerLine})`}`;
    const flags = this.#profile.records === 0 ? "--header-line and --delimiter" : "--delimiter";
    const remedy = cells.length < required
      ? `add the missing ones, ${isRecord ? `or check ${flags}` : `check ${flags}, or ${POSSIBLE_FOOTER}`}`
      : text.includes(`${delimiter} "`)
      ? `give --delimiter '${delimiter} ' if a blank follows each one`
      : `quote the cells that hold ${JSON.stringify(delimiter)}, or check ${flags}`;
    return `the row has ${counted(cells.length, "cell")} and ${expected}; ${remedy}`;
  }
}
