// One open part's way into a run: turns its lines into records, moves its watermark, and sets aside what is late or bad.

import type { InputSpec, Job } from "../../job.ts";
import type { Entries, Entry } from "../../record/entries.ts";
import type { Origins } from "../../record/origins.ts";
import { BAD, END, type LineKind, type LineReader, RECORD, WATERMARK } from "../../record/line_reader.ts";
import { LONGEST_STRETCH, Stretch } from "../../record/stretch.ts";
import type { TimeUnit } from "../../time/duration.ts";
import type { WatermarkTracker } from "../../time/watermark_tracker.ts";
import { ExactWatermarks, type LeastTimes } from "../../time/exact_watermarks.ts";
import type { TimeState } from "../../time/parse_time.ts";
import { type Question, Unsettled } from "../../unsettled.ts";
import type { DeadLetters } from "../dead_letters.ts";
import type { InputGate } from "../input_gate.ts";
import type { JobOperator } from "../operator_factory.ts";
import type { Pacer } from "../pacer.ts";
import type { Sample, Sampler } from "../report.ts";
import type { BatchReader } from "./batch_reader.ts";
import type { ReadPlace } from "./framer.ts";
import { describeMissingKey, type MissingKeysState, noteKeyless } from "./missing_keys.ts";
import type { MessagePosition } from "./message_text.ts";
import type { OpenPart } from "./open_part.ts";
import type { Pass } from "./pass.ts";
import type { Scanning } from "./scanning.ts";
import { StretchCheck } from "./stretch_check.ts";

export interface ReaderContext {
  job: Job;
  scanning: Scanning;
  pacer: Pacer;
  origins: Origins;
  gate: InputGate<Entry>;
  deadLetters: DeadLetters;
  warn(message: string): void;
  sampler: Sampler | undefined;
  rules: Pick<JobOperator, "check" | "countsAsTime" | "copyWatermark" | "scannedFields">;
}

/** Plain data, which a checkpoint keeps. */
export interface PartState extends MissingKeysState {
  place: ReadPlace;
  /** For a part of messages: the one in which `place` lies, and how many had no value. */
  position?: MessagePosition;
  skippedMessages?: number;
  lines: number;
  /** The lines that were records or bad, and those that were records. */
  seen: number;
  records: number;
  unit: TimeUnit | undefined;
  /** What the times have shown besides their unit. */
  times?: TimeState;
  hasOwnWatermarks: boolean;
  /** For a regular file that has had a first pass. */
  exact?: LeastTimes;
  /** The time of the last record. */
  lastTime: number;
}

/** A live input is not waited for longer than this many times that all look like dates, before a warning. */
const ENOUGH_DATE_LIKE_TIMES = 20;
/** A short pipe ends within these ticks, and then the failure says the same, once. */
const TICKS_BEFORE_KEY_WARNING = 5;

export function freshPartState({ key = [], timeUnit }: Pick<InputSpec, "key" | "timeUnit">): PartState {
  const place = { offset: 0 };
  const missingKeys = [...key];
  return {
    place,
    lines: 0,
    seen: 0,
    records: 0,
    unit: timeUnit,
    hasOwnWatermarks: false,
    lastTime: NaN,
    missingKeys,
    namesSeen: new Set(),
  };
}

function sampleOf(entries: Entries, entry: Entry): Sample {
  return { ts: entries.ts(entry), text: entries.text(entry), key: entries.keyJson(entry) };
}

function countKeyless(stretch: Stretch, entries: Entries): number {
  let count = 0;
  for (let index = 0; index < stretch.count; index++) if (!entries.hasKey(stretch.record(index))) count++;
  return count;
}

export class PartReader {
  readonly batches: BatchReader;
  /** Whether `advance` must be called again before any other input's, or a checkpoint. */
  isMidBatch = false;
  /** Whether the latest batch had any lines. Text that is all filtered or skipped leaves an input silent. */
  hadLines = false;
  private readonly lines: LineReader;
  /** The index of its input. */
  private readonly index: number;
  private readonly spec: InputSpec;
  private exact: ExactWatermarks | undefined = undefined;
  /** A line that was read, but has to wait until the records before it have been handled. */
  private deferred: LineKind = END;
  /** What the current line waits to have settled. */
  private question: Question | undefined = undefined;
  /** Starts another pass. Absent for a live input. */
  private readonly again: Pass["again"];
  private ticksWithoutKey = 0;
  private readonly stampsRecords: boolean;
  private readonly isChecked: boolean;
  /** Absent where records must be admitted one by one. */
  private readonly stretch: Stretch | undefined;
  private readonly stretchCheck: StretchCheck | undefined;
  /** It follows the length of the last, so that little is done in vain where ordinary records are few. */
  private longestStretch = 1;

  /** The ordinals and lines of the part count from `base`. */
  constructor(
    readonly part: OpenPart,
    { batches, lines, again }: Pass,
    private readonly context: ReaderContext,
    private readonly state: PartState,
    private readonly tracker: WatermarkTracker,
    private readonly base: number,
  ) {
    this.batches = batches;
    this.lines = lines;
    this.again = again;
    this.index = part.input;
    this.spec = part.spec;
    this.stampsRecords = this.spec.time === "@now";
    const { job, rules } = context;
    this.isChecked = rules.check !== undefined || job.maxJump !== undefined || rules.countsAsTime ||
      this.stampsRecords;
    // In arrival order a module's timers fire between records, so the watermark must move with each.
    const hasTimers = job.order === "arrival" && job.traits.toleratesMissingTime;
    this.stretch = hasTimers || this.stampsRecords || job.maxJump !== undefined
      ? undefined
      : new Stretch(lines.entries.arena);
    lines.resume(state.lines, { ...state.times, unit: state.unit });
    batches.onWarning = context.warn;
    if (rules.check) {
      const columns = rules.check.looksPastColumns ? 0 : lines.scannedColumns;
      this.stretchCheck = new StretchCheck(rules.check, lines.entries.arena, columns);
    }
  }

  /** Whether `settle` must be awaited before any input advances again. */
  get isUnsettled(): boolean {
    return this.question !== undefined;
  }

  save(): PartState {
    const { count, times } = this.lines;
    return { ...this.state, lines: count, unit: times.unit, times: times.state };
  }

  async settle(pacer: Pacer): Promise<void> {
    const question = this.question!;
    const isSettled = this.again &&
      await (await import("./look_ahead.ts")).lookAhead(this.again(), question, pacer);
    if (!isSettled) this.warn(question.leaveOpen?.(this.batches.summary.header ?? {}));
    this.question = undefined;
    this.lines.repeat();
  }

  /** Takes in a batch, if there is one now, and says whether there was. */
  advance(): boolean {
    if (!this.isMidBatch) {
      const batch = this.batches.take();
      if (batch === undefined) return false;
      this.isMidBatch = true;
      this.lines.open(batch);
      this.hadLines = batch.rows.count > 0;
      this.state.place = this.batches.place;
      if (this.hadLines && this.tracker.state === "idle") this.tracker.state = "active";
    }
    try {
      if (!this.admitLines()) return true;
    } catch (thrown) {
      if (!(thrown instanceof Unsettled)) throw thrown;
      this.question = thrown.question;
      return true;
    }
    this.batches.finish();
    this.isMidBatch = false;
    if (this.again === undefined) this.warn(this.lines.times.takeWarning(ENOUGH_DATE_LIKE_TIMES));
    this.passMessages();
    const { exact, hasOwnWatermarks } = this.state;
    if (exact !== undefined && !hasOwnWatermarks) {
      this.tracker.raise((this.exact ??= new ExactWatermarks(exact)).after(this.lines.count));
    }
    return true;
  }

  tick(): void {
    // With `@now`, the watermark follows the clock on the wall.
    if (this.stampsRecords) this.tracker.raise(Date.now() - 1);
    const complaint = this.again === undefined ? this.missingKeyComplaint("so far has") : undefined;
    if (complaint !== undefined && ++this.ticksWithoutKey === TICKS_BEFORE_KEY_WARNING) this.warn(complaint);
  }

  end(): void {
    const { exact, lastTime, hasOwnWatermarks } = this.state;
    const { opened } = this.part;
    if (opened.kind === "stored") opened.verify();
    this.warn(this.lines.times.takeWarning(1));
    // The last exact watermark, which those of the first pass only approach. `--idle` may fall back on it.
    if (exact !== undefined && !hasOwnWatermarks && !Number.isNaN(lastTime)) this.tracker.raise(lastTime - 1);
    this.tracker.state = "ended";
  }

  missingKeyComplaint(verb: string): string | undefined {
    const { state, context: { deadLetters, job } } = this;
    // A record whose result was bad no longer counts for its input.
    const records = Math.min(state.records, deadLetters.counts[this.index]!.records);
    if (state.missingKeys.length === 0 || records === 0) return undefined;
    return describeMissingKey(state, verb, "template" in job.operation ? "--by" : "--key");
  }

  [Symbol.dispose](): void {
    this.batches.close();
    this.stretch?.free();
    this.stretchCheck?.free();
    this.part[Symbol.dispose]();
  }

  /** Says whether it reached the end of the batch. */
  private admitLines(): boolean {
    const { lines, lines: { entries }, stretch, context: { gate, deadLetters } } = this;
    const counts = deadLetters.counts[this.index]!;
    if (this.deferred !== END) this.handleOther(this.deferred);
    this.deferred = END;

    for (;;) {
      while (stretch !== undefined && this.admitStretch(stretch));
      let kind = lines.next();
      if (kind === RECORD) {
        entries.setPlace(lines.entry, this.base + this.state.seen + 1, this.base + lines.line);
        if (this.isChecked) kind = this.check(counts.records + 1);
      }
      if (kind === RECORD) this.admit(lines.entry);
      else if (kind === END || gate.hasArrivals) return (this.deferred = kind) === END;
      else this.handleOther(kind);
    }
  }

  /** Does what the loop above would, for as long as lines are ordinary records that are on time. Says whether more may follow. */
  private admitStretch(stretch: Stretch): boolean {
    const { lines, lines: { entries }, state, context: { gate, rules, sampler, deadLetters } } = this;
    const counts = deadLetters.counts[this.index]!;
    const most = state.missingKeys.length > 0 ? 0 : this.longestStretch;
    lines.peek(stretch, most);
    if (stretch.count === 0) return false;
    const peeked = stretch.count;
    if (rules.countsAsTime) stretch.setPositions(counts.records + 1, 1);
    stretch.firstLine += this.base;
    const keyless = stretch.place(this.base + state.seen + 1, rules.countsAsTime);
    if (this.stretchCheck !== undefined) stretch.count = this.stretchCheck.countPassing(stretch);
    if (!Number.isNaN(stretch.position(0))) stretch.observeOnTime(this.tracker, gate.target);
    const { count } = stretch;
    if (count < peeked || count === most) this.longestStretch = Math.min(2 * count + 1, LONGEST_STRETCH);
    if (count === 0) return false;

    lines.skip(count);
    state.seen += count;
    state.records += count;
    counts.records += count;
    if (lines.keyFields.length > 0) {
      counts.keyless += count === peeked ? keyless : countKeyless(stretch, entries);
    }
    state.lastTime = stretch.position(count - 1);
    sampler?.onTime(this.index, count, (at) => sampleOf(entries, stretch.record(at)));
    stretch.takePositions(gate.admission);
    if (stretch.count > 0) gate.admitPlaced(stretch);
    return count === most;
  }

  private admit(entry: Entry): void {
    const { lines, lines: { entries }, tracker, state, index, context: { gate, deadLetters, sampler } } =
      this;
    const counts = deadLetters.counts[index]!;
    state.seen++;
    state.records++;
    counts.records++;
    if (lines.keyFields.length > 0 && !entries.hasKey(entry)) {
      counts.keyless++;
      noteKeyless(state, lines, entry);
    } else if (state.missingKeys.length > 0) state.missingKeys = [];
    state.lastTime = lines.ts;
    const watermark = gate.watermarkFor(tracker);
    if (gate.admit(entry, this.base + lines.line, tracker)) {
      sampler?.late(index, sampleOf(entries, entry), watermark);
      deadLetters.late(entries.origin(entry), lines.ts, watermark, entries.text.bind(entries, entry));
    } else sampler?.onTime(index, 1, sampleOf.bind(undefined, entries, entry));
  }

  /** Fills in a time that does not come from the record, and applies the checks beyond the scanner's. */
  private check(recordNumber: number): LineKind {
    const { lines, tracker, context: { rules, job, gate } } = this;
    if (rules.countsAsTime || this.stampsRecords) {
      lines.ts = this.stampsRecords ? Math.max(Date.now(), gate.watermarkFor(tracker) + 1) : recordNumber;
      lines.entries.setTime(lines.entry, lines.ts, 0);
    }
    const jump = lines.ts - tracker.maxTime;
    if (job.maxJump !== undefined && jump > job.maxJump && jump < Infinity) {
      return lines.reject(`its time ${lines.ts} is ${jump} ms past the largest so far, more than --max-jump`);
    }
    const error = rules.check?.check(lines.entry);
    return error === undefined ? RECORD : lines.reject(error);
  }

  private handleOther(kind: LineKind): void {
    const { lines, tracker, state, context: { deadLetters, rules } } = this;
    if (kind === BAD) {
      const { base, index: input } = this;
      deadLetters.badLine({ input, line: base + lines.line, ordinal: base + ++state.seen }, lines.fault);
    } else if (kind === WATERMARK && !rules.countsAsTime && !this.stampsRecords) {
      rules.copyWatermark?.(lines.text());
      if (this.spec.outOfOrderness === Infinity) return;
      if (state.seen === 0) {
        state.hasOwnWatermarks = true;
        tracker.outOfOrderness = Infinity;
      }
      tracker.raise(lines.watermark);
    }
  }

  private warn(message: string | undefined): void {
    if (message !== undefined) this.context.warn(`${this.spec.name}: ${message}`);
  }

  private passMessages(): void {
    const { state, part: { messages } } = this;
    if (messages === undefined) return;
    state.position = messages.passTo(state.place.offset);
    state.skippedMessages = state.position.skipped;
  }
}
