// Interval join: every left and right record of one key with left.ts + lower ≤ right.ts ≤ left.ts + upper.
//
// A pair's time is the later of the two. A record waits until the watermark reaches its deadline; if it has
// had no partner by then it is unmatched, with the deadline as its time. At one time, pairs come before
// unmatched records. A late record takes no part. Arrival order gives the same results, each pair as soon as
// its second record comes.

import { LEFT, type Ordering, type Records, type StateBackend } from "../lib/state/backend.ts";
import { type Admission, DROP_LATE } from "../lib/time/admission.ts";
import type { JoinSinks } from "./join.ts";
import { type Bounds, readBounds } from "./shared/bounds.ts";
import type { Context, InputCount, OperatorInstance, Traits } from "./shared/definition.ts";
import { type How, readHow, WANTED, type Wanted } from "./shared/how.ts";
import { type Side, Sides } from "./shared/interval_sides.ts";
import type { Feed, Operator, PairSink } from "./shared/operator.ts";
import type { Options } from "./shared/options.ts";

export interface IntervalJoinSpec {
  kind: "interval-join";
  bounds: Bounds;
  how: How;
}

export const inputs: InputCount = 2;

export function read(options: Options): IntervalJoinSpec {
  const bounds = readBounds(options);
  if (!bounds) throw options.refusal({ kind: "missing", what: "bounds", options: ["between", "within"] });
  return { kind: "interval-join", bounds, how: readHow(options) };
}

export function traits({ bounds }: IntervalJoinSpec): Traits {
  return { time: "required", needsKey: true, order: "changes timing", reach: bounds };
}

export function create<T>(
  { bounds, how }: IntervalJoinSpec,
  { store, order }: Context<T>,
  sinks: JoinSinks<T>,
): OperatorInstance<T, never> {
  const operator = new IntervalJoin({ bounds, how, order }, store, sinks.pairs(true));
  return { operator, figures: () => operator.state };
}

class IntervalJoin<T> implements Operator<T> {
  readonly order: "time" | "arrival";
  readonly admission: Admission = DROP_LATE;
  state: { pairs: number } = { pairs: 0 };
  private readonly records: Records<T>;
  private readonly sides: Sides<T>;
  private readonly wanted: Wanted;
  /** In arrival order the oldest record need not expire first, so copies wait here by deadline. */
  private readonly deadlines: Ordering<T> | undefined;

  constructor(
    options: { bounds: Bounds; how: How; order: "time" | "arrival" },
    private readonly store: StateBackend<T>,
    private readonly sink: PairSink<T>,
  ) {
    this.order = options.order;
    this.records = store.records;
    this.sides = new Sides(store, options.bounds);
    this.wanted = WANTED[options.how];
    this.deadlines = options.order === "arrival" ? store.copies!.sorter("deadlines") : undefined;
  }

  *step(feed: Feed<T>): Iterable<void> {
    const { sink, records, sides, sides: { left, right } } = this;
    const inTimeOrder = this.deadlines === undefined;
    for (;;) {
      const record = feed.next();
      while (sides.due <= feed.watermark && this.expireOne(feed)) if (sink.full) yield;
      if (record === undefined) return;

      const isLeft = records.input(record) === LEFT;
      const ours = isLeft ? left : right;
      const { waiting } = isLeft ? right : left;
      // In time order, partners that lie wholly after the record have not come yet.
      const mayHavePartners = waiting.size > 0 && records.hasKey(record) && !(inTimeOrder && ours.from > 0);
      let partner = mayHavePartners ? waiting.firstOfKey(record) : undefined;
      for (; partner !== undefined; partner = waiting.nextOfKey(partner)) {
        const distance = records.ts(partner) - records.ts(record);
        if (distance > ours.to && inTimeOrder) break;
        if (distance > ours.to || distance < ours.from) continue;
        records.markMatched(record);
        if (!records.isMatched(partner)) waiting.markMatched(partner);
        this.writePair(isLeft ? record : partner, isLeft ? partner : record);
        if (sink.full) yield;
      }
      if (this.mustWait(record, ours)) {
        sides.wait(ours, record);
        this.deadlines?.add(this.store.copies!.of(record), ours.deadline(record));
      }
    }
  }

  private writePair(left: T, right: T): void {
    this.state.pairs++;
    if (this.wanted.pairs) {
      this.sink.pair(Math.max(this.records.ts(left), this.records.ts(right)), left, right);
    }
  }

  private mustWait(record: T, ours: Side<T>): boolean {
    if (this.isWantedAlone(record)) return true;
    if (!this.records.hasKey(record)) return false;
    if (this.deadlines !== undefined) return true;
    // At one time left records come first, so a right record has already met those of its own time.
    return ours === this.sides.left ? ours.to >= 0 : ours.to > 0;
  }

  private isWantedAlone(record: T): boolean {
    const { records, wanted } = this;
    if (!wanted.left && !wanted.right) return false;
    return !records.isMatched(record) && (records.input(record) === LEFT ? wanted.left : wanted.right);
  }

  private expireOne(feed: Feed<T>): boolean {
    const { sides, deadlines } = this;
    const record = deadlines === undefined
      ? sides.takeExpired(feed)
      : this.takeOutOfOrder(deadlines, feed.watermark);
    if (record === undefined) return false;
    if (this.isWantedAlone(record)) {
      if (this.records.input(record) === LEFT) this.sink.pair(sides.left.deadline(record), record, undefined);
      else this.sink.pair(sides.right.deadline(record), undefined, record);
    }
    return true;
  }

  private takeOutOfOrder(deadlines: Ordering<T>, watermark: number): T | undefined {
    if (deadlines.size === 0 || deadlines.nextPosition(watermark) > watermark) return undefined;
    const { records, sides } = this;
    const copy = deadlines.take();
    const { waiting } = records.input(copy) === LEFT ? sides.left : sides.right;
    let record = waiting.firstOfKey(copy)!;
    while (records.ordinal(record) !== records.ordinal(copy)) record = waiting.nextOfKey(record)!;
    waiting.remove(record);
    return record;
  }
}
