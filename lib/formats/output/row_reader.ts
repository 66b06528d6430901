// Finds the cells in lines of JSON that are known to be valid. Nothing is parsed or copied, so numbers keep their
// spelling. Most results have the members of the one before, so a name is looked up only if that guess fails.

import * as syntax from "../../bytes.ts";
import { Members, unquote, valueEnd } from "../../record/members.ts";
import { type Columns, type Member, NO_COLUMN } from "./columns.ts";
import type { Row } from "./encoder.ts";

// The engine folds constants of this module into the loops, but not imported ones.
const { BACKSLASH, CLOSE_BRACE, COMMA, NEWLINE, OPEN_BRACE, OPEN_BRACKET, QUOTE, SPACE } = syntax;
const LETTER_N = 0x6e;
const DOLLAR = 0x24;
const WATERMARK_LINE = /^\{\s*"\$watermark"\s*:[^,"]*\}$/;

export class RowReader implements Row {
  bytes = syntax.NO_BYTES;
  count = 0;
  starts = new Int32Array(0);
  ends = new Int32Array(0);
  isHeaded = false;
  /** Whether every member of the result has a column. */
  fits = true;
  /** Where the result lies. */
  start = 0;
  end = 0;
  private view = syntax.viewOf(this.bytes);
  private nextLine = 0;

  constructor(private readonly columns: Columns) {}

  /** Takes whole lines, and keeps them until all have been read. */
  open(lines: Uint8Array): void {
    this.bytes = lines;
    this.view = syntax.viewOf(lines);
    this.nextLine = 0;
  }

  /** Moves to the next result, if there is one. */
  next(): boolean {
    const { bytes } = this;
    while (this.nextLine < bytes.length) {
      const start = this.start = skipBlanks(bytes, this.nextLine);
      this.isHeaded = bytes[start] === OPEN_BRACE;
      this.fits = true;
      const end = this.end = this.isHeaded ? this.readResult(start) : this.readUnheaded(start);
      this.nextLine = (bytes[end] === NEWLINE ? end : bytes.indexOf(NEWLINE, end)) + 1;
      if (this.fits || !this.isWatermark(start, end)) return true;
    }
    this.open(syntax.NO_BYTES);
    return false;
  }

  /** Adds a cell to the row. */
  append(start: number, end: number): void {
    this.makeRoom(this.count + 1);
    this.starts[this.count] = start;
    this.ends[this.count++] = end;
  }

  private readResult(start: number): number {
    const count = this.count = this.columns.leaves.length;
    this.makeRoom(count);
    const { ends } = this;
    for (let column = 0; column < count; column++) ends[column] = 0;
    return this.readObject(start, this.columns.root);
  }

  /** Gives the place after it. */
  private readObject(start: number, parent: Member): number {
    const { bytes, view, starts, ends } = this;
    let previous: Member | undefined;
    let at = skipBlanks(bytes, start + 1);
    while (bytes[at] !== CLOSE_BRACE) {
      let member: Member | undefined = previous === undefined ? parent.first : previous.next;
      if (member !== undefined && at + member.labelLength < bytes.length && hasLabel(view, at, member)) {
        at += member.labelLength;
      } else {
        const nameEnd = stringEnd(bytes, at);
        member = parent.members.get(unquote(syntax.decode(bytes, at, nameEnd)));
        if (previous === undefined) parent.first = member;
        else previous.next = member;
        at = skipBlanks(bytes, nameEnd) + 1;
      }
      const valueStart = skipBlanks(bytes, at);
      const first = bytes[valueStart];
      if (member === undefined) {
        at = valueEnd(bytes, valueStart);
        this.fits = false;
      } else if (first === OPEN_BRACE && bytes[skipBlanks(bytes, valueStart + 1)] !== CLOSE_BRACE) {
        at = this.readObject(valueStart, member);
      } else {
        at = first === QUOTE ? stringEnd(bytes, valueStart) : valueEnd(bytes, valueStart);
        const { column } = member;
        if (column !== NO_COLUMN) {
          starts[column] = valueStart;
          ends[column] = first === LETTER_N ? 0 : at;
        }
        if (first !== LETTER_N && !member.hasValue) this.fits = false;
      }
      previous = member ?? previous;
      at = skipBlanks(bytes, at);
      if (bytes[at] === COMMA) at = skipBlanks(bytes, at + 1);
    }
    return at + 1;
  }

  /** The elements of an array are the cells. Any other value is the only one. */
  private readUnheaded(start: number): number {
    const { bytes } = this;
    this.count = 0;
    const add = (from: number, to: number): void => this.append(from, bytes[from] === LETTER_N ? 0 : to);
    if (bytes[start] !== OPEN_BRACKET) {
      const end = valueEnd(bytes, start);
      add(start, end);
      return end;
    }
    const elements = new Members(bytes, start);
    while (elements.next()) add(elements.start, elements.end);
    return elements.end;
  }

  private makeRoom(count: number): void {
    if (count <= this.starts.length) return;
    const [starts, ends] = [new Int32Array(2 * count), new Int32Array(2 * count)];
    starts.set(this.starts);
    ends.set(this.ends);
    this.starts = starts;
    this.ends = ends;
  }

  /** `split` copies its input's watermark lines to every route. They are no rows. */
  private isWatermark(start: number, end: number): boolean {
    const { bytes } = this;
    return bytes[skipBlanks(bytes, start + 1) + 1] === DOLLAR &&
      WATERMARK_LINE.test(syntax.decode(bytes, start, end));
  }
}

function hasLabel(view: DataView, at: number, { label, labelLength }: Member): boolean {
  // Only the empty name is shorter than a word.
  if (labelLength < 4) return false;
  const last = labelLength - 4;
  for (let i = 0; i < last; i += 4) if (view.getInt32(at + i, true) !== label.getInt32(i, true)) return false;
  return view.getInt32(at + last, true) === label.getInt32(last, true);
}

function skipBlanks(bytes: Uint8Array, at: number): number {
  while (bytes[at]! <= SPACE) at++;
  return at;
}

function stringEnd(bytes: Uint8Array, at: number): number {
  for (let byte; (byte = bytes[++at]) !== QUOTE;) if (byte === BACKSLASH) at++;
  return at + 1;
}
