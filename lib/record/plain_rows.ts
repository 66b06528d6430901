// The fast lane: a stretch of rows that the scanner has dealt with in full, made into records in one loop.

import { NO_KEY } from "../state/item.ts";
import type { TimeColumn } from "../time/watermark_tracker.ts";
import type { Block } from "./block.ts";
import { ROW, STATUS } from "./scan/layout.ts";
import { SpanRecord } from "./span_record.ts";

// The engine folds constants of this module into the loops, but not imported ones.
const { status: STATUS_AT, start: START_AT, end: END_AT, hash: HASH_AT, fields: KEY_AT, time: TIME_AT } = ROW;
const { done: DONE } = STATUS;

const BLANK = { start: 0, length: 0, ts: NaN, hash: 0, keyFrom: 0, keyTo: 0, moreKey: undefined };

export class PlainRows implements TimeColumn {
  /** The first row, and the end of the stretch, as indexes of words. */
  row = 0;
  private end = 0;
  /** Where in the block the rows' places start. */
  base = 0;
  readonly stride: number;

  constructor(
    private readonly words: Int32Array,
    readonly times: Float64Array,
    private readonly rowWords: number,
    private readonly sought: { keys: number; hasTime: boolean },
    readonly lineAt: (index: number) => number,
  ) {
    this.stride = rowWords / 2;
  }

  get first(): number {
    return (this.row + TIME_AT) / 2;
  }

  get count(): number {
    return (this.end - this.row) / this.rowWords;
  }

  get rowBytes(): number {
    return 4 * this.rowWords;
  }

  addressOf(index: number): number {
    return 4 * this.row + index * this.rowBytes;
  }

  timeAt(index: number): number {
    return this.times[this.first + index * this.stride]!;
  }

  /** One row as a record that belongs to no input, to be looked at and dropped. */
  recordAt(block: Block, index: number): SpanRecord {
    const { words, base, sought: { keys, hasTime } } = this;
    const row = this.row + index * this.rowWords;
    const start = words[row + START_AT]!;
    const place = {
      start: base + start,
      length: words[row + END_AT]! - start,
      ts: hasTime ? this.timeAt(index) : NaN,
      hash: keys === 0 ? NO_KEY : words[row + HASH_AT]!,
      keyFrom: words[row + KEY_AT]! - start,
      keyTo: words[row + KEY_AT + 1]! - start,
      moreKey: keys > 1 ? furtherKeyPlaces(words, row, keys) : undefined,
    };
    return new SpanRecord(block, place, 0, 0, 0);
  }

  /** For a table whose rows are new. */
  reset(base: number): void {
    this.base = base;
    this.end = 0;
  }

  /** Finds the stretch that starts at `row`. */
  seek(row: number, tableEnd: number): void {
    const { words, rowWords } = this;
    let end = Math.max(row, this.end);
    while (end < tableEnd && words[end + STATUS_AT] === DONE) end += rowWords;
    this.row = row;
    this.end = end;
  }

  /** Makes the first `count` rows the block's `records` from `at` on, and gives those. */
  fill(
    block: Block,
    at: number,
    count: number,
    input: number,
    firstOrdinal: number,
    firstLine: number | undefined,
  ): SpanRecord[] {
    const { words, times, rowWords, base, sought: { keys, hasTime } } = this;
    const records = block.records as SpanRecord[];
    while (records.length < at + count) records.push(new SpanRecord(block, BLANK, 0, 0, 0));
    for (let index = 0, { row } = this; index < count; index++, row += rowWords) {
      const record = records[at + index]!;
      const start = words[row + START_AT]!;
      record.start = base + start;
      record.length = words[row + END_AT]! - start;
      record.ts = hasTime ? times[(row + TIME_AT) >> 1]! : NaN;
      record.input = input;
      record.line = firstLine === undefined ? this.lineAt(index) : firstLine + index;
      record.ordinal = firstOrdinal + index;
      record.matched = false;
      if (keys === 0) {
        record.hash = NO_KEY;
        continue;
      }
      record.hash = words[row + HASH_AT]!;
      record.keyFrom = words[row + KEY_AT]! - start;
      record.keyTo = words[row + KEY_AT + 1]! - start;
      record.moreKey = keys === 1 ? undefined : furtherKeyPlaces(words, row, keys);
    }
    return records;
  }
}

/** As `SpanRecord.moreKey` has them. */
export function furtherKeyPlaces(words: Int32Array, row: number, keys: number): number[] {
  const places = new Array(2 * keys - 2);
  for (let i = 0; i < places.length; i++) places[i] = words[row + KEY_AT + 2 + i]! - words[row + START_AT]!;
  return places;
}
