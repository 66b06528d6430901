// Lines of JSON and what a scanner has made of them, on their way to a line reader.

import { NEWLINE } from "../bytes.ts";
import type { Entry } from "./entries.ts";
import type { LineNumbers } from "./line_numbers.ts";
import { ROW_BYTES, ROW_END, ROW_ENTRY, ROW_TIME } from "./scan/layout.ts";

export interface Fault {
  error: string;
  text: string;
}

/** For text made from another format: where each row came from, and the rows that stand for faults. */
export interface Provenance {
  lines: LineNumbers;
  faults: Map<number, Fault>;
  /** Those of the records that `--filter` has dropped, if they may lack a year. */
  droppedTimes?: { beforeRow: number; time: string }[];
}

export interface Batch {
  /** It holds at least the lines that were declined, each with its newline. */
  text: Uint8Array;
  rows: Rows;
  provenance?: Provenance;
  /** Fills the rows again, for when the scanners have been taught to read more of them. */
  rescan?(): void;
}

/** A row for each line, as lib/record/scan/layout.ts has it. */
export class Rows {
  private words: Int32Array;
  private doubles: Float64Array;

  constructor(buffer: ArrayBufferLike = new ArrayBuffer(0), start = 0, public count = 0) {
    this.words = new Int32Array(buffer, start, count * ROW_BYTES / 4);
    this.doubles = new Float64Array(buffer, start, count * ROW_BYTES / 8);
  }

  /** For lines that no scanner has seen. */
  static declining(text: Uint8Array): Rows {
    const rows = new Rows();
    for (let end = -1; (end = text.indexOf(NEWLINE, end + 1)) >= 0;) rows.addDeclined(end);
    return rows;
  }

  time(row: number): number {
    return this.doubles[row * ROW_BYTES + ROW_TIME >> 3]!;
  }

  entry(row: number): Entry {
    return this.words[row * ROW_BYTES + ROW_ENTRY >> 2]!;
  }

  start(row: number): number {
    return row === 0 ? 0 : this.end(row - 1) + 1;
  }

  end(row: number): number {
    return this.words[row * ROW_BYTES + ROW_END >> 2]!;
  }

  wordsOf(from: number, to: number): Int32Array {
    return this.words.subarray(from * ROW_BYTES >> 2, to * ROW_BYTES >> 2);
  }

  // These are not for a scanner's own rows.

  addDeclined(end: number): void {
    this.add(NaN, 0, end);
  }

  add(time: number, entry: Entry, end: number): void {
    const at = this.extend(1);
    this.doubles[at + ROW_TIME >> 3] = time;
    this.words[at + ROW_ENTRY >> 2] = entry;
    this.words[at + ROW_END >> 2] = end;
  }

  /** Copies one or more rows that have entries. Their lines are left out of the text, which so far stops at `end`. */
  addScanned(rows: Rows, from: number, to: number, end: number): void {
    const at = this.extend(to - from);
    this.words.set(rows.wordsOf(from, to), at >> 2);
    this.words[(this.count - 1) * ROW_BYTES + ROW_END >> 2] = end;
  }

  /** Gives the offset of the first new row. */
  private extend(more: number): number {
    const at = this.count * ROW_BYTES;
    const length = (this.count += more) * ROW_BYTES;
    if (length > this.words.byteLength) {
      const larger = new Int32Array(2 * length >> 2);
      larger.set(this.words);
      this.words = larger;
      this.doubles = new Float64Array(larger.buffer);
    }
    return at;
  }
}
