// The held records of the keys that are contested, as candidates that can be searched.
//
// All that is kept here can be worked out again from the records, so no checkpoint has to save it.

import type { FieldReader } from "../../../lib/record/field_reader.ts";
import { type Buffer, LEFT, type Records } from "../../../lib/state/backend.ts";
import type { Column } from "../../shared/fields.ts";
import type { Sides } from "../../shared/interval_sides.ts";
import { NO_VALUES } from "../compare/compared_values.ts";
import { Candidate, Candidates } from "../search/candidates.ts";
import { wordsOf } from "../search/likeness.ts";
import type { PairingOptions } from "./pairing.ts";

/** Most records of a key this small need no contest, so that is not kept for the next time. */
const MOST_DISBANDED = 8;

export interface RivalOptions<T> extends PairingOptions<T> {
  /** By input, the fields whose texts should be alike. */
  texts: Column<T>[] | undefined;
  /** Reads a record as one value. */
  whole: FieldReader<T>;
}

export class Rivals<T> {
  /** By input and ordinal. Of each key, either all the held records are here or none. */
  private readonly candidates = [new Map<number, Candidate<T>>(), new Map<number, Candidate<T>>()];
  /** How many contested keys have each hash. It spares all other records a search. */
  private readonly hashes = new Map<number | string, number>();
  private readonly records: Records<T>;

  constructor(
    private readonly options: RivalOptions<T>,
    private readonly sides: Sides<T>,
    private readonly ahead: Buffer<T>,
  ) {
    this.records = options.store.records;
  }

  includes(record: T): boolean {
    return this.find(record) !== undefined;
  }

  /** For a held record. Its key is contested from then on. */
  candidateOf(record: T): Candidate<T> {
    return this.find(record) ?? this.gather(record);
  }

  /** `probe` is any record of its key. */
  recordOf(candidate: Candidate<T>, probe: T): T {
    if (candidate.generation !== this.generation) this.renewHandles(candidate, probe);
    return candidate.record;
  }

  /** Whether two records are spelt alike, so that a choice between them changes nothing. */
  areTwins(a: Candidate<T>, b: Candidate<T>, probe: T): boolean {
    const { whole } = this.options;
    return whole.json(this.recordOf(a, probe)) === whole.json(this.recordOf(b, probe));
  }

  /** Before the record is added to `ahead`. */
  arrive(record: T): void {
    if (!this.mayBeContested(record)) return;
    const { ahead, sides: { left, right } } = this;
    const held = ahead.firstOfKey(record) ?? left.waiting.firstOfKey(record) ??
      right.waiting.firstOfKey(record);
    const group = held === undefined ? undefined : this.find(held)?.group;
    if (group !== undefined) this.enter(group, record);
  }

  noteWaiting(record: T): void {
    const candidate = this.find(record);
    if (candidate === undefined) return;
    candidate.record = record;
    candidate.generation = this.generation;
    candidate.isWaiting = true;
    this.disbandIfSmall(candidate.group);
  }

  forget(record: T): void {
    const candidate = this.find(record);
    if (candidate !== undefined) this.leave(candidate);
  }

  removePair(candidate: Candidate<T>, partner: Candidate<T>): void {
    this.leave(candidate);
    this.leave(partner);
    this.disbandIfSmall(candidate.group);
  }

  private get generation(): number {
    return this.options.store.generation ?? NaN;
  }

  /** It goes as far again past `wanted`, so that the records before it are not walked over for every pair. */
  private renewHandles(wanted: Candidate<T>, probe: T): void {
    const { left, right } = this.sides;
    const buffer = wanted.isWaiting ? (wanted.input === LEFT ? left : right).waiting : this.ahead;
    let last = Infinity;
    let record = buffer.firstOfKey(probe);
    for (let count = 1; record !== undefined && count <= last; count++, record = buffer.nextOfKey(record)) {
      const candidate = this.find(record)!;
      candidate.record = record;
      candidate.generation = this.generation;
      if (candidate === wanted) last = 2 * count;
    }
  }

  private gather(probe: T): Candidate<T> {
    const { ahead, sides: { left, right } } = this;
    const hash = this.records.keyHash(probe);
    const group = new Candidates<T>(this.options.reaches, hash);
    this.hashes.set(hash, (this.hashes.get(hash) ?? 0) + 1);
    for (const buffer of [left.waiting, right.waiting, ahead]) {
      for (let record = buffer.firstOfKey(probe); record !== undefined; record = buffer.nextOfKey(record)) {
        this.enter(group, record).isWaiting = buffer !== ahead;
      }
    }
    return this.find(probe)!;
  }

  private enter(group: Candidates<T>, record: T): Candidate<T> {
    const { records, options: { timed, comparer, texts } } = this;
    const input = records.input(record);
    const candidate = new Candidate(
      group,
      input,
      records.ordinal(record),
      timed ? records.ts(record) : 0,
      comparer?.valuesOf(record) ?? NO_VALUES,
      texts && wordsOf(texts[input]!.json(record)),
      record,
      this.generation,
    );
    group.add(candidate);
    this.candidates[input]!.set(candidate.ordinal, candidate);
    return candidate;
  }

  private leave(candidate: Candidate<T>): void {
    candidate.group.remove(candidate);
    this.candidates[candidate.input]!.delete(candidate.ordinal);
    const { members, hash } = candidate.group;
    if (members.size > 0) return;
    const count = this.hashes.get(hash)!;
    if (count > 1) this.hashes.set(hash, count - 1);
    else this.hashes.delete(hash);
  }

  private disbandIfSmall(group: Candidates<T>): void {
    if (group.members.size > MOST_DISBANDED) return;
    for (const candidate of group.members) this.leave(candidate);
  }

  private mayBeContested(record: T): boolean {
    return this.hashes.size > 0 && this.hashes.has(this.records.keyHash(record));
  }

  private find(record: T): Candidate<T> | undefined {
    if (!this.mayBeContested(record)) return undefined;
    return this.candidates[this.records.input(record)]!.get(this.records.ordinal(record));
  }
}
