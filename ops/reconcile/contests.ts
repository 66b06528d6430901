// Settles, for `best`, who gets whom among the records of a key that has more than one on a side.
//
// Two records that are each other's best choice are a pair, whatever happens to the rest. So it follows best
// choices from record to record, each better than the last, until two choose each other: the nearest-neighbour
// chain. A record enters the chain once, so n records need about n searches.
//
// Taking out a certain pair changes no other. All that is kept here can therefore be worked out again from the
// records that are still held, and no checkpoint has to save it.

import { type Buffer, LEFT, type Records, type StateBackend } from "../../lib/state/backend.ts";
import type { Reaches } from "../shared/reach.ts";
import type { Side, Sides } from "../shared/interval_sides.ts";
import { Candidate, Candidates } from "./candidates.ts";
import { NO_VALUES, type RecordComparer, type Tolerance } from "./compared_values.ts";

export const UNDECIDED = Symbol("a record that is still to come may decide");

/** While any key is contested every arrival is looked up, so a contest this small is not kept for the next time. */
const MOST_DISBANDED = 4;

export interface ContestRules<T> {
  reaches: Reaches;
  timed: boolean;
  comparer: RecordComparer<T> | undefined;
  tolerance: Tolerance;
}

/**
 * Whether a record that comes after `watermark` could be a better partner for the one at `time` than one that
 * agrees at `distance`. One that does not agree counts as infinitely far. On a tie the earlier keeps its place.
 */
export function canBeOutbid<T>(side: Side<T>, time: number, distance: number, watermark: number): boolean {
  const soonest = Math.max(watermark + 1 - time, side.reach.earliest(time) - time, 0);
  return soonest < distance && time + soonest <= side.reach.latest(time);
}

export class Contests<T> {
  /** By input and ordinal. Of each key, either all the held records are here or none. */
  private readonly candidates = [new Map<number, Candidate<T>>(), new Map<number, Candidate<T>>()];
  private size = 0;
  /** Each is the best choice of the one before. It is left standing while its last is undecided. */
  private readonly chain: Candidate<T>[] = [];
  private readonly records: Records<T>;
  private generation = 0;

  constructor(
    private readonly rules: ContestRules<T>,
    private readonly store: StateBackend<T>,
    private readonly sides: Sides<T>,
    private readonly ahead: Buffer<T>,
  ) {
    this.records = store.records;
  }

  beginStep(): void {
    this.generation = this.store.generation ?? this.generation + 1;
  }

  includes(record: T): boolean {
    return this.candidateFor(record) !== undefined;
  }

  /** Before the record is added to `ahead`. */
  arrive(record: T): void {
    if (this.size === 0) return;
    const { ahead, sides: { left, right } } = this;
    const held = ahead.firstOfKey(record) ?? left.waiting.firstOfKey(record) ??
      right.waiting.firstOfKey(record);
    const group = held === undefined ? undefined : this.candidateFor(held)?.group;
    if (group !== undefined) this.enter(group, record);
  }

  noteWaiting(record: T): void {
    const candidate = this.candidateFor(record);
    if (candidate === undefined) return;
    candidate.record = record;
    candidate.generation = this.generation;
    candidate.isWaiting = true;
    this.disbandIfSmall(candidate.group);
  }

  forget(record: T): void {
    const candidate = this.candidateFor(record);
    if (candidate !== undefined) this.leave(candidate);
  }

  /** For the head of `ahead`: its partner, if that is a waiting record. Both are then forgotten. */
  takeWaitingPartner(record: T, mustAgree: boolean, watermark: number): T | undefined | typeof UNDECIDED {
    const candidate = this.candidateFor(record) ?? this.gather(record);
    const { chain } = this;
    while (candidate.partner === undefined) {
      // Whom it gets among later records need not be known yet, and to wait for that would hold results back.
      if (chain.length <= 1 && !this.mayPairWithWaiting(candidate, mustAgree)) {
        chain.length = 0;
        return undefined;
      }
      const progress = this.followChain(candidate, mustAgree, watermark);
      if (progress === UNDECIDED) return UNDECIDED;
      if (!progress) return undefined;
    }
    return candidate.partner.isWaiting ? this.takePair(candidate, record) : undefined;
  }

  /** The same for a waiting record at the end of input, whose partner need not agree. */
  takeLeftoverPartner(record: T): T | undefined {
    const candidate = this.candidateFor(record) ?? this.gather(record);
    while (candidate.partner === undefined) {
      if (!this.followChain(candidate, false, Infinity)) return undefined;
    }
    return this.takePair(candidate, record);
  }

  /** Lengthens the chain from `start`, or pairs its last two. False if `start` has no choice left. */
  private followChain(
    start: Candidate<T>,
    mustAgree: boolean,
    watermark: number,
  ): boolean | typeof UNDECIDED {
    const { chain } = this;
    if (chain.length === 0) chain.push(start);
    const last = chain.at(-1)!;
    const choice = last.group.bestFor(last, mustAgree);
    if (choice === undefined) {
      chain.length = 0;
      return false;
    }
    const { partner, agrees } = choice;
    const distance = agrees ? Math.abs(partner.time - last.time) : Infinity;
    if (canBeOutbid(this.sideOf(last), last.time, distance, watermark)) return UNDECIDED;
    if (partner !== chain.at(-2)) chain.push(partner);
    else {
      chain.length -= 2;
      last.partner = partner;
      partner.partner = last;
      last.isRemoved = partner.isRemoved = true;
    }
    return true;
  }

  private mayPairWithWaiting(candidate: Candidate<T>, mustAgree: boolean): boolean {
    // At one time left records come first, so a left one has no waiting partner of its own time.
    const latest = candidate.input === LEFT ? candidate.time - 1 : candidate.time;
    return !this.rules.timed || candidate.group.hasChoiceUpTo(candidate, mustAgree, latest);
  }

  private takePair(candidate: Candidate<T>, record: T): T {
    const partner = candidate.partner!;
    if (partner.generation !== this.generation) this.renewHandles(partner, record);
    this.leave(candidate);
    this.leave(partner);
    this.disbandIfSmall(candidate.group);
    return partner.record;
  }

  /** It goes as far again past `wanted`, so that the records before it are not walked over for every pair. */
  private renewHandles(wanted: Candidate<T>, probe: T): void {
    const { waiting } = this.sideOf(wanted);
    let last = Infinity;
    let record = waiting.firstOfKey(probe);
    for (let count = 1; record !== undefined && count <= last; count++, record = waiting.nextOfKey(record)) {
      const candidate = this.candidateFor(record)!;
      candidate.record = record;
      candidate.generation = this.generation;
      if (candidate === wanted) last = 2 * count;
    }
  }

  private gather(probe: T): Candidate<T> {
    const { ahead, sides: { left, right }, rules } = this;
    const group = new Candidates<T>(rules.reaches, rules.tolerance);
    for (const buffer of [left.waiting, right.waiting, ahead]) {
      for (let record = buffer.firstOfKey(probe); record !== undefined; record = buffer.nextOfKey(record)) {
        this.enter(group, record).isWaiting = buffer !== ahead;
      }
    }
    return this.candidateFor(probe)!;
  }

  private enter(group: Candidates<T>, record: T): Candidate<T> {
    const { records, rules: { timed, comparer } } = this;
    const candidate = new Candidate(
      group,
      records.input(record),
      records.ordinal(record),
      timed ? records.ts(record) : 0,
      comparer?.valuesOf(record) ?? NO_VALUES,
      record,
      this.generation,
    );
    group.add(candidate);
    this.candidates[candidate.input]!.set(candidate.ordinal, candidate);
    this.size++;
    return candidate;
  }

  private leave(candidate: Candidate<T>): void {
    candidate.group.remove(candidate);
    this.candidates[candidate.input]!.delete(candidate.ordinal);
    this.size--;
  }

  private disbandIfSmall({ members }: Candidates<T>): void {
    if (members.size > MOST_DISBANDED) return;
    for (const candidate of members) this.leave(candidate);
  }

  private candidateFor(record: T): Candidate<T> | undefined {
    if (this.size === 0) return undefined;
    return this.candidates[this.records.input(record)]!.get(this.records.ordinal(record));
  }

  private sideOf({ input }: Candidate<T>): Side<T> {
    return input === LEFT ? this.sides.left : this.sides.right;
  }
}
