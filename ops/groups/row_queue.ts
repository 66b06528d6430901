// Rows in the order in which they were added, each with a time. Its memory is used again, where an array's would be
// left to the garbage collector.

import type { Row } from "./table.ts";

const FIRST_CAPACITY = 64;

export class RowQueue {
  /** The rows and their times lie from `start` to before `end`. `push` may replace the arrays and move them. */
  rows = new Int32Array(FIRST_CAPACITY);
  times = new Float64Array(FIRST_CAPACITY);
  start = 0;
  end = 0;

  get length(): number {
    return this.end - this.start;
  }

  /** Good until the next change. */
  get all(): Int32Array {
    return this.rows.subarray(this.start, this.end);
  }

  /** A queue whose times are never given takes no memory for them. */
  push(row: Row, time?: number): void {
    if (this.end === this.rows.length) this.makeRoom(time !== undefined);
    if (time !== undefined) this.times[this.end] = time;
    this.rows[this.end++] = row;
  }

  keepOnly(isKept: (index: number) => boolean): void {
    const { rows, times, start, end } = this;
    this.clear();
    for (let index = start; index < end; index++) if (isKept(index)) this.push(rows[index]!, times[index]);
  }

  clear(): void {
    this.start = this.end = 0;
  }

  private makeRoom(hasTimes: boolean): void {
    const { rows, times, start, end, length } = this;
    if (2 * length > rows.length) {
      this.rows = new Int32Array(2 * rows.length);
      if (hasTimes) this.times = new Float64Array(2 * rows.length);
    }
    this.rows.set(rows.subarray(start, end));
    if (hasTimes) this.times.set(times.subarray(start, end));
    this.start = 0;
    this.end = length;
  }
}
