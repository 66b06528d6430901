// CSV and TSV, quoted as RFC 4180 has it, with lines that end in LF. No cell can be taken for a formula.

import {
  BACKSLASH,
  COMMA,
  DOT,
  encode,
  MINUS,
  NEWLINE,
  NINE,
  NO_BYTES,
  PLUS,
  QUOTE,
  RETURN,
  ZERO,
} from "../../bytes.ts";
import { isAmount } from "../../record/amounts.ts";
import { type Zone, zoneNamed } from "../../time/zone.ts";
import { ByteBuffer } from "../output/byte_buffer.ts";
import { textOf, timeOf } from "../output/cells.ts";
import type { Encoder, Heading, Row, TableOptions } from "../output/encoder.ts";
import { isoTime } from "../output/iso_time.ts";
const EQUALS = 0x3d;
const AT_SIGN = 0x40;

const FORMULA_START = /^[=+\-@\t\r]/;
const NEEDS_QUOTES = /["\n\r]/;
/** Room for a delimiter or a line end. */
const SEPARATOR_BYTES = 4;
const ONES = 0x01010101;
const HIGH_BITS = 0x80808080 | 0;
const BACKSLASHES = Math.imul(BACKSLASH, ONES);

export class CsvEncoder implements Encoder {
  private readonly out = new ByteBuffer();
  private readonly delimiter: string;
  private readonly delimiterBytes: Uint8Array;
  private readonly zone: Zone;
  /** By column. */
  private times: (TimeCell | undefined)[] = [];

  /** The delimiter's first byte, in each byte of a word. */
  private readonly delimiters: number;
  private readonly isOneOfMany: boolean;

  constructor({ format, delimiter = ",", zone, isOneOfMany = false }: TableOptions) {
    this.delimiter = format === "tsv" ? "\t" : delimiter;
    this.delimiterBytes = encode(this.delimiter);
    this.delimiters = Math.imul(this.delimiterBytes[0]!, ONES);
    this.zone = zoneNamed(zone);
    this.isOneOfMany = isOneOfMany;
  }

  begin(headings: Heading[]): void {
    this.resume(headings);
    if (headings.length === 0) return;
    this.out.putText(`${headings.map(({ name }) => this.cellOf(name)).join(this.delimiter) || '""'}\n`);
  }

  resume(headings: Heading[]): void {
    const cellOf = (time: number): string => this.cellOf(isoTime(time, this.zone));
    this.times = headings.map(({ isTime }) => isTime ? new TimeCell(cellOf) : undefined);
  }

  put({ bytes, view, count, starts, ends, isHeaded }: Row): void {
    const { out, times } = this;
    const rowStart = out.length;
    for (let column = 0; column < count; column++) {
      if (column > 0) this.putDelimiter();
      const end = ends[column]!;
      if (end === 0) continue;
      const start = starts[column]!;
      if (isHeaded && times[column]?.put(timeOf(bytes, start, end), out)) continue;
      if (!this.putPlain(bytes, view, start, end)) out.putText(this.cellOf(textOf(bytes, start, end)));
    }
    // Most readers pass over an empty line.
    if (out.length === rowStart) out.putText('""');
    out.putByte(NEWLINE);
  }

  putRearranged(rows: Uint8Array, sources: number[]): void {
    const { out, delimiterBytes } = this;
    const starts: number[] = [];
    const ends: number[] = [];
    for (let at = 0, count = 0; at < rows.length;) {
      starts[count] = at;
      at = ends[count++] = cellEnd(rows, at, delimiterBytes);
      if (rows[at] !== NEWLINE) {
        at += delimiterBytes.length;
        continue;
      }
      const into = out.reserve(at - starts[0]! + SEPARATOR_BYTES * sources.length);
      for (let column = 0; column < sources.length; column++) {
        if (column > 0) this.putDelimiter();
        const source = sources[column]!;
        if (source >= 0) {
          for (let i = starts[source]!; i < ends[source]!; i++) into[out.length++] = rows[i]!;
        }
      }
      out.putByte(NEWLINE);
      count = 0;
      at++;
    }
  }

  take(): Uint8Array {
    return this.isOneOfMany ? this.out.take() : this.out.drain();
  }

  state(): undefined {
    return undefined;
  }

  end(): Uint8Array {
    return this.out.take();
  }

  private putDelimiter(): void {
    const { out, delimiterBytes } = this;
    if (delimiterBytes.length === 1) out.putByte(delimiterBytes[0]!);
    else out.put(delimiterBytes);
  }

  /** Copies a cell that has no escapes and needs no guard, and says whether it was one. */
  private putPlain(bytes: Uint8Array, view: DataView, start: number, end: number): boolean {
    if (bytes[start] === QUOTE) {
      const first = bytes[++start];
      end--;
      if (first === EQUALS || first === AT_SIGN) return false;
      if ((first === MINUS || first === PLUS) && !isPlainNumber(bytes, start + 1, end)) return false;
      if (end - start >= 4 && this.putWords(view, start, end)) return true;
    }
    const { out } = this;
    const into = out.reserve(end - start);
    const delimiter = this.delimiterBytes[0];
    let length = out.length;
    for (let at = start; at < end; at++) {
      const byte = bytes[at]!;
      if (byte === BACKSLASH || byte === RETURN) return false;
      // A byte beyond ASCII may begin another character than the delimiter.
      if (byte === delimiter || byte === QUOTE) return byte < 0x80 && this.putInQuotes(bytes, start, end);
      into[length++] = byte;
    }
    out.length = length;
    return true;
  }

  /** Copies a string's characters four at a time, unless a backslash or the delimiter is among them. */
  private putWords(view: DataView, start: number, end: number): boolean {
    const { out, delimiters } = this;
    out.reserve(end - start);
    const into = out.view;
    const shift = out.length - start;
    const last = end - 4;
    let special = 0;
    // The last word may overlap the one before it.
    for (let at = start;; at = Math.min(at + 4, last)) {
      const word = view.getInt32(at, true);
      into.setInt32(at + shift, word, true);
      special |= zeroBytes(word ^ delimiters) | zeroBytes(word ^ BACKSLASHES);
      if (at === last) break;
    }
    if (special === 0) out.length += end - start;
    return special === 0;
  }

  private putInQuotes(bytes: Uint8Array, start: number, end: number): boolean {
    const { out } = this;
    const into = out.reserve(2 * (end - start) + 2);
    let length = out.length;
    into[length++] = QUOTE;
    for (let at = start; at < end; at++) {
      const byte = into[length++] = bytes[at]!;
      if (byte === BACKSLASH) return false;
      if (byte === QUOTE) into[length++] = QUOTE;
    }
    into[length++] = QUOTE;
    out.length = length;
    return true;
  }

  private cellOf(text: string): string {
    const guarded = FORMULA_START.test(text) && !isSignedAmount(text) ? `'${text}` : text;
    // Of a longer delimiter, a part at the end of a cell could join with the real one.
    const needsQuotes = NEEDS_QUOTES.test(guarded) || guarded.includes(this.delimiter[0]!);
    return needsQuotes ? `"${guarded.replaceAll('"', '""')}"` : guarded;
  }
}

/** The time in one column. Results come in time order, so from row to row little but the milliseconds changes. */
class TimeCell {
  private second = NaN;
  private text = NO_BYTES;
  private millisAt = 0;

  constructor(private readonly cellOf: (time: number) => string) {}

  /** Says whether it was a time. */
  put(time: number, out: ByteBuffer): boolean {
    if (Number.isNaN(time)) return false;
    const second = Math.floor(time / 1000) * 1000;
    if (second !== this.second) {
      this.second = second;
      this.text = encode(this.cellOf(second));
      this.millisAt = this.text.indexOf(DOT) + 1;
    }
    const { text } = this;
    const into = out.reserve(text.length);
    for (let i = 0; i < text.length; i++) into[out.length + i] = text[i]!;
    const millis = (time - second) | 0;
    const at = out.length + this.millisAt;
    into[at] = ZERO + (millis / 100 | 0);
    into[at + 1] = ZERO + (millis / 10 | 0) % 10;
    into[at + 2] = ZERO + millis % 10;
    out.length += text.length;
    return true;
  }
}

/** Not 0 if a byte of the word is. */
function zeroBytes(word: number): number {
  return (word - ONES | 0) & ~word & HIGH_BITS;
}

function isSignedAmount(text: string): boolean {
  // A dash alone is what logs and banks put in every empty cell.
  return text.length > 1 && (text[0] === "-" || text[0] === "+") && isAmount(text);
}

/** Digits, perhaps with a point or a comma between them. */
function isPlainNumber(bytes: Uint8Array, start: number, end: number): boolean {
  let marks = 0;
  for (let at = start; at < end; at++) {
    const byte = bytes[at]!;
    if ((byte === DOT || byte === COMMA) && at > start && at < end - 1) marks++;
    else if (byte < ZERO || byte > NINE) return false;
  }
  return start < end && marks <= 1;
}

/** In rows that this encoder has written. */
function cellEnd(rows: Uint8Array, at: number, delimiter: Uint8Array): number {
  for (let isQuoted = false;; at++) {
    const byte = rows[at];
    if (byte === QUOTE) isQuoted = !isQuoted;
    else if (isQuoted) continue;
    else if (byte === NEWLINE) return at;
    else if (byte === delimiter[0] && delimiter.every((part, i) => rows[at + i] === part)) return at;
  }
}
