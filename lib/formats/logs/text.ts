// The text format: each line is one string or, with --columns, an object of strings.

import type { InputSpec } from "../../job.ts";
import { Columns, isBlank } from "../columns.ts";
import type { DecoderFactory, DecoderOptions, Header, RowSink } from "../decoder.ts";
import { counted } from "../faults.ts";
import { DELIMITERS } from "../table/header_row.ts";
import { LineDecoder } from "../line_decoder.ts";
import { isWatermarkLine } from "../watermark_line.ts";

export const open: DecoderFactory = (spec, options) => new TextLinesDecoder(spec, options);

class TextLinesDecoder extends LineDecoder {
  readonly #name: string;
  readonly #columns?: Columns;
  readonly #delimiter?: string;

  constructor({ name, columns, delimiter }: InputSpec, options: DecoderOptions) {
    super(options);
    this.#name = name;
    this.#columns = columns && new Columns(columns);
    this.#delimiter = delimiter;
  }

  header(): Header | undefined {
    return this.#columns && { line: 0, columns: this.#columns.names };
  }

  plainLines(): string | undefined {
    return this.memoBetweenLines;
  }

  protected readLine(bytes: Uint8Array, line: number, rows: RowSink): void {
    const text = this.textOf(bytes, line, rows);
    if (text === undefined) return;
    if (isWatermarkLine(text)) return rows.row(text.trim(), line);
    if (!this.#columns) return rows.row(JSON.stringify(text), line);
    if (isBlank(text)) return;

    const wanted = this.#columns.header.length;
    const cells = this.#delimiter ? splitAt(this.#delimiter, text, wanted) : splitAtBlanks(text, wanted);
    if (cells.length !== wanted) {
      const cause = `the line has ${counted(cells.length, "field")} for ${counted(wanted, "column")}`;
      return rows.bad(
        `${cause}; ${this.#otherSplit(text, wanted) ?? "check --columns and --delimiter"}`,
        text,
        line,
      );
    }
    // A row of a table may hold enough blanks to pass.
    const advice = line === 1 && /[,;|]/.test(cells[0]!) ? this.#otherSplit(text, wanted) : undefined;
    if (advice !== undefined) rows.warn(`${this.#name}: --columns parts lines at blanks; ${advice}`);
    rows.row(this.#columns.toJson(cells), line);
  }

  /** The advice, if a delimiter that was not given would part the line into that many cells. */
  #otherSplit(text: string, count: number): string | undefined {
    if (this.#delimiter !== undefined || count < 2) return undefined;
    const unquoted = text.replace(/"[^"]*"/g, "");
    const delimiter = DELIMITERS.find((it) => unquoted.split(it).length === count);
    return delimiter && `to part them at ${JSON.stringify(delimiter)}, add --format csv`;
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
