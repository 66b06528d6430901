// Goes through an input's batches line by line. Most lines a scanner has already made entries of; the ones
// that it declined are read here in full, and this is the definition of what a line means.

import { decodeShowingFaults, isBlank, isDigit, MINUS, QUOTE, RETURN } from "../bytes.ts";
import { BadTime, TimeReader, type TimeState } from "../time/parse_time.ts";
import { type Batch, type Fault, Rows } from "./batch.ts";
import type { Entries, Entry } from "./entries.ts";
import { Field, type JoinedField } from "./field.ts";
import { compositeId, keyIdOf, NO_KEY_ID } from "./key.ts";
import { namesIn, unquote, watermarkOf } from "./members.ts";
import type { Plan } from "./scan/plan.ts";
import type { Stretch } from "./stretch.ts";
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
export class LineReader {
  /** Of a record. It has its time, but not yet its ordinal and line. A first pass may have only `ts`. */
  entry: Entry = 0;
  ts = NaN;
  watermark = -Infinity;
  fault: Fault = { error: "", text: "" };
  /** The lines of JSON read so far, blank ones too. */
  count = 0;
  readonly keyFields: Field[];
  readonly times: TimeReader;

  private batch: Batch = { text: new Uint8Array(0), rows: new Rows() };
  private nextRow = 0;
  private nextDroppedTime = 0;
  /** Where a line without an entry lies in the batch's text. */
  private start = 0;
  private end = 0;

  /** With `timeIsOptional`, a record without the time field gets `NaN` instead of being bad. */
  constructor(
    private readonly plan: Plan,
    readonly entries: Entries,
    private readonly timeIsOptional = false,
  ) {
    const { key, time } = plan.sought;
    this.keyFields = key.map((path) => new Field(path));
    this.times = new TimeReader(time ?? {});
    plan.setReadings(this.times.plainReadings);
  }

  private get timeField(): JoinedField | undefined {
    return this.plan.timeField;
  }

  /** How many columns its scanned entries have, if those are all that were asked for, and otherwise 0. */
  get scannedColumns(): number {
    return this.plan.scansAll ? this.plan.sought.columns.length : 0;
  }

  /** The number of the current line in the input. */
  get line(): number {
    const { provenance } = this.batch;
    return provenance === undefined ? this.count : provenance.lines.of(this.nextRow - 1);
  }

  /** Carries on from an earlier run, or starts with the unit that the user gave. */
  resume(count: number, times: TimeState): void {
    this.count = count;
    this.times.state = times;
    this.plan.setReadings(this.times.plainReadings);
  }

  open(batch: Batch): void {
    this.batch = batch;
    this.nextRow = this.nextDroppedTime = 0;
  }

  next(): LineKind {
    const { rows } = this.batch;
    while (this.nextRow < rows.count) {
      const row = this.nextRow++;
      const entry = this.entry = rows.entry(row);
      const ts = this.ts = rows.time(row);
      this.count++;
      const hasItsKey = this.hasItsKey(entry);
      if (hasItsKey && (this.timeField === undefined || !Number.isNaN(ts))) return RECORD;
      const kind = entry === 0 ? this.readLine(rows.start(row), rows.end(row)) : this.complete(hasItsKey);
      if (kind !== BLANK) return kind;
    }
    this.passDroppedTimes(Infinity);
    return END;
  }

  /** Shows up to `most` of the lines that come next, as long as they are records that need no further look. */
  peek(stretch: Stretch, most: number): void {
    const { batch: { rows, provenance }, nextRow } = this;
    const count = nextRow < rows.count && this.hasItsKey(rows.entry(nextRow))
      ? Math.min(most, rows.count - nextRow)
      : 0;
    stretch.count = 0;
    if (count === 0) return;
    stretch.firstLine = provenance?.lines.of(nextRow) ?? this.count + 1;
    const hasGaps = provenance !== undefined && provenance.lines.consecutiveFrom(nextRow) < count;
    stretch.fill(rows, nextRow, count, this.timeField !== undefined, hasGaps ? provenance.lines : undefined);
    if (this.plan.sought.loose !== undefined) stretch.endBeforeKeyless();
  }

  /** Passes over lines that `peek` has shown. */
  skip(count: number): void {
    this.nextRow += count;
    this.count += count;
  }

  /** Makes `next` read the current line again. */
  repeat(): void {
    this.nextRow--;
    this.count--;
  }

  text(): string {
    return this.entry > 0
      ? this.entries.text(this.entry)
      : decodeShowingFaults(this.batch.text, this.start, this.end);
  }

  /** Makes the current record bad, for a reason that the caller found. */
  reject(error: string): typeof BAD {
    this.fault = { error, text: this.text() };
    return BAD;
  }

  /** Whether a scanner has made this entry, and has left nothing to do about its key. */
  private hasItsKey(entry: Entry): boolean {
    const { scansKey, sought: { loose } } = this.plan;
    return entry !== 0 && scansKey && (loose === undefined || this.entries.hasKey(entry));
  }

  private readLine(start: number, end: number): LineKind | typeof BLANK {
    const { text, provenance } = this.batch;
    const { input, maxRecord } = this.plan.sought;
    if (end - start - (text[end - 1] === RETURN ? 1 : 0) > maxRecord) {
      this.start = start;
      this.end = start + Math.min(maxRecord, EXCERPT_BYTES);
      return this.reject(`the line is longer than the limit of ${maxRecord} bytes; raise --max-record`);
    }
    while (start < end && isBlank(text[start])) start++;
    while (end > start && isBlank(text[end - 1])) end--;
    if (start === end) {
      const fault = provenance?.faults.get(this.nextRow - 1);
      if (fault === undefined) return BLANK;
      this.fault = fault;
      return BAD;
    }
    this.start = start;
    this.end = end;
    const error = jsonFault(text, start, end);
    if (error !== undefined) return this.reject(error);

    const watermark = watermarkOf(text, start);
    if (watermark !== undefined) return this.readWatermark(watermark);
    this.entry = this.entries.build(input, text.subarray(start, end));
    return this.complete(false);
  }

  /** Gives the entry what it still lacks. */
  private complete(hasItsKey: boolean): LineKind {
    const { entries, timeField } = this;
    if (!hasItsKey && this.keyFields.length > 0) this.readKey();
    if (timeField === undefined) entries.setTime(this.entry, NaN, 0);
    if (timeField === undefined || !Number.isNaN(this.ts)) return RECORD;
    const kind = this.readTime(timeField.jsonIn(entries.arena, entries.textStart(this.entry)));
    entries.setTime(this.entry, this.ts, Number.isNaN(this.ts) ? 0 : this.times.nanos);
    return kind;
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
    const { entries, entry } = this;
    const parts = this.keyFields.map((field) =>
      field.jsonIn(entries.arena, entries.textStart(entry)) ?? "null"
    );
    const id = compositeId(parts.map(this.plan.sought.loose?.ids ?? keyIdOf));
    if (id !== NO_KEY_ID) this.entry = entries.withKey(entry, parts, id);
  }

  private readTime(json: string | undefined): LineKind {
    const { times } = this;
    const first = json?.charCodeAt(0);
    this.passDroppedTimes(this.nextRow - 1);
    if (json === undefined || first !== QUOTE && first !== MINUS && !isDigit(first)) {
      this.ts = NaN;
      if (this.timeIsOptional) return RECORD;
      if (json !== undefined) return this.rejectTime(` is ${json.slice(0, 40)}, not a number or a string`);
      const seen = listFields(namesIn(this.entries.arena.bytes, this.entries.textStart(this.entry)));
      return this.rejectTime(` is missing (${seen}); name the right one with --time`);
    }
    try {
      const { unit, oddNumber } = times.state;
      this.ts = first === QUOTE ? times.fromString(unquote(json)) : times.fromNumber(json);
      const isTaught = first === QUOTE && this.plan.timeHints!.learn(unquote(json), this.ts, times.state);
      if (times.unit !== undefined) this.plan.setReadings(times.plainReadings);
      if (isTaught || unit !== times.unit || oddNumber !== times.state.oddNumber) this.batch.rescan?.();
      return RECORD;
    } catch (thrown) {
      if (!(thrown instanceof BadTime)) throw thrown;
      this.ts = NaN;
      return this.timeIsOptional ? RECORD : this.rejectTime(`: ${thrown.message}`);
    }
  }

  private passDroppedTimes(row: number): void {
    const dropped = this.batch.provenance?.droppedTimes;
    while (
      dropped && this.nextDroppedTime < dropped.length && dropped[this.nextDroppedTime]!.beforeRow <= row
    ) {
      this.times.passOver(dropped[this.nextDroppedTime++]!.time);
    }
  }

  private rejectTime(cause: string): LineKind {
    return this.reject(`time field ${JSON.stringify(this.timeField!.path)}${cause}`);
  }
}

export function listFields(names: readonly string[]): string {
  if (names.length === 0) return "no fields seen: for plain text give --columns";
  const shown = names.slice(0, MOST_NAMES_LISTED).map((name) => name.slice(0, 80));
  return `fields seen: ${shown.join(", ")}${names.length > shown.length ? ", …" : ""}`;
}
