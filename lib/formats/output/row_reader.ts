// Finds the cells of results, which are packed objects or valid JSON, one to a line. Nothing is parsed or copied, so
// numbers keep their spelling. Most results have the members of the one before, so a name is looked up only if that
// guess fails.

import {
  BACKSLASH,
  CLOSE_BRACE,
  COMMA,
  decode,
  NEWLINE,
  NO_BYTES,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  SPACE,
  viewOf,
} from "../../bytes.ts";
import { Members, unquote, valueEnd } from "../../record/members.ts";
import type { LayoutNames } from "../../record/layouts.ts";
import { PACKED_MARK, WORD_BYTES } from "../../record/splice_layout.ts";
import { type Columns, type Member, NO_COLUMN } from "./columns.ts";
import type { Row } from "./encoder.ts";
import { unpack } from "./packed_objects.ts";
const LETTER_N = 0x6e;
const DOLLAR = 0x24;
const WATERMARK_LINE = /^\{\s*"\$watermark"\s*:[^,"]*\}$/;

export class RowReader implements Row {
  bytes = NO_BYTES;
  view = viewOf(this.bytes);
  count = 0;
  starts = new Int32Array(0);
  ends = new Int32Array(0);
  isHeaded = false;
  /** Whether every member of the result has a column. */
  fits = true;
  /** Where the result lies in `bytes`. One that does not fit is JSON. */
  start = 0;
  end = 0;
  /** Where its line starts in the lines that were opened. */
  line = 0;
  private lines = NO_BYTES;
  private nextLine = 0;

  constructor(private readonly columns: Columns, private readonly layouts: LayoutNames) {}

  /** Takes whole lines, and keeps them until all have been read. */
  open(lines: Uint8Array): void {
    this.lines = lines;
    this.nextLine = 0;
  }

  /** Moves to the next result, if there is one. */
  next(): boolean {
    const bytes = this.lines;
    if (this.bytes !== bytes) this.readFrom(bytes);
    while (this.nextLine < bytes.length) {
      this.line = this.nextLine;
      if (bytes[this.line] === PACKED_MARK) return this.readPackedLine();
      const start = this.start = skipBlanks(bytes, this.line);
      this.isHeaded = bytes[start] === OPEN_BRACE;
      this.fits = true;
      const end = this.end = this.isHeaded ? this.readResult(start) : this.readUnheaded(start);
      this.nextLine = (bytes[end] === NEWLINE ? end : bytes.indexOf(NEWLINE, end)) + 1;
      if (this.fits || !this.isWatermark(start, end)) return true;
    }
    this.open(NO_BYTES);
    this.readFrom(NO_BYTES);
    return false;
  }

  /** Adds a cell to the row. */
  append(start: number, end: number): void {
    this.makeRoom(this.count + 1);
    this.starts[this.count] = start;
    this.ends[this.count++] = end;
  }

  private readFrom(bytes: Uint8Array): void {
    this.bytes = bytes;
    this.view = viewOf(bytes);
  }

  private readPackedLine(): true {
    this.isHeaded = this.fits = true;
    this.nextLine = this.readResult(this.line) + 1;
    if (this.fits) return true;
    this.readFrom(unpack(this.bytes, this.view, this.line, this.layouts));
    this.end = this.readResult(this.start = 0);
    return true;
  }

  private readResult(start: number): number {
    const count = this.count = this.columns.leaves.length;
    this.makeRoom(count);
    const { ends } = this;
    for (let column = 0; column < count; column++) ends[column] = 0;
    const { root } = this.columns;
    return this.bytes[start] === PACKED_MARK ? this.readPacked(start, root) : this.readObject(start, root);
  }

  /** Gives the place after the object. */
  private readPacked(start: number, parent: Member): number {
    const { bytes, view } = this;
    const members = parent.membersOf(view.getInt32(start + 1, true), this.layouts);
    let at = start + 1 + WORD_BYTES;
    for (let index = 0; index < members.length; index++) {
      const member = members[index];
      const valueStart = at + WORD_BYTES;
      at = valueStart + view.getInt32(at, true);
      if (member === undefined) this.fits = false;
      else if (bytes[valueStart] === PACKED_MARK) this.readPacked(valueStart, member);
      else if (hasMembers(bytes, valueStart)) this.readObject(valueStart, member);
      else this.setCell(member, valueStart, at);
    }
    return at;
  }

  private setCell({ column, hasValue }: Member, start: number, end: number): void {
    const isNull = this.bytes[start] === LETTER_N;
    if (column !== NO_COLUMN) {
      this.starts[column] = start;
      this.ends[column] = isNull ? 0 : end;
    }
    if (!isNull && !hasValue) this.fits = false;
  }

  /** Gives the place after it. */
  private readObject(start: number, parent: Member): number {
    const { bytes, view } = this;
    let previous: Member | undefined;
    let at = skipBlanks(bytes, start + 1);
    while (bytes[at] !== CLOSE_BRACE) {
      let member: Member | undefined = previous === undefined ? parent.first : previous.next;
      if (member !== undefined && at + member.labelLength < bytes.length && hasLabel(view, at, member)) {
        at += member.labelLength;
      } else {
        const nameEnd = stringEnd(bytes, at);
        member = parent.members.get(unquote(decode(bytes, at, nameEnd)));
        if (previous === undefined) parent.first = member;
        else previous.next = member;
        at = skipBlanks(bytes, nameEnd) + 1;
      }
      const valueStart = skipBlanks(bytes, at);
      if (member === undefined) {
        at = valueEnd(bytes, valueStart);
        this.fits = false;
      } else if (hasMembers(bytes, valueStart)) {
        at = this.readObject(valueStart, member);
      } else {
        at = bytes[valueStart] === QUOTE ? stringEnd(bytes, valueStart) : valueEnd(bytes, valueStart);
        this.setCell(member, valueStart, at);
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
      WATERMARK_LINE.test(decode(bytes, start, end));
  }
}

function hasLabel(view: DataView, at: number, { label, labelLength }: Member): boolean {
  // Only the empty name is shorter than a word.
  if (labelLength < 4) return false;
  const last = labelLength - 4;
  for (let i = 0; i < last; i += 4) if (view.getInt32(at + i, true) !== label.getInt32(i, true)) return false;
  return view.getInt32(at + last, true) === label.getInt32(last, true);
}

function hasMembers(bytes: Uint8Array, at: number): boolean {
  return bytes[at] === OPEN_BRACE && bytes[skipBlanks(bytes, at + 1)] !== CLOSE_BRACE;
}

function skipBlanks(bytes: Uint8Array, at: number): number {
  while (bytes[at]! <= SPACE) at++;
  return at;
}

function stringEnd(bytes: Uint8Array, at: number): number {
  for (let byte; (byte = bytes[++at]) !== QUOTE;) if (byte === BACKSLASH) at++;
  return at + 1;
}
