// One client of a listener: finds out its format, decodes it, and can be saved part-way through a row.

import { BROKEN_LINE_END, concat, encode, NEWLINE, viewOf } from "../../bytes.ts";
import { RunError } from "../../errors.ts";
import type { Format, InputSpec } from "../../job.ts";
import { isWhitespace, roughText } from "../bytes.ts";
import { parseCells } from "../table/cells.ts";
import { doesNotApply, unusedOptions } from "../declared_format.ts";
import { type Decoder, type DecoderMemo, type Header, renumbered, type RowSink } from "../decoder.ts";
import * as detection from "../detect.ts";
import { type Choice, FormatChooser } from "../format_chooser.ts";
import { looksLikeNames } from "../table/header_row.ts";

/** What the clients of one listener share. */
export interface Listener {
  readonly spec: InputSpec;
  open(choice: Choice, memo?: DecoderMemo): Decoder;
  /** How many lines all of them have begun. */
  lines: number;
  /** That of the first. */
  format?: Format;
  /** One warning of an unknown format is enough, however many clients earn it. */
  hasWarned?: true;
  /** The latest header that one has sent. */
  table?: { format: Format; header: Header };
}

export interface ClientMemo {
  /** Absent until enough has come to tell. */
  choice?: Choice;
  memo?: DecoderMemo;
  /** The text that has given no row yet. */
  held: Uint8Array[];
  /** How many lines its decoder has begun, and how many of other clients came before the last of them. */
  lines: number;
  others?: number;
  isMidLine: boolean;
}

/** A first row is waited for up to this length. */
const LONGEST_FIRST_ROW = 64 * 1024;
const SMALL_PART = 8 * 1024;
const EACH_BYTE = 0x01010101;

export class Client {
  /** It is replaced and never changed, because a checkpoint may be taken of an earlier one. */
  memo: ClientMemo;
  readonly #listener: Listener;
  #chooser: FormatChooser | undefined;
  #decoder: Decoder | undefined;

  constructor(listener: Listener, memo: ClientMemo = { held: [], lines: 0, isMidLine: false }) {
    this.#listener = listener;
    this.memo = memo;
  }

  get heldRows(): number {
    return this.#decoder?.heldRows?.() ?? 0;
  }

  push(text: Uint8Array, rows: RowSink): void {
    if (this.memo.choice !== undefined) return this.#take(text, rows);
    this.memo = { ...this.memo, held: [concat([...this.memo.held, text])] };
    this.#start(false, rows);
  }

  /** After a cut, the start of a line is no record, though it may look like one. */
  end(how: "close" | "cut", rows: RowSink): void {
    if (this.memo.choice === undefined) this.#start(true, rows);
    if (how === "cut" && this.memo.isMidLine) this.#take(BROKEN_LINE_END, rows);
    const numbered = this.#numbered(rows);
    this.#resumed(numbered).end(numbered);
    this.#noteHeader();
  }

  /** Opens its decoder, if its first text is enough to choose one. */
  #start(ended: boolean, rows: RowSink): void {
    const head = concat(this.memo.held);
    const { table } = this.#listener;
    const continues = table !== undefined && continuesTable(head, ended, table.header);
    if (continues === undefined) return;
    const choice = continues ? { format: table!.format, isPlain: false } : this.#choose(head, ended, rows);
    if (choice === undefined) return;
    this.#listener.format ??= choice.format;
    this.memo = { ...this.memo, choice, held: [] };
    if (continues) {
      this.#decode(headerLine(table!.header), rows);
      this.#listener.lines--;
    }
    this.#take(head, rows);
  }

  /** A stray client, such as a health check, sends bad records and must not end the run. */
  #choose(head: Uint8Array, ended: boolean, rows: RowSink): Choice | undefined {
    const listener = this.#listener;
    const warn = (message: string): void => {
      if (!listener.hasWarned) rows.warn(message);
      listener.hasWarned = true;
    };
    this.#chooser ??= new FormatChooser(listener.spec, false, warn, detection);
    try {
      const choice = this.#chooser.choose(head, ended) as Choice | undefined;
      if (choice === undefined) return undefined;
      for (const [flag] of head.every(isWhitespace) ? [] : unusedOptions(listener.spec, choice.format)) {
        warn(doesNotApply(flag, listener.spec, choice.format));
      }
      if (choice.format !== "xlsx") return choice;
    } catch (thrown) {
      if (!(thrown instanceof RunError)) throw thrown;
      warn(thrown.message);
    }
    return { format: "ndjson", isPlain: false };
  }

  #take(text: Uint8Array, rows: RowSink): void {
    if (!this.memo.choice!.isPlain || rows.lines === undefined) return this.#decode(text, rows);
    // Whole lines of NDJSON pass the decoder by.
    const start = this.memo.isMidLine ? text.indexOf(NEWLINE) + 1 : 0;
    const end = text.lastIndexOf(NEWLINE) + 1;
    this.#decode(text.subarray(0, start), rows);
    const lines = text.subarray(start, end);
    const count = countLines(lines);
    rows.lines(lines, this.#listener.lines + 1, count);
    this.#listener.lines += count;
    this.#decode(text.subarray(end), rows);
  }

  #decode(text: Uint8Array, rows: RowSink): void {
    if (text.length === 0) return;
    const numbered = this.#numbered(rows);
    const decoder = this.#resumed(numbered);
    decoder.push(text, numbered);
    this.#noteHeader();
    const isMidLine = text.at(-1) !== NEWLINE;
    const count = countLines(text) + Number(isMidLine) - Number(this.memo.isMidLine);
    const { pending, memo } = decoder.resumePoint();
    const { choice, held, lines } = this.memo;
    const others = count > 0 ? this.#listener.lines - lines : this.memo.others;
    this.#listener.lines += count;
    this.memo = {
      choice,
      memo,
      held: lastBytes(appended(held, text), pending),
      lines: lines + count,
      others,
      isMidLine,
    };
  }

  #resumed(rows: RowSink): Decoder {
    if (this.#decoder !== undefined) return this.#decoder;
    this.#decoder = this.#listener.open(this.memo.choice!, this.memo.memo);
    for (const text of this.memo.held) this.#decoder.push(text, rows);
    return this.#decoder;
  }

  #noteHeader(): void {
    const header = this.#decoder!.header?.();
    if (header?.delimiter !== undefined && header.line > 0) {
      this.#listener.table = { format: this.memo.choice!.format, header };
    }
  }

  /** `rows`, for a decoder that counts only this client's lines. */
  #numbered(rows: RowSink): RowSink {
    const { lines, others = 0 } = this.memo;
    const othersByNow = this.#listener.lines - lines;
    const among = (line: number): number => line + (line > lines ? othersByNow : others);
    return renumbered(rows, among);
  }
}

/**
 * Whether a client starts with a row of the table that another has begun, as `echo 1,2 | nc` may. It is
 * `undefined` until the first line is whole.
 */
function continuesTable(
  head: Uint8Array,
  ended: boolean,
  { columns, delimiter }: Header,
): boolean | undefined {
  const [, line, lineBreak] = /^\s*([^\r\n]*)([\r\n]?)/.exec(roughText(head.subarray(0, LONGEST_FIRST_ROW)))!;
  if (/^[{[]/.test(line!)) return false;
  if (lineBreak === "" && !ended && head.length < LONGEST_FIRST_ROW) return undefined;
  const cells = parseCells(line!, delimiter!) ?? line!.split(delimiter!);
  return cells.length === columns.length && !looksLikeNames(cells) &&
    !cells.some((cell) => columns.includes(cell));
}

function headerLine({ columns, delimiter }: Header): Uint8Array {
  return encode(`${columns.map((name) => `"${name.replaceAll('"', '""')}"`).join(delimiter)}\n`);
}

/** Four bytes at a time, because all NDJSON from a listener passes here. */
function countLines(text: Uint8Array): number {
  const view = viewOf(text);
  let count = 0;
  let at = 0;
  for (; at + 4 <= text.length; at += 4) {
    const word = view.getInt32(at, true) ^ (NEWLINE * EACH_BYTE);
    // A byte is now zero exactly if neither it nor its low seven bits plus 0x7f reach the top bit.
    const zeros = ~(((word & 0x7f7f7f7f) + 0x7f7f7f7f) | word) >>> 7 & EACH_BYTE;
    count += Math.imul(zeros, EACH_BYTE) >>> 24;
  }
  for (; at < text.length; at++) if (text[at] === NEWLINE) count++;
  return count;
}

/** Small parts are joined, so that a long row which trickles in does not become a long list. */
function appended(parts: Uint8Array[], text: Uint8Array): Uint8Array[] {
  const last = parts.at(-1);
  return last && last.length < SMALL_PART ? parts.with(-1, concat([last, text])) : [...parts, text];
}

function lastBytes(parts: Uint8Array[], length: number): Uint8Array[] {
  const kept: Uint8Array[] = [];
  for (let at = parts.length - 1, left = length; left > 0; left -= parts[at--]!.length) {
    // A copy, because a few bytes must not pin a whole chunk.
    kept.push(parts[at]!.length > left ? parts[at]!.slice(-left) : parts[at]!);
  }
  return kept.reverse();
}
