// One input's way into a run: gives its values a time and a key, moves its watermark, and reports what is late.

import { type RecordCheck, setAmountRules } from "../../../ops/shared/fields.ts";
import type { KeyIds } from "../../record/key.ts";
import type { InputGate } from "../../runtime/input_gate.ts";
import { PlainRecord } from "../../state/plain.ts";
import { formatDuration } from "../../time/duration.ts";
import { ExactWatermarks } from "../../time/exact_watermarks.ts";
import { WatermarkTracker } from "../../time/watermark_tracker.ts";
import { answerFrom, Unsettled } from "../../unsettled.ts";
import type { Input, Late } from "../options/types.ts";
import { fieldsOf, type Getter, getterOf } from "../values/field.ts";
import { KEYLESS, keyOf } from "../values/key.ts";
import { FILTERED } from "../values/prepare.ts";
import type { ValueTimes } from "../values/time.ts";
import { Unusable } from "../values/unusable.ts";
import { shown } from "../wording.ts";
import { asMember } from "../../naming.ts";
import type { Source } from "./source.ts";

export interface InputPlan {
  records: Input<unknown>;
  /** A copy of an array, whose records can be looked at before they are read. `firstPass` prepares them. */
  stored?: unknown[];
  /** What `onLate` is told. */
  name: string | number;
  /** What messages call it. */
  label: string;
  prepare?(record: unknown): unknown;
  key?: Getter[];
  /** The name of the field that `times` reads, if it has one. */
  timeField?: string;
  zone?: string;
  decimalMark?: "." | ",";
  /** Absent where time is not used. With `count`, records are ordered by their number instead. */
  times?: ValueTimes | "count";
  outOfOrderness?: number;
  /** It is read to its end before any other. */
  isPreloaded?: boolean;
}

export interface SourceReaderContext {
  caller: string;
  keyIds: KeyIds;
  check: RecordCheck<PlainRecord> | undefined;
  /** Absent if a late record is a failure. */
  onLate: ((late: Late<unknown, unknown>) => void) | undefined;
}

export class SourceReader {
  readonly tracker: WatermarkTracker;
  /** The records read, and those of them that were not filtered out. */
  private count = 0;
  private kept = 0;
  /** What the first pass over an array has learnt. */
  private exact: { times: number[]; nanos: number[]; watermarks: ExactWatermarks } | undefined = undefined;
  /** The key fields that no record has had yet. */
  private missingKeys: Getter[];
  private lastKeyless: unknown = undefined;

  constructor(
    readonly index: number,
    readonly plan: InputPlan,
    readonly source: Source,
    private readonly context: SourceReaderContext,
  ) {
    this.tracker = new WatermarkTracker(plan.outOfOrderness ?? 0);
    this.missingKeys = plan.key?.filter(({ path }) => path !== undefined) ?? [];
    if (context.check) {
      setAmountRules(context.check, index, {
        mark: plan.decimalMark,
        mayAsk: plan.stored !== undefined,
        naming: asMember,
      });
    }
  }

  /** Prepares an array's records, and learns its exact watermarks unless its disorder has been declared. */
  firstPass(): void {
    const { stored, prepare, times, outOfOrderness } = this.plan;
    if (prepare !== undefined) stored?.forEach((value, index) => stored[index] = prepare(value));
    if (stored === undefined || typeof times !== "object" || outOfOrderness !== undefined) return;
    const exact = this.exact = {
      times: [] as number[],
      nanos: [] as number[],
      watermarks: new ExactWatermarks(),
    };
    for (const [index, value] of stored.entries()) {
      const ts = value === FILTERED ? NaN : this.placing(index + 1, () => times.of(value));
      exact.times.push(ts);
      exact.nanos.push(times.nanos);
      if (!Number.isNaN(ts)) exact.watermarks.addPart(index + 1, ts);
    }
    this.tracker.outOfOrderness = Infinity;
    this.tracker.raise(exact.watermarks.after(0));
  }

  /** Takes in the record, the end or the failure that the source has ready. */
  advance(gate: InputGate<PlainRecord>): void {
    const { source, tracker, exact, plan: { stored, prepare } } = this;
    if (source.records.size === 0) return this.end();
    const value = stored || !prepare ? source.records.take() : prepare(source.records.take());
    const ordinal = ++this.count;
    if (value === FILTERED) return;
    const record = this.placing(ordinal, () => this.checked(this.recordOf(value, ordinal)));
    const watermark = gate.watermarkFor(tracker);
    if (gate.admit(record, ordinal)) this.reportLate(record, watermark);
    if (exact !== undefined) tracker.raise(exact.watermarks.after(ordinal));
  }

  private recordOf(value: unknown, ordinal: number): PlainRecord {
    const { exact, plan: { key, times } } = this;
    this.kept++;
    const ts = times === "count" ? this.kept : exact?.times[ordinal - 1] ?? times?.of(value) ?? NaN;
    const nanos = typeof times === "object" ? exact?.nanos[ordinal - 1] ?? times.nanos : 0;
    if (this.missingKeys.length > 0) {
      this.missingKeys = this.missingKeys.filter((field) => field.get(value) === undefined);
      this.lastKeyless = value;
    }
    return new PlainRecord(
      value,
      key ? keyOf(value, key, this.context.keyIds) : KEYLESS,
      ts,
      this.index,
      ordinal,
      nanos,
    );
  }

  private checked(record: PlainRecord): PlainRecord {
    let fault;
    try {
      fault = this.context.check?.check(record);
    } catch (thrown) {
      if (!(thrown instanceof Unsettled)) throw thrown;
      // In an array, as in a file, any record settles the decimal mark of a field.
      answerFrom(thrown.question, this.plan.stored!, getterOf(thrown.question.field).get);
      return this.checked(record);
    }
    if (fault !== undefined) throw new Unusable(`cannot be used: ${fault}`);
    return record;
  }

  /** Says which record is unusable. What the user's functions throw stays as it is. */
  private placing<R>(ordinal: number, read: () => R): R {
    try {
      return read();
    } catch (thrown) {
      if (!(thrown instanceof Unusable)) throw thrown;
      throw new TypeError(
        `${this.context.caller}: record ${ordinal} of ${this.plan.label} ${thrown.message}`,
      );
    }
  }

  private reportLate({ value, ts, ordinal }: PlainRecord, watermark: number): void {
    const { plan: { name, label }, context: { caller, onLate } } = this;
    if (onLate !== undefined) return onLate({ input: name, line: ordinal, ts, watermark, record: value });
    throw new RangeError(
      `${caller}: record ${ordinal} of ${label} is late: its time ${ts} is not past the watermark ` +
        `${watermark}; give an outOfOrderness of at least ${formatDuration(this.tracker.maxDisorder)}, ` +
        "or take late records with onLate",
    );
  }

  /** An input that failed, or was of no use, must close no window. */
  private end(): void {
    const { source: { failure }, missingKeys: [missing] } = this;
    if (failure !== undefined) throw failure.thrown;
    if (missing !== undefined && this.kept > 0) {
      throw new TypeError(
        `${this.context.caller}: no record of ${this.plan.label} has the key field ${shown(missing.path)}; ` +
          `the last has ${fieldsOf(this.lastKeyless)}`,
      );
    }
    this.tracker.state = "ended";
  }
}
