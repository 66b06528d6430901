// The rule `best`: all pairs of one key within the bounds are ranked, and taken in that order. Those that agree go
// first, and of those the ones whose texts are more alike. Then come the closer in time, the closer in their first
// amount, and those of the earlier left and the earlier right record.
//
// Where a record has no rivals, which is usual, nothing more is needed; contests.ts settles the rest.

import type { Side } from "../../shared/interval_sides.ts";
import { Competing } from "./competing.ts";
import { canBeOutbid, Contests, UNDECIDED } from "./contests.ts";
import type { PassFeed } from "./pairing.ts";
import type { RivalOptions } from "./rivals.ts";

/**
 * Without times, any later line may tie with a record. A pair of a live input does not wait for those, and one of a
 * file waits for this many.
 */
const LINES_SEARCHED_FOR_TIES = 16_384;
const MOST_WAITING_WALKED = 16;

export class BestMatch<T> extends Competing<T> {
  private readonly contests: Contests<T>;
  private readonly timed: boolean;
  /**
   * Without a key only records that agree are pairs. Without bounds the others are left to the end of input,
   * since until then a record that agrees may still come.
   */
  private readonly mustAgree: boolean;
  private readonly pairsLeftovers: boolean;
  /** Whether, of the records that agree, the nearest is the best. */
  private readonly ranksByTime: boolean;
  private linesAwaited = 0;

  constructor(
    options: RivalOptions<T>,
    private readonly wantsGuesses: () => boolean,
    private readonly isLive: () => boolean,
  ) {
    super(options);
    const { timed, pass: { bounds } } = options;
    this.timed = timed;
    this.mustAgree = !this.keyed || bounds === undefined;
    this.pairsLeftovers = this.keyed && bounds === undefined;
    this.ranksByTime = options.texts === undefined;
    this.contests = new Contests(options, this.rivals);
    this.state = this.contests.guessed;
  }

  restore(guessed: Set<number>): void {
    this.state = this.contests.guessed = guessed;
  }

  override step(feed: PassFeed<T>): Iterable<void> {
    if (!this.keyed) this.bucketRestored();
    const findsTies = this.contests.findsTies = this.wantsGuesses();
    this.linesAwaited = findsTies && !this.timed && !this.isLive() ? LINES_SEARCHED_FOR_TIES : 0;
    return super.step(feed);
  }

  protected decide(head: T, watermark: number): boolean {
    const { records, contests } = this;
    if (this.linesAwaited > 0 && watermark < records.ts(head) + this.linesAwaited) return false;
    const ours = this.sideOf(head);
    const theirs = this.otherSideOf(head);
    const earliest = records.hasKey(head) ? this.earliestPartner(head, ours, theirs) : undefined;
    if (earliest === undefined) return this.wait(head);

    // Where no rival is near, nothing is allocated.
    const nearest = this.rivals.includes(head) ? undefined : this.nearestWaiting(head, earliest);
    if (nearest !== undefined) {
      const isOnly = nearest === earliest && theirs.waiting.nextOfKey(earliest) === undefined;
      const differs = this.differencesOfPair(head, nearest);
      if (isOnly && differs !== undefined && this.mustAgree) return this.wait(head);
      const next = this.ahead.nextOfKey(head);
      const isBest = isOnly ||
        (differs === undefined && this.ranksByTime &&
          (this.timed || !this.comparer?.areApart(head, nearest)));
      if (isBest && this.isCertain(head, nearest, differs === undefined, next, watermark)) {
        return this.pair(head, nearest, differs, contests.takeGuess(head, nearest));
      }
      if (isOnly && next === undefined) return false;
      if (next !== undefined && this.prefers(head, next, nearest, watermark)) return this.wait(head);
    }

    const partner = contests.takeWaitingPartner(head, this.mustAgree, watermark);
    if (partner === UNDECIDED) return false;
    if (partner === undefined) return this.wait(head);
    return this.pair(head, partner, this.differencesOfPair(head, partner), contests.takeGuess(head, partner));
  }

  /** The waiting record that is nearest to the head, if it takes few steps to find, and no other is as near. */
  private nearestWaiting(head: T, earliest: T): T | undefined {
    const { records } = this;
    const { waiting } = this.otherSideOf(head);
    // Without times all are equally near, and the first wins.
    if (!this.timed) {
      return this.contests.findsTies && waiting.nextOfKey(earliest) !== undefined ? undefined : earliest;
    }
    const latest = this.sideOf(head).reach.latest(records.ts(head));
    let [nearest, isTied] = [earliest, false];
    for (let steps = 0; steps < MOST_WAITING_WALKED; steps++) {
      const next = waiting.nextOfKey(nearest);
      if (next === undefined || records.ts(next) > latest) return isTied ? undefined : nearest;
      isTied = records.ts(next) === records.ts(nearest);
      nearest = next;
    }
  }

  /** Whether the head is sure to be paired with the next record of its key, and not with the nearest that waits. */
  private prefers(head: T, next: T, nearest: T, watermark: number): boolean {
    const { records } = this;
    const ts = records.ts(head);
    if (!this.timed || !this.ranksByTime || records.input(next) === records.input(head)) return false;
    const isNearer = records.ts(next) - ts < ts - records.ts(nearest);
    if (!isNearer || !this.sideOf(head).reach.includes(ts, records.ts(next))) return false;
    // A waiting record of the head's own side and time would go before it.
    const own = this.sideOf(head).waiting.firstOfKey(head);
    const last = own === undefined ? undefined : this.nearestWaiting(next, own);
    if (own !== undefined && (last === undefined || records.ts(last) === ts)) return false;
    return this.differencesOfPair(head, next) === undefined &&
      this.isCertain(next, head, true, this.ahead.nextOfKey(next), watermark);
  }

  /** For two records that are each other's best choice so far, of which `head` is the later. `rival` is the next of their key. */
  private isCertain(head: T, partner: T, agrees: boolean, rival: T | undefined, watermark: number): boolean {
    const { records, contests, timed } = this;
    if (!timed && rival !== undefined && contests.findsTies) return false;
    // Up to its first rival, a key is as quiet as if the watermark stood there.
    const quietUntil = rival === undefined ? watermark : records.ts(rival) - 1;
    const distance = timed ? records.ts(head) - records.ts(partner) : 0;
    const contested = contests.contestedDistance(
      agrees,
      distance,
      agrees && this.comparer?.areApart(head, partner) === true,
    );
    const isSafe = (side: Side<T>, record: T): boolean =>
      !canBeOutbid(side.reach, records.ts(record), contested, quietUntil);
    return isSafe(this.sideOf(head), head) && isSafe(this.sideOf(partner), partner);
  }

  protected override expireOne(): boolean {
    return (this.pairsLeftovers && this.done.watermark === Infinity && this.pairLeftover()) ||
      super.expireOne();
  }

  protected override forget(record: T): void {
    super.forget(record);
    this.contests.takeGuess(record, record);
  }

  /** At the end of input, pairs the oldest left record with one that disagrees, and says whether it could. */
  private pairLeftover(): boolean {
    const { contests, sides: { left: { waiting: lefts }, right: { waiting: rights } } } = this;
    const left = lefts.oldest();
    let right = left !== undefined && this.records.hasKey(left) ? rights.firstOfKey(left) : undefined;
    if (left === undefined || right === undefined) return false;
    if (
      this.rivals.includes(left) || lefts.nextOfKey(left) !== undefined ||
      rights.nextOfKey(right) !== undefined
    ) {
      right = contests.takeLeftoverPartner(left);
      if (right === undefined) return false;
    }
    lefts.remove(left);
    rights.remove(right);
    this.sink.pair(
      Infinity,
      left,
      right,
      this.differencesOfPair(left, right),
      contests.takeGuess(left, right),
    );
    return true;
  }

  /** A checkpoint of format 2 has its records without their buckets. */
  private bucketRestored(): void {
    for (const buffer of this.buffers) {
      for (let record; (record = buffer.oldest()) !== undefined && !this.records.hasKey(record);) {
        buffer.remove(record);
        buffer.add(this.bucketed(record));
      }
    }
  }
}
