// The path that the command line and the library share: records are judged against their input's watermark,
// put in order, and fed to the operator.

import type { Feed, Operator } from "../../ops/shared/operator.ts";
import { type Ordering, PREFETCHED, type Records, type StateBackend } from "../state/backend.ts";
import type { Admission } from "../time/admission.ts";
import { operatorWatermark, type WatermarkTracker } from "../time/watermark_tracker.ts";

/** A step is kept short, because memory is checked and checkpoints are taken between steps. */
const RECORDS_PER_STEP = 8192;

/** The records that come next, each with its position and, in arrival order, the watermark before it. */
class ReadyRecords<T> {
  count = 0;
  readonly items: T[] = [];
  positions: Float64Array = new Float64Array(PREFETCHED);
  watermarks: Float64Array = new Float64Array(PREFETCHED);

  reserve(capacity: number): void {
    if (capacity <= this.positions.length) return;
    for (const name of ["positions", "watermarks"] as const) {
      const larger = new Float64Array(2 * capacity);
      larger.set(this[name]);
      this[name] = larger;
    }
  }
}

/** It has no parameter properties: with them its fields would start out undefined, and V8 would box each time. */
export class InputGate<T> implements Feed<T> {
  watermark = -Infinity;
  position = NaN;
  /** The operator's watermark, which the feed's catches up with as records are given out. */
  target = -Infinity;
  /** Absent in arrival order, where records only pass through `ready`. */
  readonly sorter: Ordering<T> | undefined;
  private readonly ready = new ReadyRecords<T>();
  private nextReady = 0;
  private stepLeft = 0;
  private readonly records: Records<T>;
  private readonly admission: Admission;
  readonly operator: Operator<T>;
  readonly trackers: readonly WatermarkTracker[];

  constructor(operator: Operator<T>, trackers: readonly WatermarkTracker[], store: StateBackend<T>) {
    this.operator = operator;
    this.trackers = trackers;
    const { order } = operator;
    this.records = store.records;
    this.admission = operator.admission;
    this.sorter = order === "arrival"
      ? undefined
      : store.sorter("order", order === "time, right first", operator.byNanos);
  }

  /** What a record of this input is judged against. The operator's is further only after idleness. */
  watermarkFor(tracker: WatermarkTracker): number {
    return Math.max(tracker.watermark, this.target);
  }

  /** Takes a record in, and says whether it was late. `line` is only for reports. */
  admit(item: T, line: number): boolean {
    const { admission, records } = this;
    const tracker = this.trackers[records.input(item)]!;
    const ts = records.ts(item);
    const watermark = this.watermarkFor(tracker);
    const position = admission.position(ts, watermark);
    if (!Number.isNaN(position)) {
      if (this.sorter !== undefined) this.sorter.add(item, position);
      else {
        if (tracker.watermark > this.target && !Number.isNaN(ts)) this.advance();
        this.addReady(item, position);
      }
    }
    tracker.observe(ts, line);
    return admission.isLate(ts, watermark);
  }

  /** Takes in records that their input's tracker has observed and found on time. */
  admitOnTime(items: ArrayLike<T>, times: Float64Array, count: number): void {
    const { admission, sorter, ready } = this;
    if (admission.placesByTime && sorter?.addMany !== undefined) return sorter.addMany(items, times, count);
    // In time order nothing is ready between two steps, so its arrays serve for sorting too.
    const first = ready.count;
    ready.reserve(first + count);
    const { items: listed, positions } = ready;
    let end = first;
    for (let index = 0; index < count; index++) {
      const position = positions[end] = admission.position(times[index]!, -Infinity);
      if (!Number.isNaN(position)) listed[end++] = items[index]!;
    }
    if (sorter === undefined) ready.watermarks.fill(this.target, first, ready.count = end);
    else if (end > 0) sorter.addMany!(listed, positions, end);
  }

  /** Whether records in arrival order have been admitted and not yet handled. */
  get hasArrivals(): boolean {
    return this.ready.count > 0;
  }

  /** Whether a step would do anything. */
  get hasWork(): boolean {
    return this.advance() > this.watermark || this.hasArrivals || this.hasDueRecord();
  }

  /** Runs the operator on some of what is ready. It pauses whenever the operator's sink is full. */
  step(): Iterable<void> {
    this.advance();
    this.stepLeft = RECORDS_PER_STEP;
    return this.operator.step(this);
  }

  /** No result at or before this time is still to come. */
  get outputWatermark(): number {
    const { watermark, operator } = this;
    return Math.min(watermark - (operator.lag ?? 0), operator.watermarkHold?.() ?? Infinity);
  }

  get horizon(): number {
    return Math.max(...this.trackers.map((tracker) => Math.max(tracker.maxTime, tracker.watermark)));
  }

  next(): T | undefined {
    const { ready } = this;
    if (this.nextReady === ready.count && !this.refill()) return undefined;
    const index = this.nextReady++;
    const position = this.position = ready.positions[index]!;
    this.watermark = this.sorter === undefined ? ready.watermarks[index]! : position - 1;
    return ready.items[index];
  }

  /** Says whether there are more records for this step, and if not sets the watermark at which it ends. */
  private refill(): boolean {
    const { sorter, ready, target } = this;
    this.nextReady = ready.count = 0;
    const position = sorter?.nextPosition(target) ?? Infinity;
    const isDue = position <= target && position < Infinity;
    this.watermark = isDue ? position - 1 : target;
    if (!isDue || this.stepLeft <= 0) return false;
    if (sorter!.takeMany !== undefined) {
      ready.count = sorter!.takeMany(target, PREFETCHED, ready.items, ready.positions);
    } else this.addReady(sorter!.take(), position);
    this.stepLeft -= ready.count;
    return true;
  }

  private addReady(item: T, position: number): void {
    const { ready } = this;
    ready.reserve(ready.count + 1);
    ready.items[ready.count] = item;
    ready.positions[ready.count] = position;
    ready.watermarks[ready.count++] = this.target;
  }

  private hasDueRecord(): boolean {
    return this.sorter !== undefined && this.sorter.size > 0 &&
      this.sorter.nextPosition(this.target) <= this.target;
  }

  private advance(): number {
    return this.target = Math.max(this.target, operatorWatermark(this.trackers));
  }
}
