// One input's way into a run: gives its values a time and a key, moves its clock, and reports what is late.

import type { KeyIds } from "../../record/key.ts";
import type { InputGate } from "../../runtime/input_gate.ts";
import { WatermarkTracker } from "../../time/watermark_tracker.ts";
import { formatDuration } from "../../time/duration.ts";
import { ExactWatermarks } from "../../time/exact_watermarks.ts";
import type { Input, Late } from "../options/types.ts";
import { fieldsOf, type Getter } from "../values/field.ts";
import { KEYLESS, keyOf } from "../values/key.ts";
import type { ValueTimes } from "../values/time.ts";
import { Unusable } from "../values/unusable.ts";
import { ValueItem } from "../values/value_item.ts";
import { shown, withOptionNames } from "../wording.ts";
import type { Source } from "./source.ts";

export interface InputPlan {
  records: Input<unknown>;
  /** What `onLate` is told. */
  name: string | number;
  /** What messages call it. */
  label: string;
  key?: Getter[];
  keyIds?: KeyIds;
  /** The name of the field that `times` reads, if it has one. */
  timeField?: string;
  zone?: string;
  decimalMark?: "." | ",";
  /** Absent where time is not used. With `count`, records are ordered by their number instead. */
  times?: ValueTimes | "count";
  outOfOrderness?: number;
  /** It is read to its end before any other. */
  isPreloaded?: boolean;
  /** Why a record cannot be used, if it cannot. */
  check?(item: ValueItem): string | undefined;
}

export interface SourceReaderContext {
  caller: string;
  /** Absent if a late record is a failure. */
  onLate: ((late: Late<unknown, unknown>) => void) | undefined;
}

export class SourceReader {
  readonly tracker: WatermarkTracker;
  private count = 0;
  /** What the first pass over an array has learnt. */
  private exact: { times: number[]; watermarks: ExactWatermarks } | undefined = undefined;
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
  }

  /** Learns an array's exact watermarks, unless its disorder has been declared. */
  firstPass(): void {
    const { plan, source: { stored } } = this;
    if (stored === undefined || typeof plan.times !== "object" || plan.outOfOrderness !== undefined) return;
    const watermarks = new ExactWatermarks();
    const times = Array.from(stored, (value, index) => {
      const ts = this.timeOf(value, index + 1);
      if (!Number.isNaN(ts)) watermarks.addStretch(index + 1, ts);
      return ts;
    });
    this.exact = { times, watermarks };
    this.tracker.outOfOrderness = Infinity;
    this.tracker.raise(watermarks.after(0));
  }

  /** Takes in the record, the end or the failure that the source has ready. */
  advance(gate: InputGate<ValueItem>): void {
    const { source, tracker, exact } = this;
    if (source.records.size === 0) return this.end();
    const item = this.itemOf(source.records.take(), ++this.count);
    const watermark = gate.watermarkFor(tracker);
    if (gate.admit(item, item.ordinal)) this.reportLate(item, watermark);
    if (exact !== undefined) tracker.raise(exact.watermarks.after(item.ordinal));
  }

  private itemOf(value: unknown, ordinal: number): ValueItem {
    const { key, keyIds, check } = this.plan;
    const ts = this.exact?.times[ordinal - 1] ?? this.timeOf(value, ordinal);
    if (this.missingKeys.length > 0) {
      this.missingKeys = this.missingKeys.filter((field) => field.get(value) === undefined);
      this.lastKeyless = value;
    }
    try {
      const item = new ValueItem(value, key ? keyOf(value, key, keyIds) : KEYLESS, ts, this.index, ordinal);
      const fault = check?.(item);
      if (fault !== undefined) throw new Unusable(`cannot be used: ${withOptionNames(fault)}`);
      return item;
    } catch (thrown) {
      throw this.placed(thrown, ordinal);
    }
  }

  private timeOf(value: unknown, ordinal: number): number {
    const { times } = this.plan;
    try {
      return times === "count" ? ordinal : times?.of(value) ?? NaN;
    } catch (thrown) {
      throw this.placed(thrown, ordinal);
    }
  }

  /** Says which record is unusable. What the user's functions throw stays as it is. */
  private placed(thrown: unknown, ordinal: number): unknown {
    if (!(thrown instanceof Unusable)) return thrown;
    return new TypeError(`${this.context.caller}: record ${ordinal} of ${this.plan.label} ${thrown.message}`);
  }

  private reportLate({ value, ts, ordinal }: ValueItem, watermark: number): void {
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
    if (missing !== undefined && this.count > 0) {
      throw new TypeError(
        `${this.context.caller}: no record of ${this.plan.label} has the key field ${shown(missing.path)}; ` +
          `the last has ${fieldsOf(this.lastKeyless)}`,
      );
    }
    this.tracker.state = "ended";
  }
}
