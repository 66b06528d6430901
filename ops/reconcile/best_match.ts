// The rule `best`: of all pairs of one key within the bounds, those that agree are taken first, then the closer
// in time, then those of the earlier left and the earlier right record.
//
// Records first queue in `ahead`. They leave it in time order, as under `first`, each to pair with a waiting
// record or to wait itself. The head of the queue stays until it is certain which; meanwhile the records behind
// it show its rivals. Where there are none, which is usual, nothing more is needed; contests.ts settles the rest.

import { type Buffer, LEFT, type StateBackend } from "../../lib/state/backend.ts";
import type { Side } from "../shared/interval_sides.ts";
import type { Feed } from "../shared/operator.ts";
import { EXACT } from "./compared_values.ts";
import { canBeOutbid, Contests, UNDECIDED } from "./contests.ts";
import { Pairing, type PairingOptions, type ReconcileSink } from "./pairing.ts";

export class BestMatch<T> extends Pairing<T> {
  private readonly ahead: Buffer<T>;
  private readonly contests: Contests<T>;
  private readonly keyed: boolean;
  private readonly timed: boolean;
  /**
   * Without a key only records that agree are pairs. Without bounds the others are left to the end of input,
   * since until then a record that agrees may still come.
   */
  private readonly mustAgree: boolean;
  private readonly pairsLeftovers: boolean;
  /** No record of this time or before is still to pair or wait. */
  private readonly done = { watermark: -Infinity };

  constructor(
    options: PairingOptions<T> & { keyed: boolean },
    store: StateBackend<T>,
    sink: ReconcileSink<T>,
  ) {
    super(options, store, sink);
    const { bounds, keyed, timed, comparer } = options;
    this.ahead = store.buffer("ahead");
    this.keyed = keyed;
    this.timed = timed;
    this.mustAgree = !keyed || bounds === undefined;
    this.pairsLeftovers = keyed && bounds === undefined;
    const rules = { reaches: options.reaches, timed, comparer, tolerance: comparer?.tolerance ?? EXACT };
    this.contests = new Contests(rules, store, this.sides, this.ahead);
  }

  watermarkHold(): number {
    const head = this.ahead.oldest();
    return head === undefined ? Infinity : this.records.ts(head) - 1;
  }

  *step(feed: Feed<T>): Iterable<void> {
    const { ahead, contests, sides, done, pacing } = this;
    contests.beginStep();
    for (let record = feed.next(); record !== undefined; record = feed.next()) {
      contests.arrive(record);
      ahead.add(record);
    }
    for (;;) {
      const head = ahead.oldest();
      done.watermark = head === undefined ? feed.watermark : this.records.ts(head) - 1;
      while (sides.due <= done.watermark && this.expireOne()) if (pacing.isDue()) yield;
      if (head === undefined || !this.pairOrWait(head, feed.watermark)) return;
      if (pacing.isDue()) yield;
    }
  }

  /** Says whether it was certain which. */
  private pairOrWait(record: T, watermark: number): boolean {
    const { records, sides, contests } = this;
    const isLeft = records.input(record) === LEFT;
    const ours = isLeft ? sides.left : sides.right;
    const theirs = isLeft ? sides.right : sides.left;
    const canPair = !this.keyed || records.hasKey(record);
    const earliest = canPair ? this.earliestPartner(record, ours, theirs) : undefined;
    if (earliest === undefined) return this.wait(ours, record);

    // With one possible partner and no rival near, nothing is allocated.
    if (!contests.includes(record) && theirs.waiting.nextOfKey(earliest) === undefined) {
      const differs = this.comparer?.differences(isLeft ? record : earliest, isLeft ? earliest : record);
      if (differs !== undefined && this.mustAgree) return this.wait(ours, record);
      const rival = this.ahead.nextOfKey(record);
      // Up to its first rival, a key is as quiet as if the watermark stood there.
      const quietUntil = rival === undefined ? watermark : records.ts(rival) - 1;
      const distance = differs === undefined ? this.distanceBetween(earliest, record) : Infinity;
      const isCertain = !canBeOutbid(ours, records.ts(record), distance, quietUntil) &&
        !canBeOutbid(theirs, records.ts(earliest), distance, quietUntil);
      if (isCertain) return this.pair(record, earliest, theirs, differs);
      if (rival === undefined) return false;
    }

    const partner = contests.takeWaitingPartner(record, this.mustAgree, watermark);
    if (partner === UNDECIDED) return false;
    if (partner === undefined) return this.wait(ours, record);
    const differs = this.comparer?.differences(isLeft ? record : partner, isLeft ? partner : record);
    return this.pair(record, partner, theirs, differs);
  }

  private distanceBetween(earlier: T, later: T): number {
    return this.timed ? this.records.ts(later) - this.records.ts(earlier) : 0;
  }

  private wait(side: Side<T>, record: T): true {
    this.ahead.remove(record);
    this.sides.wait(side, record);
    this.contests.noteWaiting(record);
    return true;
  }

  private pair(record: T, partner: T, theirs: Side<T>, differs: string[] | undefined): true {
    this.ahead.remove(record);
    theirs.waiting.remove(partner);
    if (theirs === this.sides.right) this.writePair(this.records.ts(record), record, partner, differs);
    else this.writePair(this.records.ts(record), partner, record, differs);
    return true;
  }

  private expireOne(): boolean {
    if (this.pairsLeftovers && this.pairLeftover()) return true;
    const record = this.sides.takeExpired(this.done);
    if (record === undefined) return false;
    this.contests.forget(record);
    this.writeAlone(record);
    return true;
  }

  /** At the end of input, pairs the oldest left record with one that disagrees, and says whether it could. */
  private pairLeftover(): boolean {
    const { contests, sides: { left: { waiting: lefts }, right: { waiting: rights } } } = this;
    const left = this.done.watermark === Infinity ? lefts.oldest() : undefined;
    let right = left !== undefined && this.records.hasKey(left) ? rights.firstOfKey(left) : undefined;
    if (left === undefined || right === undefined) return false;
    if (
      contests.includes(left) || lefts.nextOfKey(left) !== undefined || rights.nextOfKey(right) !== undefined
    ) {
      right = contests.takeLeftoverPartner(left);
      if (right === undefined) return false;
    }
    lefts.remove(left);
    rights.remove(right);
    this.writePair(Infinity, left, right, this.comparer?.differences(left, right));
    return true;
  }
}
