// Goes through an input's batches line by line. Most lines the fast scanner has already dealt with; the ones
// that it declined are read here in full, and this is the definition of what a line means.

import {
  decode,
  decodeShowingFaults,
  isBlank,
  isDigit,
  MINUS,
  NEWLINE,
  OPEN_BRACE,
  QUOTE,
  RETURN,
} from "../bytes.ts";
import { NO_KEY } from "../state/item.ts";
import { BadTime, TimeReader, type TimeState } from "../time/parse_time.ts";
import type { Batch, Fault } from "./batch.ts";
import { ABSENT, Field, JoinedField } from "./field.ts";
import { keyIdOf } from "./key.ts";
import { hashKey } from "./key_hash.ts";
import { Members, namesIn, unquote, valueEnd } from "./members.ts";
import { furtherKeyPlaces, PlainRows } from "./plain_rows.ts";
import { ROW, STATUS } from "./scan/layout.ts";
import type { Plan } from "./scan/plan.ts";
import type { ScanPool } from "./scan/pool.ts";
import type { RecordPlace } from "./span_record.ts";
import { jsonFault } from "./validate.ts";

export const END = 0;
export const RECORD = 1;
/** `watermark` holds its value, which is `-Infinity` for `null`. */
export const WATERMARK = 2;
/** `fault` says why. */
export const BAD = 3;
const BLANK = 4;
export type LineKind = typeof END | typeof RECORD | typeof WATERMARK | typeof BAD;

/** How much of a line past `--max-record` is shown. */
const EXCERPT_BYTES = 1024;
const MOST_NAMES_LISTED = 40;

/** After `next`, its public fields describe the line. If `next` throws `Unsettled`, call `repeat` before going on. */
export class LineReader implements RecordPlace {
  start = 0;
  length = 0;
  ts = NaN;
  /** The nanoseconds after `ts`, 0 to 999,999. */
  nanos = 0;
  hash = NO_KEY;
  keyFrom = 0;
  keyTo = 0;
  moreKey: number[] | undefined = undefined;
  watermark = -Infinity;
  fault: Fault = { error: "", text: "" };
  /** The lines of JSON read so far, blank ones too. */
  count = 0;
  readonly keyFields: Field[];
  readonly times: TimeReader;

  private readonly timeField: JoinedField | undefined;
  private repeats = false;
  private readonly plain: PlainRows;
  private batch: Batch | undefined = undefined;
  private bytes: Uint8Array = new Uint8Array(0);
  private countBeforeBatch = 0;
  /** The next row of the scanner's table, the end of the table, and where in the text its places start. */
  private row = 0;
  private rowsEnd = 0;
  private base = 0;

  /** With `timeIsOptional`, a record without the time field gets `NaN` instead of being bad. */
  constructor(
    private readonly plan: Plan,
    private readonly pool: ScanPool,
    private readonly timeIsOptional = false,
  ) {
    const { key, time } = plan.sought;
    this.keyFields = key.map((path) => new Field(path));
    this.timeField = time && new JoinedField(time.field);
    this.times = new TimeReader(time ?? {});
    const sought = { keys: key.length, hasTime: time !== undefined };
    this.plain = new PlainRows(
      pool.words,
      pool.doubles,
      plan.rowWords,
      sought,
      (index) => this.lineOf(this.count + index + 1),
    );
  }

  /** The number of the current line in the input. */
  get line(): number {
    return this.lineOf(this.count);
  }

  /** Carries on from an earlier run, or starts with the unit that the user gave. */
  resume(count: number, times: TimeState): void {
    this.count = count;
    this.times.state = times;
    this.plan.setUnit(this.times.plainReadings.unit);
  }

  open(batch: Batch): void {
    this.batch = batch;
    this.bytes = batch.block.bytes;
    this.countBeforeBatch = this.count;
    this.base = this.row = this.rowsEnd = 0;
    this.plain.reset(0);
    if (batch.scan !== undefined) this.useRows(this.pool.rowsOf(batch.scan));
  }

  next(): LineKind {
    const { words } = this.pool;
    const { row } = this;
    if (this.repeats || row === this.rowsEnd || words[row + ROW.status] !== STATUS.done) {
      return this.nextUnusual();
    }
    this.takeRow(words, row);
    this.nanos = 0;
    if (this.timeField !== undefined) this.ts = this.pool.doubles[(row + ROW.time) >> 1]!;
    return RECORD;
  }

  /** Makes `next` read the current line again. */
  repeat(): void {
    this.repeats = true;
  }

  /** The lines from here on that are records and need no further look. There may be none. */
  peekPlain(): PlainRows {
    if (this.repeats) this.plain.reset(this.base);
    this.plain.seek(this.row, this.repeats ? this.row : this.rowsEnd);
    return this.plain;
  }

  /** Passes over the first `count` of those. */
  skipPlain(count: number): void {
    this.row += count * this.plan.rowWords;
    this.count += count;
  }

  text(): string {
    return decodeShowingFaults(this.bytes, this.start, this.start + this.length);
  }

  /** Makes the current record bad, for a reason that the caller found. */
  reject(error: string): typeof BAD {
    this.fault = { error, text: this.text() };
    return BAD;
  }

  private lineOf(count: number): number {
    const origin = this.batch?.origin;
    return origin === undefined ? count : origin.lines[count - this.countBeforeBatch - 1]!;
  }

  private takeRow(words: Int32Array, row: number): void {
    const start = words[row + ROW.start]!;
    this.start = this.base + start;
    this.length = words[row + ROW.end]! - start;
    this.row = row + this.plan.rowWords;
    this.count++;
    const keyCount = this.keyFields.length;
    if (keyCount === 0) return;
    this.hash = words[row + ROW.hash]!;
    this.keyFrom = words[row + ROW.fields]! - start;
    this.keyTo = words[row + ROW.fields + 1]! - start;
    if (keyCount > 1) this.moreKey = furtherKeyPlaces(words, row, keyCount);
  }

  private useRows(rows: number): void {
    this.row = this.pool.tableOf(this.batch!.scan!);
    this.rowsEnd = this.row + rows * this.plan.rowWords;
  }

  private nextUnusual(): LineKind {
    if (this.repeats) {
      this.repeats = false;
      return this.readLine(this.start, this.start + this.length) as LineKind;
    }
    for (;;) {
      const kind = this.batch!.scan === undefined ? this.nextUnscanned() : this.nextScanned();
      if (kind !== BLANK) return kind;
    }
  }

  private nextUnscanned(): LineKind | typeof BLANK {
    const start = this.base;
    if (start === this.bytes.length) return END;
    const end = this.bytes.indexOf(NEWLINE, start);
    this.base = end + 1;
    this.count++;
    return this.readLine(start, end);
  }

  private nextScanned(): LineKind | typeof BLANK {
    const { words } = this.pool;
    if (this.row === this.rowsEnd) {
      const lastEnd = this.base + words[this.row - this.plan.rowWords + ROW.end]!;
      const rest = this.bytes.indexOf(NEWLINE, lastEnd) + 1;
      if (rest === this.bytes.length) return END;
      this.base = rest;
      this.plain.reset(rest);
      this.useRows(this.pool.rowsFrom(this.batch!.scan!, rest));
    }
    const { row } = this;
    const status = words[row + ROW.status];
    if (status === STATUS.done) return this.next();
    this.takeRow(words, row);
    if (status === STATUS.declined) return this.readLine(this.start, this.start + this.length);
    const at = this.base + words[row + ROW.fields + 2 * this.keyFields.length]!;
    return this.readTime(decode(this.bytes, at, valueEnd(this.bytes, at)));
  }

  private readLine(start: number, end: number): LineKind | typeof BLANK {
    const { bytes } = this;
    const { maxRecord } = this.plan.sought;
    if (end - start - (bytes[end - 1] === RETURN ? 1 : 0) > maxRecord) {
      this.start = start;
      this.length = Math.min(maxRecord, EXCERPT_BYTES);
      return this.reject(`the line is longer than the limit of ${maxRecord} bytes; raise --max-record`);
    }
    while (start < end && isBlank(bytes[start])) start++;
    while (end > start && isBlank(bytes[end - 1])) end--;
    if (start === end) {
      const fault = this.batch!.origin?.faults.get(this.count - this.countBeforeBatch - 1);
      if (fault === undefined) return BLANK;
      this.fault = fault;
      return BAD;
    }
    this.start = start;
    this.length = end - start;
    const error = jsonFault(bytes, start, end);
    if (error !== undefined) return this.reject(error);

    const watermark = watermarkOf(bytes, start);
    if (watermark !== undefined) return this.readWatermark(watermark);
    if (this.keyFields.length > 0) this.readKey();
    if (this.timeField === undefined) return RECORD;
    return this.readTime(this.timeField.json(bytes, start));
  }

  private readWatermark(json: string): LineKind {
    const watermark = json === "null" ? -Infinity : Number(json);
    if (Number.isNaN(watermark)) {
      return this.reject("$watermark must be null or epoch milliseconds, as a number");
    }
    this.watermark = watermark;
    return WATERMARK;
  }

  private readKey(): void {
    const { bytes, start } = this;
    const { keyIds = keyIdOf } = this.plan.sought;
    const places: number[] = [];
    const ids = this.keyFields.map((field) => {
      const from = field.find(bytes, start);
      const to = from === ABSENT ? from : valueEnd(bytes, from);
      places.push(from === ABSENT ? 0 : from - start, from === ABSENT ? 0 : to - start);
      return keyIds(from === ABSENT ? "null" : decode(bytes, from, to));
    });
    this.hash = hashKey(ids);
    this.keyFrom = places[0]!;
    this.keyTo = places[1]!;
    this.moreKey = ids.length > 1 ? places.slice(2) : undefined;
  }

  private readTime(json: string | undefined): LineKind {
    const { times } = this;
    const first = json?.charCodeAt(0);
    if (json === undefined || first !== QUOTE && first !== MINUS && !isDigit(first)) {
      this.ts = NaN;
      if (this.timeIsOptional) return RECORD;
      if (json !== undefined) return this.rejectTime(` is ${json.slice(0, 40)}, not a number or a string`);
      const seen = listFields(namesIn(this.bytes, this.start));
      return this.rejectTime(` is missing (${seen}); name the right one with --time`);
    }
    try {
      this.ts = first === QUOTE ? times.fromString(unquote(json)) : times.fromNumber(json);
      this.nanos = times.nanos;
      if (times.unit !== undefined) this.plan.setUnit(times.plainReadings.unit);
      return RECORD;
    } catch (thrown) {
      if (!(thrown instanceof BadTime)) throw thrown;
      this.ts = NaN;
      return this.timeIsOptional ? RECORD : this.rejectTime(`: ${thrown.message}`);
    }
  }

  private rejectTime(cause: string): LineKind {
    return this.reject(`time field ${JSON.stringify(this.timeField!.path)}${cause}`);
  }
}

/** The value's spelling, if the valid JSON at `start` is an object whose only member is `$watermark`. */
function watermarkOf(bytes: Uint8Array, start: number): string | undefined {
  if (bytes[start] !== OPEN_BRACE) return undefined;
  const members = new Members(bytes, start);
  if (!members.next() || members.name !== "$watermark") return undefined;
  const json = decode(bytes, members.start, members.end);
  return members.next() ? undefined : json;
}

export function listFields(names: readonly string[]): string {
  if (names.length === 0) return "no fields seen: for plain text give --columns";
  const shown = names.slice(0, MOST_NAMES_LISTED).map((name) => name.slice(0, 80));
  return `fields seen: ${shown.join(", ")}${names.length > shown.length ? ", …" : ""}`;
}
