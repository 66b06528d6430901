// The text format: each line is one string or, with --columns, an object of strings.

import type { InputSpec } from "../job.ts";
import { exactText, roughText } from "./bytes.ts";
import { Columns, isBlank } from "./columns.ts";
import type { Decoder, DecoderMemo, RowSink } from "./decoder.ts";
import { counted, excerpt, NOT_UTF8, tooLong } from "./faults.ts";
import { HeldText, type LinePosition } from "./held_text.ts";
import { type FramerMemo, type Row, RowFramer } from "./row_framer.ts";
import { isWatermarkLine } from "./watermark_line.ts";

export class TextLinesDecoder implements Decoder {
  readonly #columns?: Columns;
  readonly #delimiter?: string;
  readonly #maxRecord: number;
  readonly #held: HeldText;
  readonly #framer: RowFramer;

  constructor({ columns, delimiter }: InputSpec, maxRecord: number, memo?: DecoderMemo) {
    const saved = memo as (LinePosition & FramerMemo) | undefined;
    this.#columns = columns && new Columns(columns);
    this.#delimiter = delimiter;
    this.#maxRecord = maxRecord;
    this.#held = new HeldText(saved);
    this.#framer = new RowFramer(this.#held, maxRecord, undefined, saved);
  }

  push(text: Uint8Array, rows: RowSink): void {
    this.#held.append(text);
    for (let row; (row = this.#framer.next(false));) this.#readLine(row, rows);
  }

  end(rows: RowSink): void {
    for (let row; (row = this.#framer.next(true));) this.#readLine(row, rows);
  }

  resumePoint(): { pending: number; memo: DecoderMemo } {
    const { pending, position } = this.#held.resumePoint();
    return { pending, memo: { ...position, ...this.#framer.memo() } };
  }

  #readLine({ bytes, line, fault }: Row, rows: RowSink): void {
    if (fault) return rows.bad(tooLong(this.#maxRecord), excerpt(bytes), line);
    const text = exactText(bytes);
    if (text === undefined) return rows.bad(NOT_UTF8, roughText(bytes), line);
    if (isWatermarkLine(text)) return rows.row(text.trim(), line);
    if (!this.#columns) return rows.row(JSON.stringify(text), line);
    if (isBlank(text)) return;

    const wanted = this.#columns.header.length;
    const cells = this.#delimiter ? splitAt(this.#delimiter, text, wanted) : splitAtBlanks(text, wanted);
    if (cells.length === wanted) return rows.row(this.#columns.toJson(cells), line);
    const cause = `the line has ${counted(cells.length, "field")} for ${counted(wanted, "column")}`;
    rows.bad(`${cause}; check --columns and --delimiter`, text, line);
  }
}

/** At most `count` cells, of which the last takes the rest. */
function splitAt(delimiter: string, text: string, count: number): string[] {
  const cells: string[] = [];
  let start = 0;
  for (let end; cells.length < count - 1 && (end = text.indexOf(delimiter, start)) !== -1;) {
    cells.push(text.slice(start, end));
    start = end + delimiter.length;
  }
  cells.push(text.slice(start));
  return cells;
}

/** As the shell's `read` splits: blanks at either end of the line belong to no cell. */
function splitAtBlanks(text: string, count: number): string[] {
  const isGap = (at: number) => text[at] === " " || text[at] === "\t";
  const cells: string[] = [];
  let end = text.length;
  while (isGap(end - 1)) end--;
  for (let at = 0; at < end;) {
    while (isGap(at)) at++;
    const start = at;
    if (cells.length === count - 1) at = end;
    while (at < end && !isGap(at)) at++;
    cells.push(text.slice(start, at));
  }
  return cells;
}
