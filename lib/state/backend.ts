// All that an operator may know of records, and the collections that hold them. A record is an opaque handle,
// so one implementation of each operator serves the command line's bytes and the library's values alike.
//
// A handle is good until the operator's step ends. A record that is kept longer must be in a collection, one at
// a time, and may come back from it under another handle. Its input and ordinal identify it.

export const LEFT = 0;
export const RIGHT = 1;

export interface Records<T> {
  ts(record: T): number;
  /** The index of its input. */
  input(record: T): number;
  /** Its number among its input's records, from 1. */
  ordinal(record: T): number;
  hasKey(record: T): boolean;
  /** Whether a join has found it a partner. */
  isMatched(record: T): boolean;
  /** For a record that is in no buffer. */
  markMatched(record: T): void;
}

/** Waiting records, oldest first, both as a whole and key by key. Those without a key count as one key. */
export interface Buffer<T> {
  readonly size: number;
  add(record: T): void;
  remove(record: T): void;
  oldest(): T | undefined;
  next(record: T): T | undefined;
  /** The oldest record with the key of `probe`. */
  firstOfKey(probe: T): T | undefined;
  nextOfKey(record: T): T | undefined;
  markMatched(record: T): void;
}

/** Gives records back by position, then input, then ordinal. Each input's must be added in their own order. */
export interface Ordering<T> {
  readonly size: number;
  add(record: T, position: number): void;
  /** The next record's position if that is within `limit`, and otherwise one that is past `limit`. */
  nextPosition(limit?: number): number;
  /** This must follow a call of `nextPosition` that found a record. */
  take(): T;
}

/** Names are those under which checkpoints keep the collections, so they are permanent. */
export interface Collections<T> {
  buffer(name: string): Buffer<T>;
  sorter(name: string, lastInputFirst?: boolean): Ordering<T>;
}

export interface StateBackend<T> extends Collections<T> {
  readonly records: Records<T>;
  /** A record can be in one collection at a time. These hold copies, which packed records do not have. */
  readonly copies?: Collections<T> & { of(record: T): T };
}
