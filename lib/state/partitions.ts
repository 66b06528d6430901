// Records set aside by the hash of their key, for an operator that can wait until it has them all. It then gets one
// partition at a time, which fits memory, and so never has to look a key up on disk.
//
// They lie in a sorter, at a position made of the partition's number and a serial number, so they are spilled as sorted
// runs and saved like any other records.

import type { Buffer, Ordering, RecordList, StateBackend } from "./backend.ts";

const PARTITION_BITS = 10;
const SERIALS = 2 ** (53 - PARTITION_BITS);
const RECORDS_PER_PAUSE = 128;

export type PartitionStore<T> = Pick<StateBackend<T>, "records" | "sorter" | "list">;

/** Whenever one of its methods yields, it has no record in hand. */
export class Partitions<T> {
  private readonly sorter: Ordering<T>;
  /** Hashes differ from run to run, so after a checkpoint has been resumed the records move on to this one. */
  private readonly rehashed: Ordering<T>;
  /** How many of the records this run has added. */
  private added = 0;
  private readonly taken: RecordList<T>;

  constructor(private readonly store: PartitionStore<T>) {
    this.sorter = store.sorter("partitions");
    this.rehashed = store.sorter("rehashed partitions");
    this.taken = store.list();
  }

  get size(): number {
    return this.sorter.size;
  }

  add(record: T): void {
    this.added++;
    this.sorter.add(record, this.positionOf(record, this.sorter.size));
  }

  /** Moves a buffer's records here, oldest first. */
  *takeOver(buffer: Buffer<T>): Iterable<void> {
    for (let record; (record = buffer.oldest()) !== undefined;) {
      buffer.remove(record);
      this.add(record);
      if (this.added % RECORDS_PER_PAUSE === 0) yield;
    }
  }

  /**
   * Empties it, within one step. `visit` gets each partition's records in the order in which they were added, with their
   * numbers in that order, and `finish` follows each partition.
   */
  *drain(visit: (record: T, serial: number) => void, finish: () => Iterable<void>): Iterable<void> {
    const { rehashed, taken } = this;
    let { sorter } = this;
    if (sorter.size > this.added) {
      yield* takeUpTo(sorter, Infinity, taken, (record, position) => {
        rehashed.add(record, this.positionOf(record, position % SERIALS));
      });
      sorter = rehashed;
    }
    this.added = 0;
    while (sorter.size > 0) {
      const start = Math.floor(sorter.nextPosition() / SERIALS) * SERIALS;
      yield* takeUpTo(
        sorter,
        start + SERIALS - 1,
        taken,
        (record, position) => visit(record, position - start),
      );
      yield* finish();
    }
  }

  /** Only a backend whose hashes are numbers is ever crowded. */
  private positionOf(record: T, serial: number): number {
    return ((this.store.records.keyHash(record) as number) >>> 32 - PARTITION_BITS) * SERIALS + serial;
  }
}

/** Gives `visit` the records whose positions are within `limit`. It yields often, with no record in hand. */
export function* takeUpTo<T>(
  sorter: Ordering<T>,
  limit: number,
  list: RecordList<T>,
  visit: (record: T, position: number) => void,
): Iterable<void> {
  while (sorter.size > 0 && sorter.nextPosition() <= limit) {
    list.count = 0;
    sorter.takeSome(limit, list);
    for (let index = 0; index < list.count; index++) visit(list.record(index), list.position(index));
    yield;
  }
}
