// Reads the top of a table, until its header and delimiter are known.

import { RunError } from "../errors.ts";
import type { InputSpec } from "../job.ts";
import { exactText, roughText } from "./bytes.ts";
import { parseCells } from "./csv_cells.ts";
import { guessDelimiter, guessLayout, isEmptyRow, type Layout, type SampleRow } from "./csv_layout.ts";
import type { RowSink } from "./decoder.ts";
import { declaredFormat } from "./detect.ts";
import { NOT_UTF8, tooLong } from "./faults.ts";
import { declaredDelimiter, DELIMITERS } from "./header_row.ts";
import type { Bookmark, HeldText } from "./held_text.ts";
import { type Row, RowFramer } from "./row_framer.ts";
import { isWatermarkLine } from "./watermark_line.ts";

export interface TableOptions {
  spec: InputSpec;
  /** The delimiter that the format's name suggests. */
  usual: "," | "\t";
  maxRecord: number;
  stored: boolean;
}

/** `preamble` holds the rows above the header. */
export type TableHead = { delimiter: string; header: string[]; preamble: string[] };

interface HeadRow extends SampleRow {
  start: Bookmark;
  end: Bookmark;
  isUtf8: boolean;
}

const MAX_SAMPLE_ROWS = 60;
const MAX_SAMPLE_BYTES = 256 * 1024;

export class HeadReader {
  /** From --delimiter or a `sep=` line. */
  delimiter?: string;
  readonly #options: TableOptions;
  readonly #held: HeldText;
  readonly #sample: HeadRow[] = [];
  #framer: RowFramer;
  #afterEmptyRow = false;

  constructor(held: HeldText, options: TableOptions, delimiter = options.spec.delimiter) {
    this.delimiter = delimiter;
    this.#options = options;
    this.#held = held;
    this.#framer = this.#newFramer();
  }

  /** Once it gives the head, the held text starts with the first row after the header. */
  read(ended: boolean, rows: RowSink): TableHead | undefined {
    const held = this.#held;
    for (;;) {
      if (this.#sample.length === 0) held.kept = held.bookmark();
      const start = this.#sample.length === 0 ? held.kept! : held.bookmark();
      const row = this.#framer.next(ended);
      if (!row) return ended && this.#sample.length > 0 ? this.#settle() : undefined;
      if (this.#take(row, start, rows)) return this.#settle();
    }
  }

  get #delimiters(): string[] {
    return this.delimiter === undefined ? DELIMITERS : [this.delimiter];
  }

  #newFramer(): RowFramer {
    const quoting = { delimiters: this.#delimiters, looksLikeRow: () => true };
    return new RowFramer(this.#held, this.#options.maxRecord, quoting);
  }

  /** Gives true when the sample is enough, or cannot grow. */
  #take({ bytes, line, fault }: Row, start: Bookmark, rows: RowSink): boolean {
    const { spec, maxRecord, stored } = this.#options;
    const sample = this.#sample;
    if (fault === "long") {
      if (sample.length > 0 || spec.columns) return true;
      throw new RunError(`${spec.name}:${line}: cannot read the header: ${tooLong(maxRecord)}`);
    }

    const exact = exactText(bytes);
    const text = exact ?? roughText(bytes);
    if (isWatermarkLine(text)) {
      if (sample.length > 0) return true;
      rows.row(text.trim(), line);
    } else if (sample.length === 0 && declaredDelimiter(text)) {
      this.delimiter ??= declaredDelimiter(text);
      this.#framer = this.#newFramer();
    } else if (isEmptyRow(text)) {
      this.#afterEmptyRow = sample.length > 0;
    } else {
      const end = this.#held.bookmark();
      sample.push({ text, afterEmptyRow: this.#afterEmptyRow, start, end, isUtf8: exact !== undefined });
      this.#afterEmptyRow = false;
      if (!stored && (spec.columns || this.#isConfirmed())) return true;
    }
    const sampled = this.#held.bookmark().offset - this.#held.kept!.offset;
    return sample.length > 0 && (sample.length === MAX_SAMPLE_ROWS || sampled > MAX_SAMPLE_BYTES);
  }

  #isConfirmed(): boolean {
    const { confirmed, isTypical } = this.#guess();
    // Only a typical header makes detection choose this format, so in that case one is still to come.
    return confirmed && (isTypical || declaredFormat(this.#options.spec) !== undefined);
  }

  #guess(): Layout {
    return guessLayout(this.#sample, this.#delimiters, this.#options.usual === "\t" ? "\t" : undefined);
  }

  #settle(): TableHead {
    const { spec, usual } = this.#options;
    if (spec.columns) {
      this.#held.rewind(this.#held.kept!);
      const delimiter = guessDelimiter(this.#sample, this.#delimiters, spec.columns.length, usual);
      return { delimiter, header: spec.columns, preamble: [] };
    }

    const { delimiter, header: index } = this.#guess();
    const { text, start, end, isUtf8 } = this.#sample[index]!;
    const header = parseCells(text, delimiter);
    if (!isUtf8 || !header) {
      const cause = isUtf8 ? "its quotes do not pair up; mend it, or check --delimiter" : NOT_UTF8;
      throw new RunError(`${spec.name}:${start.line}: cannot read the header: ${cause}`);
    }
    this.#held.rewind(end);
    return { delimiter, header, preamble: this.#sample.slice(0, index).map((row) => row.text) };
  }
}
