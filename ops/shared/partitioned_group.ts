// One window's records, which are all written at its end. If they outgrow memory, they are set aside by partition. Each
// partition's keys are then ranked by their first record, and come back to the group a few at a time, in that order.

import {
  type Buffer,
  LEFT,
  type Ordering,
  type RecordList,
  RIGHT,
  type StateBackend,
} from "../../lib/state/backend.ts";
import { Partitions } from "../../lib/state/partitions.ts";
import type { Group } from "./group.ts";
import type { Window } from "./operator.ts";

export class PartitionedGroup<T> {
  private readonly partitions: Partitions<T>;
  /** The keys that have a left record, and then the others. A record's position is the ordinal of its key's first. */
  private readonly ranked: Ordering<T>[];
  private readonly taken: RecordList<T>;

  constructor(private readonly store: StateBackend<T>, private readonly group: Group<T>) {
    this.partitions = new Partitions(store);
    this.ranked = [store.sorter("keys with a left record"), store.sorter("other keys")];
    this.taken = store.list();
  }

  get isEmpty(): boolean {
    return this.group.isEmpty && this.partitions.size === 0;
  }

  inHand(): (T | undefined)[] {
    return this.group.inHand();
  }

  /** At the start of a step. */
  *makeRoom(): Iterable<void> {
    if (!this.store.isCrowded) return;
    yield* this.partitions.takeOver(this.group.lefts);
    yield* this.partitions.takeOver(this.group.rights);
  }

  add(record: T): void {
    if (this.partitions.size > 0) this.partitions.add(record);
    else this.group.add(record);
  }

  /** Writes every key in the order of `Group.drain`. */
  drain(window?: Window): Iterable<void> {
    if (window !== undefined) this.group.setWindow(window.start, window.end);
    return this.partitions.size > 0 ? this.drainPartitions() : this.group.drain();
  }

  private *drainPartitions(): Iterable<void> {
    const { group, taken } = this;
    yield* this.partitions.drain((record) => group.add(record), () => this.rankKeys());
    for (const ranked of this.ranked) {
      for (let next = ranked.nextPosition(); next < Infinity;) {
        taken.count = 0;
        ranked.takeSome(group.isEmpty ? Infinity : next, taken);
        for (let index = 0; index < taken.count; index++) group.add(taken.record(index));
        next = ranked.nextPosition();
        const isKeyWhole = next > taken.position(taken.count - 1);
        if (isKeyWhole) yield* group.drain();
        else yield;
      }
    }
  }

  private *rankKeys(): Iterable<void> {
    const { group, group: { records, pacing } } = this;
    while (!group.isEmpty) {
      group.showOldestKey();
      const ranked = this.ranked[group.left === undefined ? RIGHT : LEFT]!;
      const rank = records.ordinal(group.left ?? group.right!);
      while (group.left !== undefined || group.right !== undefined) {
        if (group.left !== undefined) group.left = move(group.left, group.lefts, ranked, rank);
        else group.right = move(group.right!, group.rights, ranked, rank);
        if (pacing.isDue()) yield;
      }
    }
  }
}

/** Gives the next record of its key. */
function move<T>(record: T, from: Buffer<T>, to: Ordering<T>, position: number): T | undefined {
  const next = from.nextOfKey(record);
  from.remove(record);
  to.add(record, position);
  return next;
}
