// The interval join on records as they come.
//
// Pairs are written at once. Records wait by key and by slice of time, and a slice is as long as the bounds, so a
// record's partners lie in two slices, however many records its key has. Unmatched records have to wait for the
// watermark anyway, so they are sorted and found by a join in time order.

import {
  type Buffer,
  LEFT,
  type Ordering,
  type RecordList,
  RIGHT,
  type StateBackend,
} from "../../lib/state/backend.ts";
import { type Admission, DROP_LATE } from "../../lib/time/admission.ts";
import type { Wanted } from "../shared/how.ts";
import { type Side, Sides } from "../shared/interval_sides.ts";
import type { NearMisses } from "../shared/near_misses.ts";
import { type Feed, type Operator, Pacing, type PairSink } from "../shared/operator.ts";
import type { Reaches } from "../shared/reach.ts";
import { CROWD, Extents } from "./extents.ts";
import { JoinInTimeOrder } from "./in_time_order.ts";

/** Fewer stay in the processor's cache. */
const MANY_RECORDS = 16_384;
const PREFETCHED = 64;

export class JoinInArrivalOrder<T> implements Operator<T> {
  readonly order = "arrival";
  readonly admission: Admission = DROP_LATE;
  state: { pairs: number } = { pairs: 0 };
  /** How many of the next records need no prefetching. */
  private prefetched = 0;
  private readonly pacing: Pacing;
  private readonly sliceLength: number;
  private readonly slices: Sides<T>;
  /** By input. */
  private readonly extents: Extents<T>[];
  /** For each record in a slice, the slice's key at the record's deadline. */
  private readonly expiries: Ordering<T>;
  private readonly unsorted: Ordering<T>;
  private readonly unmatched: JoinInTimeOrder<T>;
  /** The collections of a checkpoint of version 1, which are empty in any other run. */
  private readonly version1: { waiting: Buffer<T>[]; deadlines: Ordering<T> };

  constructor(
    reaches: Reaches,
    private readonly wanted: Wanted,
    private readonly store: StateBackend<T>,
    private readonly sink: PairSink<T>,
    private readonly nearMisses: NearMisses<T> | undefined,
  ) {
    const { records, copies } = store;
    this.pacing = new Pacing(sink);
    this.sliceLength = reaches[LEFT].width + 1;
    this.slices = new Sides({ records, buffer: (side) => store.buffer(`${side} slices`) }, reaches);
    this.extents = [this.slices.left, this.slices.right].map((side) => new Extents(side, records));
    this.expiries = copies.sorter("expiries");
    // A record counts as held once.
    const second = wanted.pairs ? copies : store;
    this.unsorted = second.sorter("unsorted");
    const sorted = { records, buffer: (side: string) => second.buffer(`${side} sorted`) };
    this.unmatched = new JoinInTimeOrder(
      reaches,
      { ...wanted, pairs: false },
      sorted,
      sink,
      wanted.pairs ? undefined : nearMisses,
    );
    this.version1 = {
      waiting: [store.buffer("left"), store.buffer("right")],
      deadlines: copies.sorter("deadlines"),
    };
  }

  *step(feed: Feed<T>): Iterable<void> {
    const { records } = this.store;
    this.adoptVersion1();
    for (let reached = -Infinity;;) {
      const record = feed.next();
      if (feed.watermark > reached) yield* this.catchUp(reached = feed.watermark);
      if (record === undefined) return;
      if (--this.prefetched <= 0 && this.expiries.size >= MANY_RECORDS) feed.lookAhead(this.prefetch);
      if (this.wanted.pairs && records.hasKey(record)) yield* this.writePairs(record);
      this.keep(record);
    }
  }

  /** The keys that are looked up are not the records' own, so the backend cannot foresee them. */
  private readonly prefetch = (list: RecordList<T>, from: number, to: number): void => {
    const { records, copies } = this.store;
    const probes: T[] = [];
    this.prefetched = Math.min(to - from, PREFETCHED);
    for (let at = from; at < from + this.prefetched; at++) {
      const record = list.record(at);
      const ts = records.ts(record);
      const own = this.sliceOf(ts);
      const first = this.sliceOf(this.sideOf(record).reach.earliest(ts));
      probes.push(copies.keyOnly(record, own));
      if (first !== own) probes.push(copies.keyOnly(record, first));
    }
    copies.prefetch(probes);
  };

  /** In the order in which the partners came. */
  private *writePairs(record: T): Iterable<void> {
    const { sink, pacing, store: { records, copies } } = this;
    const isLeft = records.input(record) === LEFT;
    const { reach } = this.sideOf(record);
    const { waiting } = isLeft ? this.slices.right : this.slices.left;
    const ts = records.ts(record);
    const [from, to] = [reach.earliest(ts), reach.latest(ts)];
    const ordinalOf = (next: T | undefined): number => next === undefined ? Infinity : records.ordinal(next);
    const extents = this.extents[isLeft ? RIGHT : LEFT]!;
    const { latest } = extents;
    if (latest < from) return;
    const firstSlice = this.sliceOf(from);
    const lastSlice = this.sliceOf(Math.min(to, latest));
    const firstIn = (slice: number): T | undefined =>
      extents.mayOverlap(record, slice, from, to)
        ? waiting.firstOfKey(copies.keyOnly(record, slice))
        : undefined;
    let earlier = firstIn(firstSlice);
    let later = lastSlice > firstSlice ? firstIn(lastSlice) : undefined;
    const pairsBefore = this.state.pairs;
    let misses = 0;
    while (earlier !== undefined || later !== undefined) {
      const isEarlierNext = ordinalOf(earlier) < ordinalOf(later);
      const partner = isEarlierNext ? earlier! : later!;
      if (isEarlierNext) earlier = waiting.nextOfKey(partner);
      else later = waiting.nextOfKey(partner);
      const partnerTs = records.ts(partner);
      if (partnerTs >= from && partnerTs <= to) {
        this.state.pairs++;
        records.markMatched(record);
        if (!records.isMatched(partner)) waiting.markMatched(partner);
        sink.pair(Math.max(ts, partnerTs), isLeft ? record : partner, isLeft ? partner : record);
      } else misses++;
      if (pacing.isDue()) yield;
    }
    if (misses < CROWD || this.state.pairs > pairsBefore) return;
    for (const slice of new Set([firstSlice, lastSlice])) extents.measure(record, slice, firstIn(slice));
  }

  private keep(record: T): void {
    const { wanted, store: { records, copies } } = this;
    const ts = records.ts(record);
    if (wanted.pairs && records.hasKey(record)) {
      const side = this.sideOf(record);
      const slice = this.sliceOf(ts);
      side.waiting.add(copies.of(record, slice));
      this.extents[records.input(record)]!.include(record, slice);
      this.expiries.add(copies.keyOnly(record, slice), side.deadline(record));
    }
    if (wanted.left || wanted.right) this.unsorted.add(record, ts);
  }

  private *catchUp(watermark: number): Iterable<void> {
    const { expiries, unsorted, unmatched } = this;
    for (const extents of this.extents) extents.forgetExpired(watermark);
    while (hasDue(expiries, watermark)) {
      const slice = expiries.take();
      const side = this.sideOf(slice);
      // A record that stands behind a later one goes with that. Until then it is too old to match.
      for (
        let first;
        (first = side.waiting.firstOfKey(slice)) !== undefined && side.deadline(first) <= watermark;
      ) {
        side.waiting.remove(first);
        if (!this.store.records.isMatched(first)) this.nearMisses?.note(first);
      }
      if (this.pacing.isDue()) yield;
    }
    if (!this.wanted.left && !this.wanted.right) return;
    const sorted = {
      watermark,
      next(): T | undefined {
        const isDue = hasDue(unsorted, watermark);
        this.watermark = isDue ? unsorted.nextPosition(watermark) - 1 : watermark;
        return isDue ? unsorted.take() : undefined;
      },
    };
    yield* unmatched.step(sorted);
    if (!this.wanted.pairs) this.state.pairs += unmatched.state.pairs;
    unmatched.state.pairs = 0;
  }

  private sideOf(record: T): Side<T> {
    return this.store.records.input(record) === LEFT ? this.slices.left : this.slices.right;
  }

  private sliceOf(time: number): number {
    return Math.floor(time / this.sliceLength);
  }

  private adoptVersion1(): void {
    const { waiting, deadlines } = this.version1;
    while (hasDue(deadlines, Infinity)) deadlines.take();
    for (const buffer of waiting) {
      for (let record = buffer.oldest(); record !== undefined; record = buffer.oldest()) {
        buffer.remove(record);
        this.keep(record);
      }
    }
  }
}

function hasDue<T>(ordering: Ordering<T>, watermark: number): boolean {
  return ordering.size > 0 && ordering.nextPosition(watermark) <= watermark;
}
