// All that an operator may know of records, and the collections that hold them. A record is an opaque handle,
// so one implementation of each operator serves the command line's bytes and the library's values alike.
//
// A handle is good until the operator's step ends, or until it yields if it has `inHand`. A record that is kept longer must be in a collection, one at
// a time, and may come back from it under another handle. Its input and ordinal identify it.

export const LEFT = 0;
export const RIGHT = 1;

export interface Records<T> {
  ts(record: T): number;
  /** How far its time lies past `ts`, from 0 to 999,999 nanoseconds. */
  nanos?(record: T): number;
  /** The index of its input. */
  input(record: T): number;
  /** Its number among its input's records, from 1. */
  ordinal(record: T): number;
  hasKey(record: T): boolean;
  /** A string that is equal exactly for equal keys, and empty for none. */
  keyId(record: T): string;
  /** Equal for equal keys, and seldom for others. It costs less than the id. */
  keyHash(record: T): number | string;
  /** The `keyHash` of the records with this id, where that is a number. No input can be made to collide. */
  hashOfId(id: string): number;
  /** The key as the record spells it. */
  keyJson?(record: T): string;
  /** Where records are held as text, this spares decoding it. It is true wherever `mayNeedMark` is. */
  mayHaveThousands?(record: T): boolean;
  /** Where a key cannot be read again from the fields, the record of which this is a copy, or else itself. */
  original?(record: T): T;
  /** Whether a join has found it a partner. The mark goes with it into any collection, and into copies. */
  isMatched(record: T): boolean;
  /** For a record that is in no buffer. */
  markMatched(record: T): void;
}

/** Waiting records, oldest first, both as a whole and key by key. Those without a key count as one key. */
export interface Buffer<T> {
  readonly size: number;
  add(record: T): void;
  /** For a buffer that has one record of a key at most: removes that, adds this, and says whether there was one. */
  supersede(record: T): boolean;
  remove(record: T): void;
  /** Removes a key's first record and all its others. */
  removeKey(first: T): void;
  oldest(): T | undefined;
  next(record: T): T | undefined;
  /** The oldest record with the key of `probe`. */
  firstOfKey(probe: T): T | undefined;
  nextOfKey(record: T): T | undefined;
  markMatched(record: T): void;
}

/** Records beside their positions. It does not hold them. */
export interface RecordList<T> {
  /** Lowering it drops the last. */
  count: number;
  record(index: number): T;
  position(index: number): number;
  push(record: T, position: number): void;
  /** From another list of its backend's. */
  pushAll?(other: RecordList<T>): void;
}

/** Gives records back by position, then input, then ordinal. It is quickest if each input's are added in their own order. */
export interface Ordering<T> {
  readonly size: number;
  add(record: T, position: number): void;
  /** The same for a list of its backend's, whose records are of one input and in its order. */
  addAll?(list: RecordList<T>): void;
  /** The next record's position if that is within `limit`, and otherwise one that is past `limit`. */
  nextPosition(limit?: number): number;
  /** These two must follow a call of `nextPosition` that found a record. */
  peek(): T;
  take(): T;
  /** The same for one or more records that are within `limit`, which it puts on an empty list of its backend's. */
  takeSome(limit: number, taken: RecordList<T>): void;
}

/** Names are those under which checkpoints keep the collections, so they are permanent. */
export interface Collections<T> {
  /** `isGathering` is a hint that a new record is only added to it, and never looks for a partner there. */
  buffer(name: string, isGathering?: boolean): Buffer<T>;
  /** With `byNanos`, the records at one position go by their nanoseconds first; 0 for those whose time is another. */
  sorter(name: string, lastInputFirst?: boolean, byNanos?: boolean): Ordering<T>;
}

/** For a record's second place. What these collections hold does not count as held. */
export interface Copies<T> extends Collections<T> {
  /**
   * With `slice`, a whole number, the copy's key equals only that of copies with the same key and slice. Results
   * still spell the key as the record does.
   */
  of(record: T, slice?: number): T;
  /** Like `of` with a slice, but a record without a key gets one, which results spell as `null`. */
  bucketed(record: T, bucket: number): T;
  /** Like `of`, for a copy that is never written, and whose fields are never read. */
  keyOnly(record: T, slice?: number): T;
  /**
   * A copy under another key, with the record's input, ordinal and time. `parts` are the key's values in JSON, as
   * results are to spell them, and `id` is their `compositeId`: `NO_KEY_ID` gives a copy that has no key.
   */
  withKey(record: T, parts: readonly string[], id: string): T;
  /** Says that the keys of these copies are about to be looked up, which changes nothing but the time it takes. */
  prefetch(copies: readonly T[]): void;
  /** A copy that is good for the whole run, and is no part of its state. `undefined` once there are too many. */
  lasting(record: T): T | undefined;
}

export interface StateBackend<T> extends Collections<T> {
  readonly records: Records<T>;
  readonly copies: Copies<T>;
  list(): RecordList<T>;
  /** While this stays the same, the records in buffers keep their handles. Absent if they never do. */
  readonly generation?: number;
  /** Whether the buffers are about to outgrow memory, or have. An operator that can should then use `Partitions`. */
  readonly isCrowded?: boolean;
  /** Whether so much has been read from disk, or copied, that the step should end soon. */
  readonly needsSweep?: boolean;
}

// Two of a buffer's methods in terms of its others, for where a backend has no quicker way.

export function supersedeIn<T>(buffer: Buffer<T>, record: T): boolean {
  const known = buffer.firstOfKey(record);
  if (known !== undefined) buffer.remove(known);
  buffer.add(record);
  return known !== undefined;
}

export function removeKeyFrom<T>(buffer: Buffer<T>, first: T): void {
  for (let record: T | undefined = first; record !== undefined;) {
    const next = buffer.nextOfKey(record);
    buffer.remove(record);
    record = next;
  }
}
