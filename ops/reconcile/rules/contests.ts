// Settles, for `best`, who gets whom among the records of a key that has more than one on a side.
//
// Two records that are each other's best choice are a pair, whatever happens to the rest. So it follows best
// choices from record to record, each better than the last, until two choose each other: the nearest-neighbour
// chain. A record enters the chain once, so n records need about n searches. Taking out a certain pair changes no other,
// so the chain can be worked out again, and no checkpoint has to save it.

import { LEFT, type Records } from "../../../lib/state/backend.ts";
import type { Reach } from "../../shared/reach.ts";
import type { Candidate, Choice, Scope } from "../search/candidates.ts";
import { compareRanks } from "../search/partner_search.ts";
import type { RivalOptions, Rivals } from "./rivals.ts";

export const UNDECIDED = Symbol("a record that is still to come may decide");

/** A rival that differs is looked for behind this many that do not. */
const MOST_TWINS_PASSED = 8;

/** Whether a record that comes after `watermark` could lie nearer than `distance` to the one at `time`. */
export function canBeOutbid(reach: Reach, time: number, distance: number, watermark: number): boolean {
  const soonest = Math.max(watermark + 1 - time, reach.earliest(time) - time, 0);
  return soonest < distance && time + soonest <= reach.latest(time);
}

export class Contests<T> {
  /** Whether to look for pairs that only their places have decided. */
  findsTies = false;
  /** The held records that were part of such a tie, by `idOf`. Whichever partner they get is a guess. */
  guessed = new Set<number>();
  /** Each has a better choice than the one before. It is left standing while its last is undecided. */
  private readonly chain: Candidate<T>[] = [];
  private readonly records: Records<T>;

  constructor(private readonly options: RivalOptions<T>, private readonly rivals: Rivals<T>) {
    this.records = options.store.records;
  }

  /** A record that is still to come can matter to a pair only if it lies nearer than this to one of the two. */
  contestedDistance(agrees: boolean, distance: number, amountsAreApart: boolean): number {
    const { texts, timed } = this.options;
    if (!agrees || texts !== undefined || (!timed && amountsAreApart)) return Infinity;
    return amountsAreApart || (timed && this.findsTies) ? distance + 1 : distance;
  }

  /** For two records that leave: whether their pair is a guess. */
  takeGuess(record: T, partner: T): boolean {
    const { guessed, records } = this;
    if (guessed.size === 0) return false;
    const found = [record, partner].filter((each) =>
      guessed.delete(idOf(records.input(each), records.ordinal(each)))
    );
    return found.length > 0;
  }

  /** For the head of the queue: its partner, if that is a waiting record. Both are then forgotten. */
  takeWaitingPartner(record: T, mustAgree: boolean, watermark: number): T | undefined | typeof UNDECIDED {
    const candidate = this.rivals.candidateOf(record);
    const { chain } = this;
    while (candidate.partner === undefined) {
      // Whom it gets among later records need not be known yet, and to wait for that would hold results back.
      if (chain.length <= 1 && !this.mayPairWithWaiting(candidate, mustAgree)) {
        chain.length = 0;
        return undefined;
      }
      const progress = this.followChain(
        candidate,
        record,
        mustAgree ? "agreeing" : "agreeing first",
        watermark,
      );
      if (progress === UNDECIDED) return UNDECIDED;
      if (!progress) return undefined;
    }
    return candidate.partner.isWaiting ? this.takePair(candidate, record) : undefined;
  }

  /** The same for a waiting record at the end of input, whose partner need not agree. */
  takeLeftoverPartner(record: T): T | undefined {
    const candidate = this.rivals.candidateOf(record);
    while (candidate.partner === undefined) {
      if (!this.followChain(candidate, record, "agreeing first", Infinity)) return undefined;
    }
    return this.takePair(candidate, record);
  }

  /** Lengthens the chain from `start`, or pairs its last two. False if `start` has no choice left. */
  private followChain(
    start: Candidate<T>,
    record: T,
    scope: Scope,
    watermark: number,
  ): boolean | typeof UNDECIDED {
    const { chain } = this;
    if (chain.length === 0) chain.push(start);
    const last = chain.at(-1)!;
    const choice = last.group.bestFor(last, scope);
    if (choice === undefined) {
      chain.length = 0;
      return false;
    }
    const { partner } = choice;
    if (this.mayChange(last, choice, watermark)) return UNDECIDED;
    if (partner !== chain.at(-2)) {
      chain.push(partner);
      return true;
    }
    const obstacle = this.findsTies ? this.noteTies(last, choice, record, scope, watermark) : undefined;
    if (obstacle === UNDECIDED) return UNDECIDED;
    if (obstacle !== undefined) chain.push(obstacle);
    else {
      chain.length -= 2;
      last.partner = partner;
      partner.partner = last;
      last.isRemoved = partner.isRemoved = true;
    }
    return true;
  }

  /**
   * Notes the records that suit one of a pair as well as its partner does. A rival that has a better choice may not be
   * one in the end, so then it gives that choice, which is to be settled first.
   */
  private noteTies(
    last: Candidate<T>,
    choice: Choice<T>,
    probe: T,
    scope: Scope,
    watermark: number,
  ): Candidate<T> | typeof UNDECIDED | undefined {
    const { partner } = choice;
    const rivals = [
      this.tiedWith(partner, last, choice, probe, scope),
      this.tiedWith(last, partner, choice, probe, scope),
    ].filter((rival) => rival !== undefined);
    for (const rival of rivals) {
      const own = rival.group.bestFor(rival, scope)!;
      if (this.mayChange(rival, own, watermark)) return UNDECIDED;
      if (compareRanks(own, choice) < 0) return own.partner;
    }
    if (rivals.length > 0) {
      for (const { input, ordinal } of [last, ...rivals]) this.guessed.add(idOf(input, ordinal));
    }
    return undefined;
  }

  /** A record that `chooser` could have taken in the place of `chosen`, at the same rank. */
  private tiedWith(
    chosen: Candidate<T>,
    chooser: Candidate<T>,
    rank: Choice<T>,
    probe: T,
    scope: Scope,
  ): Candidate<T> | undefined {
    // The twin of a record whose partner is a guess could have had that partner too.
    const isGuess = this.guessed.has(idOf(chosen.input, chosen.ordinal));
    for (const passed = [chosen]; passed.length <= MOST_TWINS_PASSED;) {
      const next = chooser.group.bestFor(chooser, rank.agrees ? "agreeing" : scope, passed);
      if (next === undefined || compareRanks(next, rank) > 0) return undefined;
      if (isGuess || !this.rivals.areTwins(chosen, next.partner, probe)) return next.partner;
      passed.push(next.partner);
    }
  }

  private mayChange(
    { input, time }: Candidate<T>,
    { agrees, distance, gap }: Choice<T>,
    watermark: number,
  ): boolean {
    return canBeOutbid(
      this.options.reaches[input]!,
      time,
      this.contestedDistance(agrees, distance, gap > 0),
      watermark,
    );
  }

  private mayPairWithWaiting(candidate: Candidate<T>, mustAgree: boolean): boolean {
    // At one time left records come first, so a left one has no waiting partner of its own time.
    const latest = candidate.input === LEFT ? candidate.time - 1 : candidate.time;
    return !this.options.timed || candidate.group.hasChoiceUpTo(candidate, mustAgree, latest);
  }

  private takePair(candidate: Candidate<T>, record: T): T {
    const partner = this.rivals.recordOf(candidate.partner!, record);
    this.rivals.removePair(candidate, candidate.partner!);
    return partner;
  }
}

function idOf(input: number, ordinal: number): number {
  return input === LEFT ? ordinal : -ordinal;
}
