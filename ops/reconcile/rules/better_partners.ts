// Notices when the rule `first` has made a pair that `best` would not: two records that suit each other better
// than either suits what it got.
//
// A closer record that is already waiting is always noticed. One that comes later is noticed only if the pair
// was remembered, and a fixed number of results are, so that a long run of clean input costs next to nothing.

import { keyJson } from "../../../lib/record/key.ts";
import { LEFT, type Records } from "../../../lib/state/backend.ts";
import type { BetterPartner } from "../../shared/notices.ts";
import { type PairingOptions, UNBOUNDED } from "./pairing.ts";

/** What a record got: the distance to a partner, and whether that agrees. */
interface Outcome {
  agrees: boolean;
  distance: number;
}

interface Pair<T> extends Outcome {
  left: T;
  right: T;
}

const NO_PARTNER: Outcome = { agrees: false, distance: Infinity };
const MOST_MATCHES_EXAMINED = 4096;
const MOST_DIFFERENCES_EXAMINED = 16_384;
const MOST_PAIRS_PER_KEY = 16;
const MOST_COMPARISONS = 131_072;

export class BetterPartners<T> {
  private matchesLeft = MOST_MATCHES_EXAMINED;
  /** Matches in the outer half of the bounds are the likeliest to be wrong, so they have a budget of their own. */
  private farMatchesLeft = MOST_MATCHES_EXAMINED;
  private readonly far: number;
  private differencesLeft = MOST_DIFFERENCES_EXAMINED;
  private hasReported = false;
  private comparisonsLeft = MOST_COMPARISONS;
  /** Copies of the latest pairs, by their key's hash. Most keys never come again, so nothing of them is read yet. */
  private readonly paired = new Map<number | string, Pair<T>[]>();
  private readonly records: Records<T>;

  constructor(
    private readonly options: PairingOptions<T>,
    private readonly keyPartsOf: (record: T) => string[],
    private readonly report: (found: BetterPartner) => void,
  ) {
    const { lower, upper } = options.pass.bounds ?? UNBOUNDED;
    this.records = options.store.records;
    this.far = Math.max(-lower, upper) / 2;
  }

  /** `passedOver` is the next record of the key that waits, if any does. */
  notePair(left: T, right: T, agrees: boolean, passedOver: T | undefined): void {
    if (passedOver !== undefined && !this.hasReported) this.examineWaiting(left, right, agrees, passedOver);
    if (agrees ? this.spendOnMatch(left, right) : this.differencesLeft-- > 0) {
      this.examinePair(left, right, agrees);
    }
  }

  noteUnmatched(record: T): void {
    if (this.differencesLeft <= 0 || this.paired.size === 0 || !this.records.hasKey(record)) return;
    this.differencesLeft--;
    const earlier = this.paired.get(this.records.keyHash(record));
    if (earlier !== undefined) this.compareWith(earlier, record, NO_PARTNER);
  }

  private spendOnMatch(left: T, right: T): boolean {
    const distance = this.distanceOf(left, right);
    // At no distance nothing suits these two better, though one of them might have suited an earlier record.
    if (distance === 0 && this.paired.size === 0) return false;
    if (distance > this.far ? this.farMatchesLeft === 0 : this.matchesLeft === 0) return false;
    if (distance > this.far) this.farMatchesLeft--;
    else this.matchesLeft--;
    return true;
  }

  private examineWaiting(left: T, right: T, agrees: boolean, passedOver: T): void {
    const { records, options: { comparer } } = this;
    const isLeft = records.input(passedOver) === LEFT;
    const [newLeft, newRight] = isLeft ? [passedOver, right] : [left, passedOver];
    const isCloser = this.distanceOf(newLeft, newRight) < this.distanceOf(left, right);
    if ((agrees && !isCloser) || !this.isInBounds(this.timeOf(newLeft), this.timeOf(newRight))) return;
    if (comparer?.differences(newLeft, newRight) !== undefined) return;
    this.found(passedOver, isLeft ? right : left, isLeft ? left : right, agrees ? "closer" : "agrees");
  }

  private examinePair(left: T, right: T, agrees: boolean): void {
    const { copies } = this.options.store;
    const distance = this.distanceOf(left, right);
    const hash = this.records.keyHash(left);
    const earlier = this.paired.get(hash);
    if (earlier !== undefined) {
      for (const record of [left, right]) this.compareWith(earlier, record, { agrees, distance });
    }
    if (this.hasReported || (agrees && distance === 0)) return;
    const leftCopy = copies.lasting(left);
    const rightCopy = copies.lasting(right);
    if (leftCopy === undefined || rightCopy === undefined) return;
    const pair = { agrees, distance, left: leftCopy, right: rightCopy };
    if (earlier === undefined) this.paired.set(hash, [pair]);
    else if (earlier.push(pair) > MOST_PAIRS_PER_KEY) earlier.shift();
  }

  private compareWith(earlier: readonly Pair<T>[], record: T, ours: Outcome): void {
    const { records, options: { comparer } } = this;
    const isLeft = records.input(record) === LEFT;
    for (const theirs of earlier) {
      const [left, right] = isLeft ? [record, theirs.right] : [theirs.left, record];
      const distance = this.distanceOf(left, right);
      // On a tie the earlier partner has the first claim.
      const wouldSuit = (agrees: boolean): boolean =>
        !isBetter(ours, { agrees, distance }) && isBetter({ agrees, distance }, theirs);
      if (!wouldSuit(true) || !this.isInBounds(this.timeOf(left), this.timeOf(right))) continue;
      if (records.keyId(left) !== records.keyId(right) || this.comparisonsLeft-- <= 0) continue;
      const agrees = comparer?.differences(left, right) === undefined;
      if (!wouldSuit(agrees)) continue;
      const reason = agrees && !theirs.agrees ? "agrees" : "closer";
      return this.found(record, isLeft ? right : left, isLeft ? theirs.left : theirs.right, reason);
    }
  }

  /** `record` was paired with `partner`. */
  private found(better: T, record: T, partner: T, reason: BetterPartner["reason"]): void {
    const { records } = this;
    if (this.hasReported) return;
    this.hasReported = true;
    this.matchesLeft = this.farMatchesLeft = this.differencesLeft = 0;
    this.paired.clear();
    this.report({
      kind: "better partner",
      key: keyJson(this.keyPartsOf(better)),
      input: records.input(record),
      record: records.ordinal(record),
      partner: records.ordinal(partner),
      better: records.ordinal(better),
      reason,
    });
  }

  private isInBounds(leftTime: number, rightTime: number): boolean {
    return this.options.reaches[LEFT].includes(leftTime, rightTime);
  }

  private distanceOf(left: T, right: T): number {
    return Math.abs(this.timeOf(left) - this.timeOf(right));
  }

  private timeOf(record: T): number {
    return this.options.timed ? this.records.ts(record) : 0;
  }
}

function isBetter(ours: Outcome, theirs: Outcome): boolean {
  return ours.agrees === theirs.agrees ? ours.distance < theirs.distance : ours.agrees;
}
