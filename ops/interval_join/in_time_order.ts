// The interval join on records that come in time order. Each side's waiting records are then sorted by time,
// and those that are too old for a new record have expired, so its partners are the first of its key.

import { type Buffer, LEFT, type Records, type StateBackend } from "../../lib/state/backend.ts";
import { type Admission, DROP_LATE } from "../../lib/time/admission.ts";
import type { Wanted } from "../shared/how.ts";
import { type Side, Sides } from "../shared/interval_sides.ts";
import type { NearMisses } from "../shared/near_misses.ts";
import { type Feed, type Operator, Pacing, type PairSink } from "../shared/operator.ts";
import type { Reaches } from "../shared/reach.ts";

export class JoinInTimeOrder<T> implements Operator<T> {
  readonly order = "time";
  readonly admission: Admission = DROP_LATE;
  /** Where no pairs are written, a record that finds partners counts as one. */
  state: { pairs: number } = { pairs: 0 };
  private readonly records: Records<T>;
  private readonly sides: Sides<T>;
  private readonly pacing: Pacing;
  /** Within a step: the record in hand, and the next of its partners once it has had one. */
  private record: T | undefined = undefined;
  private partner: T | undefined = undefined;

  constructor(
    reaches: Reaches,
    private readonly wanted: Wanted,
    store: Pick<StateBackend<T>, "records" | "buffer">,
    private readonly sink: PairSink<T>,
    private readonly nearMisses: NearMisses<T> | undefined,
  ) {
    this.records = store.records;
    this.sides = new Sides(store, reaches);
    this.pacing = new Pacing(sink);
  }

  inHand(): (T | undefined)[] {
    return [this.record, this.partner];
  }

  *step(feed: Pick<Feed<T>, "next" | "watermark">): Iterable<void> {
    while (this.runUntilPause(feed)) yield;
  }

  /** Says whether it has paused. V8 makes much better code of a plain method than of a generator. */
  private runUntilPause(feed: Pick<Feed<T>, "next" | "watermark">): boolean {
    const { pacing, sides } = this;
    for (;;) {
      const record = this.record ??= feed.next();
      if (this.partner === undefined) {
        while (sides.due <= feed.watermark && this.expireOne(feed)) if (pacing.isDue()) return true;
        if (record === undefined) return false;
      }
      if (this.meet(record!)) this.record = undefined;
      if (pacing.isDue()) return true;
    }
  }

  /** Pairs the record with its next partner, and says whether it is done with. */
  private meet(record: T): boolean {
    const { records, wanted, sides } = this;
    const isLeft = records.input(record) === LEFT;
    const ours = isLeft ? sides.left : sides.right;
    const { waiting } = isLeft ? sides.right : sides.left;
    const ts = records.ts(record);
    // Partners that lie wholly after the record have not come yet.
    const mayHavePartners = ours.reach.earliest(ts) <= ts && waiting.size > 0 && records.hasKey(record);
    let partner = this.partner ?? (mayHavePartners ? waiting.firstOfKey(record) : undefined);
    this.partner = undefined;
    if (partner !== undefined && records.ts(partner) <= ours.reach.latest(ts)) {
      records.markMatched(record);
      this.state.pairs++;
      if (!wanted.pairs) partner = this.dropAllButLast(waiting, partner, ours.reach.latest(ts));
      this.partner = waiting.nextOfKey(partner);
      if (!this.servesPartners(!isLeft)) waiting.remove(partner);
      else if (!records.isMatched(partner)) waiting.markMatched(partner);
      if (wanted.pairs) this.sink.pair(ts, isLeft ? record : partner, isLeft ? partner : record);
      if (this.partner !== undefined) return false;
    }
    if (this.mustWait(record, ours)) sides.wait(ours, record);
    else if (!records.isMatched(record)) this.nearMisses?.note(record);
    return true;
  }

  /**
   * Of a key's records up to `latest`, which have all been matched now, the last serves every record to come that
   * the others would. Dropping those keeps a hot key from being walked again and again.
   */
  private dropAllButLast(waiting: Buffer<T>, first: T, latest: number): T {
    for (let last = first;;) {
      const next = waiting.nextOfKey(last);
      if (next === undefined || this.records.ts(next) > latest) return last;
      waiting.remove(last);
      last = next;
    }
  }

  /** Whether a side's records can decide any result besides their own. */
  private servesPartners(isLeft: boolean): boolean {
    const { wanted } = this;
    return wanted.pairs || (isLeft ? wanted.right : wanted.left);
  }

  private mustWait(record: T, ours: Side<T>): boolean {
    if (this.isWantedAlone(record)) return true;
    if (!this.servesPartners(ours === this.sides.left)) return false;
    // At one time left records come first, so a right record has already met those of its own time.
    const ts = this.records.ts(record);
    return this.records.hasKey(record) && ours.reach.latest(ts) >= (ours === this.sides.left ? ts : ts + 1);
  }

  private isWantedAlone(record: T): boolean {
    const { records, wanted } = this;
    if (!wanted.left && !wanted.right) return false;
    return !records.isMatched(record) && (records.input(record) === LEFT ? wanted.left : wanted.right);
  }

  private expireOne(feed: { watermark: number }): boolean {
    const { sides } = this;
    const record = sides.takeExpired(feed);
    if (record === undefined) return false;
    if (!this.records.isMatched(record)) this.nearMisses?.note(record);
    if (this.isWantedAlone(record)) {
      if (this.records.input(record) === LEFT) this.sink.pair(sides.left.deadline(record), record, undefined);
      else this.sink.pair(sides.right.deadline(record), undefined, record);
    }
    return true;
  }
}
