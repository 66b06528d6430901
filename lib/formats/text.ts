// The text format: each line is one string or, with --columns, an object of strings.

import type { InputSpec } from "../job.ts";
import { exactText, roughText } from "./bytes.ts";
import { Columns, isBlank } from "./columns.ts";
import type { DecoderFactory, DecoderOptions, RowSink } from "./decoder.ts";
import { counted } from "./faults.ts";
import { LineDecoder } from "./line_decoder.ts";
import { likeliestEncoding, notUtf8 } from "./table_encoding.ts";
import { isWatermarkLine } from "./watermark_line.ts";

export const open: DecoderFactory = (spec, options) => new TextLinesDecoder(spec, options);

class TextLinesDecoder extends LineDecoder {
  readonly #columns?: Columns;
  readonly #delimiter?: string;

  constructor({ columns, delimiter }: InputSpec, options: DecoderOptions) {
    super(options);
    this.#columns = columns && new Columns(columns);
    this.#delimiter = delimiter;
  }

  protected readLine(bytes: Uint8Array, line: number, rows: RowSink): void {
    const text = exactText(bytes);
    if (text === undefined) return rows.bad(notUtf8(likeliestEncoding(bytes)), roughText(bytes), line);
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
