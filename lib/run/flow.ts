// The path that the command line and the library share: records are judged against their input's clock,
// put in order, and fed to the operator.

import type { Feed, Operator } from "../../ops/operator.ts";
import type { Item } from "../state/item.ts";
import type { Sorter } from "../state/sorter.ts";
import type { Store } from "../state/store.ts";
import { type Clock, operatorWatermark } from "../time/clock.ts";

/** A step is kept short, because memory is checked and checkpoints are taken between steps. */
const RECORDS_PER_STEP = 8192;

export class Flow<T extends Item> implements Feed<T> {
  watermark = -Infinity;
  position = NaN;
  /** The operator's watermark, which the feed's catches up with as records are given out. */
  target = -Infinity;
  /** Absent in arrival order, where records only pass through `arrived`. */
  readonly sorter: Sorter<T> | undefined;
  private arrived: { item: T; position: number; watermark: number }[] = [];
  private nextArrived = 0;
  private stepLeft = 0;

  constructor(readonly operator: Operator<T>, readonly clocks: readonly Clock[], store: Store<T>) {
    const { order } = operator;
    this.sorter = order === "arrival" ? undefined : store.sorter("order", order === "time, right first");
  }

  /** What a record of this input is judged against. The operator's is further only after idleness. */
  watermarkFor(clock: Clock): number {
    return Math.max(clock.watermark, this.target);
  }

  /** Takes a record in, and says whether it was late. `line` is only for reports. */
  admit(item: T, line: number): boolean {
    const { admission } = this.operator;
    const clock = this.clocks[item.input]!;
    const { ts } = item;
    const watermark = this.watermarkFor(clock);
    const position = admission.position(ts, watermark);
    if (!Number.isNaN(position)) {
      if (this.sorter !== undefined) this.sorter.add(item, position);
      else this.arrived.push({ item, position, watermark: Number.isNaN(ts) ? this.target : this.advance() });
    }
    clock.observe(ts, line);
    return admission.isLate(ts, watermark);
  }

  /** Whether records in arrival order have been admitted and not yet handled. */
  get hasArrivals(): boolean {
    return this.arrived.length > 0;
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
    return this.watermark === Infinity ? Infinity : this.watermark - (this.operator.lag ?? 0);
  }

  get horizon(): number {
    return Math.max(...this.clocks.map((clock) => Math.max(clock.maxTime, clock.watermark)));
  }

  next(): T | undefined {
    const { sorter } = this;
    if (sorter === undefined) return this.nextArrival();
    const position = sorter.nextPosition();
    if (position > this.target || position === Infinity) {
      this.watermark = this.target;
      return undefined;
    }
    this.watermark = position - 1;
    if (this.stepLeft-- === 0) return undefined;
    this.position = position;
    return sorter.take();
  }

  private nextArrival(): T | undefined {
    if (this.nextArrived === this.arrived.length) {
      this.arrived = [];
      this.nextArrived = 0;
      this.watermark = this.target;
      return undefined;
    }
    const { item, position, watermark } = this.arrived[this.nextArrived++]!;
    this.position = position;
    this.watermark = watermark;
    return item;
  }

  private hasDueRecord(): boolean {
    return this.sorter !== undefined && this.sorter.size > 0 && this.sorter.nextPosition() <= this.target;
  }

  private advance(): number {
    return this.target = Math.max(this.target, operatorWatermark(this.clocks));
  }
}
