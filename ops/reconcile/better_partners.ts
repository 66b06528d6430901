// Notices when the rule `first` has made a pair that `best` would not: two records that suit each other better
// than either suits what it got.
//
// A closer record that is already waiting is always noticed. One that comes later is noticed only if the pair
// was remembered, and a fixed number of results are, so that a long run of clean input costs next to nothing.

import { keyJson } from "../../lib/record/key.ts";
import { LEFT, type Records } from "../../lib/state/backend.ts";
import type { BetterPartner } from "../shared/notices.ts";
import { agree, type ComparedValues, EXACT, NO_VALUES } from "./compared_values.ts";
import { type PairingOptions, UNBOUNDED } from "./pairing.ts";

/** What a record got: the distance to a partner, and whether that agrees. */
interface Outcome {
  agrees: boolean;
  distance: number;
}

interface Remembered extends Outcome {
  input: number;
  ordinal: number;
  partner: number;
  time: number;
  values: ComparedValues;
}

const NO_PARTNER: Outcome = { agrees: false, distance: Infinity };
const MOST_MATCHES_EXAMINED = 4096;
const MOST_DIFFERENCES_EXAMINED = 16_384;
const MOST_REMEMBERED_PER_KEY = 32;

export class BetterPartners<T> {
  private matchesLeft = MOST_MATCHES_EXAMINED;
  /** Matches in the outer half of the bounds are the likeliest to be wrong, so they have a budget of their own. */
  private farMatchesLeft = MOST_MATCHES_EXAMINED;
  private readonly far: number;
  private differencesLeft = MOST_DIFFERENCES_EXAMINED;
  private hasReported = false;
  /** The records of each key's latest pairs. */
  private readonly paired = new Map<string, Remembered[]>();

  constructor(
    private readonly records: Records<T>,
    private readonly options: PairingOptions<T>,
    private readonly keyPartsOf: (record: T) => string[],
    private readonly report: (found: BetterPartner) => void,
  ) {
    const { lower, upper } = options.bounds ?? UNBOUNDED;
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
    const earlier = this.paired.get(this.records.keyId(record));
    if (earlier !== undefined) {
      this.compareWith(earlier, record, this.remember(record, undefined, NO_PARTNER));
    }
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
    const record = this.remember(isLeft ? right : left, isLeft ? left : right, { agrees, distance: NaN });
    this.found(passedOver, record, agrees ? "closer" : "agrees");
  }

  private examinePair(left: T, right: T, agrees: boolean): void {
    const outcome = { agrees, distance: this.distanceOf(left, right) };
    const id = this.records.keyId(left);
    const earlier = this.paired.get(id) ?? [];
    const pair = [this.remember(left, right, outcome), this.remember(right, left, outcome)];
    this.compareWith(earlier, left, pair[0]!);
    this.compareWith(earlier, right, pair[1]!);
    if (this.hasReported || (agrees && outcome.distance === 0)) return;
    this.paired.set(id, [...earlier.slice(2 - MOST_REMEMBERED_PER_KEY), ...pair]);
  }

  private compareWith(earlier: readonly Remembered[], record: T, ours: Remembered): void {
    for (const theirs of earlier) {
      if (theirs.input === ours.input) continue;
      const [left, right] = ours.input === LEFT ? [ours, theirs] : [theirs, ours];
      if (!this.isInBounds(left.time, right.time)) continue;
      const together = {
        agrees: agree(left.values, right.values, this.options.comparer?.tolerance ?? EXACT),
        distance: Math.abs(left.time - right.time),
      };
      // On a tie the earlier partner has the first claim.
      if (isBetter(ours, together) || !isBetter(together, theirs)) continue;
      return this.found(record, theirs, together.agrees && !theirs.agrees ? "agrees" : "closer");
    }
  }

  private found(better: T, { input, ordinal, partner }: Remembered, reason: BetterPartner["reason"]): void {
    if (this.hasReported) return;
    this.hasReported = true;
    this.matchesLeft = this.farMatchesLeft = this.differencesLeft = 0;
    this.paired.clear();
    const key = keyJson(this.keyPartsOf(better));
    this.report({
      kind: "better partner",
      key,
      input,
      record: ordinal,
      partner,
      better: this.records.ordinal(better),
      reason,
    });
  }

  private remember(record: T, partner: T | undefined, { agrees, distance }: Outcome): Remembered {
    const { records } = this;
    return {
      input: records.input(record),
      ordinal: records.ordinal(record),
      partner: partner === undefined ? NaN : records.ordinal(partner),
      time: this.timeOf(record),
      values: this.options.comparer?.valuesOf(record) ?? NO_VALUES,
      agrees,
      distance,
    };
  }

  private isInBounds(leftTime: number, rightTime: number): boolean {
    const { lower, upper } = this.options.bounds ?? UNBOUNDED;
    return rightTime - leftTime >= lower && rightTime - leftTime <= upper;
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
