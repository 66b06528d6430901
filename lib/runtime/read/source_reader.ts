// One input's way into a run: turns its lines into records, moves its clock, and sets aside what is late or bad.

import { setAmountRules } from "../../../ops/shared/fields.ts";
import { RunError } from "../../errors.ts";
import type { InputSpec, Job, TimeUnit } from "../../job.ts";
import type { Batch } from "../../record/batch.ts";
import type { Block } from "../../record/block.ts";
import { ABSENT } from "../../record/field.ts";
import {
  BAD,
  END,
  type LineKind,
  type LineReader,
  listFields,
  RECORD,
  WATERMARK,
} from "../../record/line_reader.ts";
import { namesIn } from "../../record/members.ts";
import { SpanRecord } from "../../record/span_record.ts";
import { NO_KEY } from "../../state/item.ts";
import type { WatermarkTracker } from "../../time/watermark_tracker.ts";
import { ExactWatermarks, type Stretches } from "../../time/exact_watermarks.ts";
import type { TimeState } from "../../time/parse_time.ts";
import { type Question, Unsettled } from "../../unsettled.ts";
import type { Lane } from "../lanes.ts";
import type { Machine } from "../machine.ts";
import type { DeadLetters } from "../dead_letters.ts";
import type { Pacer } from "../pacer.ts";
import type { Sample, Sampler } from "../report.ts";
import type { BatchReader, ReadPlace } from "./batch_reader.ts";
import type { Pass } from "./scanning.ts";

export interface SourceReaderContext {
  job: Job;
  trackers: readonly WatermarkTracker[];
  /** The lane that is to take a batch, which comes after so many lines. */
  laneFor(batch: Batch, lines: number): Lane;
  deadLetters: DeadLetters;
  warn(message: string): void;
  sampler: Sampler | undefined;
  rules: Pick<Machine<unknown>, "check" | "countsAsTime" | "copyWatermark">;
}

/** Plain data, which a checkpoint keeps. */
export interface SourceReaderState {
  place: ReadPlace;
  lines: number;
  unit: TimeUnit | undefined;
  /** What the times have shown besides their unit. */
  times?: TimeState;
  hasOwnWatermarks: boolean;
  /** For a regular file that has had a first pass. */
  exact?: Stretches;
  /** The time of the last record. */
  lastTime: number;
  /** The key fields that no record has had yet, and what those records had instead. */
  missingKeys: string[];
  namesSeen: Set<string>;
}

const MOST_NAMES_REMEMBERED = 100;
/** A live input is not waited for longer than this many times that all look like dates, before a warning. */
const ENOUGH_DATE_LIKE_TIMES = 20;
/** A short pipe ends within these ticks, and then the failure says the same, once. */
const TICKS_BEFORE_KEY_WARNING = 5;

export function freshReaderState({ key = [], timeUnit }: InputSpec): SourceReaderState {
  const place = { offset: 0 };
  const missingKeys = [...key];
  return {
    place,
    lines: 0,
    unit: timeUnit,
    hasOwnWatermarks: false,
    lastTime: NaN,
    missingKeys,
    namesSeen: new Set(),
  };
}

function sampleOf(record: SpanRecord): Sample {
  return { ts: record.ts, text: record.text(), key: record.keyJson() };
}

export class SourceReader {
  readonly spec: InputSpec;
  readonly tracker: WatermarkTracker;
  readonly batches: BatchReader;
  private readonly lines: LineReader;
  private readonly exact: ExactWatermarks | undefined;
  private batch: Batch | undefined = undefined;
  private lane: Lane | undefined = undefined;
  /** A line that was read, but has to wait until the records before it have been handled. */
  private deferred: LineKind = END;
  /** What the current line waits to have settled. */
  private question: Question | undefined = undefined;
  /** Starts another pass. Absent for a live input. */
  private readonly again: (() => Pass) | undefined;
  private ticksWithoutKey = 0;
  private readonly stampsRecords: boolean;
  private readonly isChecked: boolean;
  private readonly takesStretches: boolean;

  constructor(
    readonly index: number,
    { batches, lines, again }: Pass & { again?: () => Pass },
    private readonly context: SourceReaderContext,
    private readonly state: SourceReaderState,
  ) {
    this.batches = batches;
    this.lines = lines;
    this.again = again;
    this.exact = state.exact && new ExactWatermarks(state.exact);
    this.spec = context.job.inputs[index]!;
    this.tracker = context.trackers[index]!;
    this.stampsRecords = this.spec.time === "@now";
    const { job, rules } = context;
    this.isChecked = rules.check !== undefined || job.maxJump !== undefined || rules.countsAsTime ||
      this.stampsRecords;
    // In arrival order a module's timers fire between records, so the watermark must move with each.
    this.takesStretches = !this.isChecked && !(job.operation.kind === "process" && job.order === "arrival");
    lines.resume(state.lines, { ...state.times, unit: state.unit });
    batches.onWarning = context.warn;
    if (rules.check) {
      setAmountRules(rules.check, index, { mark: this.spec.decimalMark, mayAsk: true });
    }
  }

  /** Whether `advance` must be called again before any other input's, or a checkpoint. */
  get isMidBatch(): boolean {
    return this.batch !== undefined;
  }

  /** Whether `settle` must be awaited before any input advances again. */
  get isUnsettled(): boolean {
    return this.question !== undefined;
  }

  save(): SourceReaderState {
    const { count, times } = this.lines;
    return { ...this.state, place: this.batches.place, lines: count, unit: times.unit, times: times.state };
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
    if (this.batch === undefined) {
      this.batch = this.batches.take();
      if (this.batch === undefined) return false;
      this.lane = this.context.laneFor(this.batch, this.batch.origin?.lines.at(-1) ?? this.lines.count);
      this.lines.open(this.batch);
      if (this.tracker.state === "idle") this.tracker.state = "active";
    }
    try {
      if (!this.admitLines(this.batch.block)) return true;
    } catch (thrown) {
      if (!(thrown instanceof Unsettled)) throw thrown;
      this.question = thrown.question;
      return true;
    }
    this.batches.finish(this.batch);
    this.batch = undefined;
    if (this.again === undefined) this.warn(this.lines.times.takeWarning(ENOUGH_DATE_LIKE_TIMES));
    if (this.exact !== undefined && !this.state.hasOwnWatermarks) {
      this.tracker.raise(this.exact.after(this.lines.count));
    }
    return true;
  }

  tick(): void {
    if (this.tracker.state === "ended") return;
    // With `@now`, the watermark follows the clock on the wall.
    if (this.stampsRecords) this.tracker.raise(Date.now() - 1);
    const complaint = this.again === undefined ? this.missingKeyComplaint("so far has") : undefined;
    if (complaint !== undefined && ++this.ticksWithoutKey === TICKS_BEFORE_KEY_WARNING) this.warn(complaint);
  }

  /** Refuses an input that was of no use before its end can close any window. */
  end(): void {
    const { lastTime, hasOwnWatermarks } = this.state;
    this.context.deadLetters.refuseIfAllBad(this.index);
    const complaint = this.missingKeyComplaint("has");
    if (complaint !== undefined) throw new RunError(`${this.spec.name}: ${complaint}`);
    this.warn(this.lines.times.takeWarning(1));
    // The last exact watermark, which the stretches of the first pass only approach. `--idle` may fall back on it.
    if (this.exact !== undefined && !hasOwnWatermarks && !Number.isNaN(lastTime)) {
      this.tracker.raise(lastTime - 1);
    }
    this.tracker.state = "ended";
  }

  /** Says whether it reached the end of the batch. */
  private admitLines(block: Block): boolean {
    const { lines, tracker, index, state, context: { deadLetters, sampler } } = this;
    const lane = this.lane!;
    const { gate } = lane;
    const counts = deadLetters.counts[index]!;
    const hasKey = lines.keyFields.length > 0;
    if (this.deferred !== END) this.handleOther(this.deferred);
    this.deferred = END;

    for (;;) {
      if (this.takesStretches) this.admitPlain(block, lane);
      let kind = lines.next();
      if (kind === END) return true;
      if (kind === RECORD && this.isChecked) kind = this.check(block);
      if (kind !== RECORD) {
        if (gate.hasArrivals) {
          this.deferred = kind;
          return false;
        }
        this.handleOther(kind);
        continue;
      }
      const record = new SpanRecord(block, lines, index, lines.line, ++counts.seen);
      counts.records++;
      if (hasKey && record.hash === NO_KEY) this.countKeyless(record);
      else if (state.missingKeys.length > 0) state.missingKeys = [];
      state.lastTime = record.ts;
      const watermark = gate.watermarkFor(tracker);
      if (lane.admit(record)) {
        sampler?.late(index, sampleOf(record), watermark);
        deadLetters.late(record, watermark);
      } else sampler?.onTime(index, 1, sampleOf.bind(undefined, record));
    }
  }

  /** The same as the loop above, for as long as the lines are ordinary records that are on time. */
  private admitPlain(block: Block, lane: Lane): void {
    const { lines, tracker, index: input, state } = this;
    const rows = lines.peekPlain();
    const isTimed = this.spec.time !== undefined;
    const count = isTimed ? tracker.observeOnTime(rows, lane.gate.target) : rows.count;
    if (count === 0) return;
    const counts = this.context.deadLetters.counts[input]!;
    const firstLine = this.batch!.origin ? undefined : lines.count + 1;
    this.context.sampler?.onTime(input, count, (at) => sampleOf(rows.recordAt(block, at)));
    lane.admitStretch({ block, rows, count, input, firstOrdinal: counts.seen + 1, firstLine });
    if (isTimed) state.lastTime = rows.timeAt(count - 1);
    lines.skipPlain(count);
    counts.seen += count;
    counts.records += count;
    if (state.missingKeys.length > 0) state.missingKeys = [];
  }

  /** Fills in a time that does not come from the record, and applies the checks beyond the scanner's. */
  private check(block: Block): LineKind {
    const { lines, tracker, context: { rules, job, deadLetters } } = this;
    if (rules.countsAsTime) lines.ts = deadLetters.counts[this.index]!.records + 1;
    if (this.stampsRecords) lines.ts = Math.max(Date.now(), this.lane!.gate.watermarkFor(tracker) + 1);
    const jump = lines.ts - tracker.maxTime;
    if (job.maxJump !== undefined && jump > job.maxJump && jump < Infinity) {
      return lines.reject(`its time ${lines.ts} is ${jump} ms past the largest so far, more than --max-jump`);
    }
    const ordinal = deadLetters.counts[this.index]!.seen + 1;
    const error = rules.check?.check(new SpanRecord(block, lines, this.index, lines.line, ordinal));
    return error === undefined ? RECORD : lines.reject(error);
  }

  private handleOther(kind: LineKind): void {
    const { lines, tracker, state, context: { deadLetters, rules } } = this;
    const counts = deadLetters.counts[this.index]!;
    if (kind === BAD) {
      deadLetters.badLine({ input: this.index, line: lines.line, ordinal: ++counts.seen }, lines.fault);
    } else if (kind === WATERMARK && !rules.countsAsTime && !this.stampsRecords) {
      rules.copyWatermark?.(lines.text());
      if (this.spec.outOfOrderness === Infinity) return;
      if (counts.seen === 0) {
        state.hasOwnWatermarks = true;
        tracker.outOfOrderness = Infinity;
      }
      tracker.raise(lines.watermark);
    }
  }

  private warn(message: string | undefined): void {
    if (message !== undefined) this.context.warn(`${this.spec.name}: ${message}`);
  }

  private missingKeyComplaint(verb: string): string | undefined {
    const { state: { missingKeys, namesSeen }, context: { deadLetters, job } } = this;
    if (missingKeys.length === 0 || deadLetters.counts[this.index]!.records === 0) return undefined;
    const flag = job.operation.kind === "split-by" ? "--by" : "--key";
    return `no record ${verb} the field ${JSON.stringify(missingKeys[0])} (${listFields([...namesSeen])}); ` +
      `name the right one with ${flag}`;
  }

  private countKeyless({ block: { bytes }, start }: SpanRecord): void {
    const { state } = this;
    this.context.deadLetters.counts[this.index]!.keyless++;
    if (state.missingKeys.length === 0) return;
    const absent = this.lines.keyFields.filter((field) => field.find(bytes, start) === ABSENT);
    state.missingKeys = state.missingKeys.filter((path) => absent.some((field) => field.path === path));
    if (state.namesSeen.size > MOST_NAMES_REMEMBERED) return;
    for (const name of namesIn(bytes, start).slice(0, MOST_NAMES_REMEMBERED)) state.namesSeen.add(name);
  }
}
