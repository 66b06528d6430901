// Reads the top of a table, until its header and delimiter are known.

import { RunError } from "../../errors.ts";
import { exactText, roughText } from "../bytes.ts";
import { parseCells } from "./cells.ts";
import { guessDelimiter, guessLayout, isEmptyRow, isPlainText, type Layout } from "./layout_guess.ts";
import type { RowSink } from "../decoder.ts";
import { example, NOT_UTF8, tooLong } from "../faults.ts";
import { declaredDelimiter, DELIMITERS } from "./header_row.ts";
import type { Bookmark, HeldText } from "../held_text.ts";
import { type FramerMemo, type Quoting, type Row, RowFramer } from "../row_framer.ts";
import { doubtsAbout } from "./doubts.ts";
import { alignmentFor, positionalNames, type TableHead, type TableReadOptions } from "./head.ts";
import type { SampleRow } from "./shape.ts";
import { kindsIfLastIsOptional } from "./short_rows.ts";
import { isWatermarkLine } from "../watermark_line.ts";

/** `delimiter` is that of a `sep=` line. */
export type HeadMemo = Partial<FramerMemo> & { header: null; delimiter: string | null };

interface HeadRow extends SampleRow {
  line: number;
  start: Bookmark;
  end: Bookmark;
  isUtf8: boolean;
}

const MAX_SAMPLE_ROWS = 60;
const MAX_SAMPLE_BYTES = 256 * 1024;

export class HeadReader {
  readonly #options: TableReadOptions;
  readonly #held: HeldText;
  readonly #sample: HeadRow[] = [];
  /** Rows such as `;;;` between those of the sample. */
  readonly #emptyRows: { text: string; line: number }[] = [];
  /** For the lines above `--header-line`, where in a text file a quote means nothing. */
  readonly #lineFramer: RowFramer;
  #framer: RowFramer;
  /** From --delimiter or a `sep=` line. */
  #delimiter?: string;
  #afterEmptyRow = false;

  constructor(held: HeldText, options: TableReadOptions, memo?: HeadMemo) {
    this.#delimiter = memo?.delimiter ?? options.spec.delimiter;
    this.#options = options;
    this.#held = held;
    this.#lineFramer = new RowFramer(
      held,
      options.maxRecord,
      options.isSheet ? this.#quoting : undefined,
      memo,
    );
    this.#framer = this.#newFramer();
  }

  memo(): HeadMemo {
    return { header: null, delimiter: this.#delimiter ?? null, ...this.#lineFramer.memo() };
  }

  /** One row of the sample is likely to be the header. */
  get heldRows(): number {
    return Math.max(0, this.#sample.length - 1);
  }

  /** Once it gives the head, the held text starts with the first row after the header. */
  read(ended: boolean, rows: RowSink): TableHead | undefined {
    const held = this.#held;
    if (!this.#reachHeaderLine(ended, rows)) return undefined;
    for (;;) {
      if (this.#sample.length === 0) held.kept = held.bookmark();
      const start = this.#sample.length === 0 ? held.kept! : held.bookmark();
      const row = this.#framer.next(ended);
      if (row && this.#take(row, start, rows)) return this.#settle(rows);
      if (row) continue;
      if (!ended) return undefined;
      if (this.#sample.length === 0) return void this.#refuseMissingHeader();
      // A footer must not sway the guess.
      this.#sample.length = Math.max(1, this.#sample.length - (this.#options.spec.skipFooter ?? 0));
      return this.#settle(rows);
    }
  }

  get #delimiters(): string[] {
    return this.#delimiter === undefined ? DELIMITERS : [this.#delimiter];
  }

  get #quoting(): Quoting {
    return { delimiters: this.#delimiters, looksLikeRow: () => true, isSheet: this.#options.isSheet };
  }

  #newFramer(): RowFramer {
    return new RowFramer(this.#held, this.#options.maxRecord, this.#quoting);
  }

  #reachHeaderLine(ended: boolean, rows: RowSink): boolean {
    const { headerLine = 0 } = this.#options.spec;
    while (this.#held.line < headerLine) {
      if (!this.#lineFramer.passLongRow(ended)) return false;
      if (this.#held.line >= headerLine) break;
      const row = this.#lineFramer.next(ended);
      if (!row && ended) this.#refuseMissingHeader();
      if (!row) return false;
      const text = roughText(row.bytes);
      if (!this.#takeDeclaration(text, row.line, rows)) skipAbove(text, row.line, rows);
    }
    return true;
  }

  /** An input with no line at all is an empty table, wherever its header was to be. */
  #refuseMissingHeader(): void {
    const { name, headerLine } = this.#options.spec;
    if (!headerLine || this.#held.resumePoint().position.line === 1) return;
    throw new RunError(`${name}: it ends before line ${headerLine}; check --header-line`);
  }

  /** Excel's `sep=;` line. */
  #takeDeclaration(text: string, line: number, rows: RowSink): boolean {
    const declared = declaredDelimiter(text);
    if (declared === undefined) return false;
    this.#delimiter ??= declared;
    this.#framer = this.#newFramer();
    rows.skip("sep= line", text, line);
    return true;
  }

  /** Gives true when the sample is enough, or cannot grow. */
  #take({ bytes, line, fault }: Row, start: Bookmark, rows: RowSink): boolean {
    const { spec, maxRecord, stored } = this.#options;
    const sample = this.#sample;
    if (fault === "long") {
      if (sample.length > 0 || (spec.columns && !spec.headerLine)) return true;
      throw new RunError(`${spec.name}:${line}: cannot read the header: ${tooLong(maxRecord)}`);
    }

    const exact = exactText(bytes);
    const text = exact ?? roughText(bytes);
    if (line === spec.headerLine && isEmptyRow(text)) {
      throw new RunError(`${spec.name}:${line}: this line is empty, and so no header; check --header-line`);
    }
    if (isWatermarkLine(text)) {
      if (sample.length > 0) return true;
      rows.row(text.trim(), line);
    } else if (isEmptyRow(text)) {
      this.#afterEmptyRow = sample.length > 0;
      if (sample.length > 0) this.#emptyRows.push({ text, line });
      else skipAbove(text, line, rows);
    } else if (sample.length > 0 || !this.#takeDeclaration(text, line, rows)) {
      const end = this.#held.bookmark();
      sample.push({
        text,
        afterEmptyRow: this.#afterEmptyRow,
        line,
        start,
        end,
        isUtf8: exact !== undefined,
      });
      this.#afterEmptyRow = false;
      if (!stored && this.#isConfirmed()) return true;
    }
    const sampled = this.#held.bookmark().offset - this.#held.kept!.offset;
    return sample.length > 0 && (sample.length === MAX_SAMPLE_ROWS || sampled > MAX_SAMPLE_BYTES);
  }

  #isConfirmed(): boolean {
    const { spec } = this.#options;
    if (spec.headerLine) return this.#sample.length > 1;
    if (spec.columns || spec.headerLine === 0) return true;
    const { confirmed, isTypical } = this.#guess();
    // Only a typical start makes detection choose this format, so in that case one is still to come.
    return confirmed && (isTypical || this.#options.isDeclared === true);
  }

  #guess(): Layout {
    const { spec: { headerLine }, usual } = this.#options;
    return guessLayout(this.#sample, {
      delimiters: this.#delimiters,
      preferred: usual === "\t" ? "\t" : undefined,
      top: headerLine === undefined ? undefined : { at: 0, hasHeader: headerLine > 0 },
    });
  }

  #settle(rows: RowSink): TableHead {
    const { spec } = this.#options;
    if (spec.columns) return this.#settleWithColumns(spec.columns);

    const layout = this.#guess();
    const { delimiter, at, hasHeader, width } = layout;
    const top = this.#sample[at]!;
    const isGuessed = !this.#options.isDeclared && (spec.delimiter ?? spec.headerLine) === undefined;
    if (isGuessed && !this.#options.isSheet && isPlainText(layout)) {
      throw new RunError(
        `${spec.name}:${top.line}: ${
          example(top.text)
        } is no header, and the lines below it are no table; for whole ` +
          "lines give --format text, or for a table --header-line and --delimiter",
      );
    }
    const header = hasHeader ? this.#namesIn(top, delimiter) : positionalNames(width);
    const titles = this.#sample.slice(0, at);
    const above = [...titles, ...this.#emptyRows.filter(({ line }) => line < top.line)];
    for (const { text, line } of above.sort((a, b) => a.line - b.line)) skipAbove(text, line, rows);
    const lines = this.#sample.map(({ line }) => line);
    for (const doubt of doubtsAbout(layout, lines, spec, this.#options.isDeclared)) {
      rows.warn(`${spec.name}: ${doubt}`);
    }

    this.#held.rewind(hasHeader ? top.end : top.start);
    return {
      delimiter,
      header,
      preamble: titles.map(({ text }) => text),
      headerLine: hasHeader ? top.line : 0,
      alignment: alignmentFor(layout),
      shortRows: hasHeader
        ? kindsIfLastIsOptional(layout.rows.slice(at + 1).map(({ cells }) => cells), width)
        : undefined,
    };
  }

  #settleWithColumns(header: string[]): TableHead {
    const { spec: { headerLine = 0 }, usual } = this.#options;
    const delimiter = guessDelimiter(this.#sample, this.#delimiters, header.length, usual);
    const top = headerLine > 0 ? this.#sample[0] : undefined;
    this.#held.rewind(top?.end ?? this.#held.kept!);
    return { delimiter, header, preamble: [], headerLine, replaced: top && parseCells(top.text, delimiter) };
  }

  #namesIn({ text, line, isUtf8 }: HeadRow, delimiter: string): string[] {
    const names = parseCells(text, delimiter);
    if (isUtf8 && names) return names;
    const cause = isUtf8
      ? "its quotes do not pair up; mend it, or check --delimiter and --header-line"
      : NOT_UTF8;
    throw new RunError(`${this.#options.spec.name}:${line}: cannot read the header: ${cause}`);
  }
}

function skipAbove(text: string, line: number, rows: RowSink): void {
  if (text.trim() !== "") rows.skip(isEmptyRow(text) ? "empty row" : "title", text, line);
}
