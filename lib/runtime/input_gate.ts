// The path that the command line and the library share: records are judged against their input's watermark,
// put in order, and fed to the operator.

import type { Feed, Operator } from "../../ops/shared/operator.ts";
import type { Ordering, RecordList, Records, StateBackend } from "../state/backend.ts";
import type { Admission } from "../time/admission.ts";
import { operatorWatermark, type WatermarkTracker } from "../time/watermark_tracker.ts";

/** A step is kept short, because memory is checked and checkpoints are taken between steps. */
const RECORDS_PER_STEP = 8192;

/** It has no parameter properties: with them its fields would start out undefined, and V8 would box each time. */
export class InputGate<T> implements Feed<T> {
  watermark = -Infinity;
  position = NaN;
  /** The operator's watermark, which the feed's catches up with as records are given out. */
  target = -Infinity;
  /** Absent in arrival order, where records only pass through `ready`. */
  readonly sorter: Ordering<T> | undefined;
  /** The records that come next. Those up to `levelEnd` have one watermark before them, if they are in arrival order. */
  private readonly ready: RecordList<T>;
  private nextReady = 0;
  private levelEnd = 0;
  /** In arrival order, where on that list the watermark rises, and to what. */
  private readonly rises: { index: number; watermark: number }[] = [];
  private nextRise = 0;
  private stepLeft = 0;
  private readonly store: StateBackend<T>;
  private readonly records: Records<T>;
  readonly admission: Admission;
  readonly operator: Operator<T>;
  readonly trackers: readonly WatermarkTracker[];

  constructor(operator: Operator<T>, trackers: readonly WatermarkTracker[], store: StateBackend<T>) {
    this.operator = operator;
    this.trackers = trackers;
    const { order } = operator;
    this.store = store;
    this.records = store.records;
    this.ready = store.list();
    this.admission = operator.admission;
    this.sorter = order === "arrival"
      ? undefined
      : store.sorter("order", order === "time, right first", operator.byNanos);
  }

  /** What a record of this input is judged against. The operator's is further only after idleness. */
  watermarkFor(tracker: WatermarkTracker): number {
    return Math.max(tracker.watermark, this.target);
  }

  /** Takes a record in, and says whether it was late by its part's `tracker`. `line` is only for reports. */
  admit(item: T, line: number, tracker = this.trackers[this.records.input(item)]!): boolean {
    const { admission, records } = this;
    const ts = records.ts(item);
    const watermark = this.watermarkFor(tracker);
    const position = admission.position(ts, watermark);
    if (!Number.isNaN(position)) {
      if (this.sorter !== undefined) this.sorter.add(item, position);
      else {
        if (tracker.watermark > this.target && !Number.isNaN(ts)) this.advance();
        this.noteRise();
        this.ready.push(item, position);
      }
    }
    tracker.observe(ts, line);
    return admission.isLate(ts, watermark);
  }

  /** Takes in records at their positions, which their input's tracker has observed and found on time. */
  admitPlaced(list: RecordList<T>): void {
    if (this.sorter !== undefined) return this.sorter.addAll!(list);
    this.noteRise();
    this.ready.pushAll!(list);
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

  /** At a yield of an operator that has `inHand`: its handles, the record that it was given last, and those that follow. */
  inHand(): (T | undefined)[] {
    const { ready } = this;
    const handles = this.operator.inHand!();
    for (let index = Math.max(this.nextReady - 1, 0); index < ready.count; index++) {
      handles.push(ready.record(index));
    }
    return handles;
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
    if (this.nextReady === this.levelEnd && !this.refill()) return undefined;
    const index = this.nextReady++;
    const position = this.position = this.ready.position(index);
    if (this.sorter !== undefined) this.watermark = position - 1;
    return this.ready.record(index);
  }

  lookAhead(look: (list: RecordList<T>, from: number, to: number) => void): void {
    look(this.ready, this.nextReady - 1, this.ready.count);
  }

  /** Says whether there are more records for this step, and if not sets the watermark at which it ends. */
  private refill(): boolean {
    const { sorter, ready, rises, target } = this;
    if (this.nextRise < rises.length) {
      this.watermark = rises[this.nextRise++]!.watermark;
      this.levelEnd = rises[this.nextRise]?.index ?? ready.count;
      return true;
    }
    this.nextReady = this.levelEnd = ready.count = 0;
    if (this.nextRise > 0) rises.length = this.nextRise = 0;
    const position = sorter?.nextPosition(target) ?? Infinity;
    const isDue = position <= target && position < Infinity;
    this.watermark = isDue ? position - 1 : target;
    if (!isDue || this.stepLeft <= 0 || this.store.needsSweep) return false;
    sorter!.takeSome(target, ready);
    this.stepLeft -= this.levelEnd = ready.count;
    return true;
  }

  /** Before a record is added to `ready`. */
  private noteRise(): void {
    const { rises, target: watermark } = this;
    if (rises.at(-1)?.watermark !== watermark) rises.push({ index: this.ready.count, watermark });
  }

  private hasDueRecord(): boolean {
    return this.sorter !== undefined && this.sorter.size > 0 &&
      this.sorter.nextPosition(this.target) <= this.target;
  }

  private advance(): number {
    return this.target = Math.max(this.target, operatorWatermark(this.trackers));
  }
}
