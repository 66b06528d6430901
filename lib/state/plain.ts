// The library's state backend: plain objects in Maps and heaps, all in memory. A record is its own handle.

import { keyJson, NO_KEY_ID } from "../record/key.ts";
import { parseExactly } from "../record/values.ts";
import {
  type Buffer,
  type Copies,
  type Ordering,
  type RecordList,
  type Records,
  removeKeyFrom,
  type StateBackend,
  supersedeIn,
} from "./backend.ts";
import { type Before, heapPop, heapPush } from "./heap.ts";

export interface PlainKey {
  /** As the record has it, or `null` if it matches nothing. */
  readonly value: unknown;
  /** Equal exactly for equal keys, and empty for none. */
  readonly id: string;
}

/** The user's own value, never copied and never altered, with what operators need to know of it. */
export class PlainRecord {
  matched = false;
  original: PlainRecord | undefined = undefined;
  /** In a copy, this counts as a part of the key. */
  slice: number | undefined = undefined;
  /** Where the ordering or list that has it has put it. */
  position = 0;
  // The links of the buffer that holds it.
  older: PlainRecord | undefined = undefined;
  newer: PlainRecord | undefined = undefined;
  previousOfKey: PlainRecord | undefined = undefined;
  nextOfKey: PlainRecord | undefined = undefined;

  constructor(
    readonly value: unknown,
    readonly key: PlainKey,
    readonly ts: number,
    readonly input: number,
    readonly ordinal: number,
    readonly nanos = 0,
  ) {}
}

class PlainBuffer implements Buffer<PlainRecord> {
  size = 0;
  private first: PlainRecord | undefined = undefined;
  private last: PlainRecord | undefined = undefined;
  /** By slice, the first record of each key, whose `previousOfKey` is the last. */
  private readonly slices = new Map<number | undefined, Map<string, PlainRecord>>();

  add(record: PlainRecord): void {
    this.size++;
    record.older = this.last;
    if (this.last === undefined) this.first = record;
    else this.last.newer = record;
    this.last = record;

    let firsts = this.slices.get(record.slice);
    if (firsts === undefined) this.slices.set(record.slice, firsts = new Map());
    const first = firsts.get(record.key.id);
    if (first === undefined) firsts.set(record.key.id, record.previousOfKey = record);
    else {
      record.previousOfKey = first.previousOfKey;
      first.previousOfKey = first.previousOfKey!.nextOfKey = record;
    }
  }

  supersede(record: PlainRecord): boolean {
    return supersedeIn(this, record);
  }

  removeKey(first: PlainRecord): void {
    removeKeyFrom(this, first);
  }

  remove(record: PlainRecord): void {
    const { older, newer, previousOfKey, nextOfKey, key, slice } = record;
    this.size--;
    if (older === undefined) this.first = newer;
    else older.newer = newer;
    if (newer === undefined) this.last = older;
    else newer.older = older;

    const firsts = this.slices.get(slice)!;
    const first = firsts.get(key.id)!;
    (nextOfKey ?? first).previousOfKey = previousOfKey;
    if (first !== record) previousOfKey!.nextOfKey = nextOfKey;
    else if (nextOfKey !== undefined) firsts.set(key.id, nextOfKey);
    else firsts.delete(key.id);
    if (firsts.size === 0) this.slices.delete(slice);
    record.older =
      record.newer =
      record.previousOfKey =
      record.nextOfKey =
        undefined;
  }

  oldest(): PlainRecord | undefined {
    return this.first;
  }

  next(record: PlainRecord): PlainRecord | undefined {
    return record.newer;
  }

  firstOfKey(probe: PlainRecord): PlainRecord | undefined {
    return this.slices.get(probe.slice)?.get(probe.key.id);
  }

  nextOfKey(record: PlainRecord): PlainRecord | undefined {
    return record.nextOfKey;
  }

  markMatched(record: PlainRecord): void {
    record.matched = true;
  }
}

class PlainOrdering implements Ordering<PlainRecord> {
  private readonly heap: PlainRecord[] = [];
  private readonly before: Before<PlainRecord>;

  constructor(lastInputFirst = false, byNanos = false) {
    const sign = lastInputFirst ? -1 : 1;
    const nanosOf = ({ ts, nanos, position }: PlainRecord): number => byNanos && ts === position ? nanos : 0;
    this.before = (a, b) =>
      (a.position - b.position || nanosOf(a) - nanosOf(b) || sign * (a.input - b.input) ||
        a.ordinal - b.ordinal) < 0;
  }

  get size(): number {
    return this.heap.length;
  }

  add(record: PlainRecord, position: number): void {
    record.position = position;
    heapPush(this.heap, record, this.before);
  }

  nextPosition(): number {
    return this.heap[0]?.position ?? Infinity;
  }

  peek(): PlainRecord {
    return this.heap[0]!;
  }

  take(): PlainRecord {
    return heapPop(this.heap, this.before)!;
  }

  takeSome(_limit: number, taken: PlainList): void {
    const record = this.take();
    taken.push(record, record.position);
  }
}

class PlainList implements RecordList<PlainRecord> {
  count = 0;
  private readonly records: PlainRecord[] = [];

  record(index: number): PlainRecord {
    return this.records[index]!;
  }

  position(index: number): number {
    return this.records[index]!.position;
  }

  push(record: PlainRecord, position: number): void {
    record.position = position;
    this.records[this.count++] = record;
  }
}

const HASH_SEED = Math.random() * 2 ** 30 | 0;

function hashOfId(id: string): number {
  let hash = HASH_SEED;
  for (let at = 0; at < id.length; at++) {
    hash = Math.imul(hash ^ id.charCodeAt(at), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

const RECORDS: Records<PlainRecord> = {
  hashOfId,
  ts: (record) => record.ts,
  nanos: (record) => record.nanos,
  input: (record) => record.input,
  ordinal: (record) => record.ordinal,
  hasKey: (record) => record.key.id !== "",
  keyId: (record) => record.key.id,
  keyHash: (record) => record.key.id,
  original: (record) => record.original ?? record,
  isMatched: (record) => record.matched,
  markMatched: (record) => void (record.matched = true),
};

function copyOf(
  record: PlainRecord,
  slice?: number,
  key = record.key,
): PlainRecord {
  const { value, ts, input, ordinal, nanos, matched } = record;
  const copy = new PlainRecord(value, key, ts, input, ordinal, nanos);
  copy.original = record.original ?? record;
  copy.slice = slice;
  copy.matched = matched;
  return copy;
}

/** No value has this id. */
const NULL_KEY: PlainKey = { value: null, id: "\0" };

const COPIES: Copies<PlainRecord> = {
  buffer: () => new PlainBuffer(),
  sorter: (_name, lastInputFirst, byNanos) => new PlainOrdering(lastInputFirst, byNanos),
  of: copyOf,
  prefetch() {},
  bucketed: (record, bucket) => copyOf(record, bucket, record.key.id === NO_KEY_ID ? NULL_KEY : record.key),
  keyOnly: copyOf,
  withKey: (record, parts, id) =>
    copyOf(record, undefined, { value: id === NO_KEY_ID ? null : parseExactly(keyJson(parts)), id }),
  lasting: (record) => record,
};

/** It has no state of its own, since nothing here is counted, spilled or saved. */
export const PLAIN_BACKEND: StateBackend<PlainRecord> = {
  records: RECORDS,
  generation: 0,
  buffer: COPIES.buffer,
  sorter: COPIES.sorter,
  copies: COPIES,
  list: () => new PlainList(),
};
