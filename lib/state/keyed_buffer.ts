// One side's waiting records, oldest first, both as a whole and key by key. Every step takes constant
// time, for a hot key too.

import type { Buffer } from "./backend.ts";
import type { Holder, Item } from "./item.ts";
import type { Page } from "./page.ts";

/** The older part of a buffer, once that has been moved to disk. It gives out copies. */
export interface BufferOverflow<T> {
  readonly size: number;
  add(item: T): void;
  /** Whether `item` is one of the copies that this gave out. */
  gave(item: T): boolean;
  /** The item after `previous`, or the first; among those with the key of `sameKeyAs`, if that is given. */
  after(previous: T | undefined, sameKeyAs?: T): T | undefined;
  markMatched(item: T): void;
  remove(item: T): void;
}

/** Sparse buckets make it rare that a probe has to touch a record of another key. */
const BUCKETS_PER_ITEM = 2;
const ITEMS_PER_PAGE = 256;

export class KeyedBuffer<T extends Item> implements Buffer<T>, Holder<T> {
  sizeInMemory = 0;
  /** Each is the first of a chain, whose `previousInBucket` is the last. */
  private buckets: (T | undefined)[] = new Array(16).fill(undefined);
  private first: T | undefined = undefined;
  private last: T | undefined = undefined;
  private overflow: BufferOverflow<T> | undefined = undefined;

  get size(): number {
    return this.sizeInMemory + (this.overflow?.size ?? 0);
  }

  add(item: T): void {
    if (++this.sizeInMemory * BUCKETS_PER_ITEM > this.buckets.length) this.grow();
    item.hold();
    item.older = this.last;
    if (this.last === undefined) this.first = item;
    else this.last.newer = item;
    this.last = item;
    this.addToBucket(item);
  }

  oldest(): T | undefined {
    return this.overflow?.after(undefined) ?? this.first;
  }

  next(item: T): T | undefined {
    return this.overflow?.gave(item) ? this.overflow.after(item) ?? this.first : item.newer;
  }

  firstOfKey(probe: T): T | undefined {
    return this.overflow?.after(undefined, probe) ?? this.firstInMemory(probe);
  }

  nextOfKey(item: T): T | undefined {
    if (this.overflow?.gave(item)) return this.overflow.after(item, item) ?? this.firstInMemory(item);
    return findKey(item.nextInBucket, item);
  }

  markMatched(item: T): void {
    if (this.overflow?.gave(item)) this.overflow.markMatched(item);
    item.matched = true;
  }

  remove(item: T): void {
    if (this.overflow?.gave(item)) this.overflow.remove(item);
    else this.removeFromMemory(item);
  }

  spill(createOverflow: () => BufferOverflow<T>): void {
    for (let item = this.first; item !== undefined; item = this.first) {
      (this.overflow ??= createOverflow()).add(item);
      this.removeFromMemory(item);
    }
  }

  forEachInMemory(visit: (item: T) => void): void {
    for (let item = this.first; item !== undefined; item = item.newer) visit(item);
  }

  *pages(): Iterable<Page<T>> {
    for (let item = this.oldest(); item !== undefined;) {
      const items = [];
      for (; item !== undefined && items.length < ITEMS_PER_PAGE; item = this.next(item)) items.push(item);
      yield { items, positions: new Float64Array(items.length) };
    }
  }

  restore({ items }: Page<T>): void {
    for (const item of items) this.add(item);
  }

  private firstInMemory(probe: T): T | undefined {
    return findKey(this.buckets[probe.hash & (this.buckets.length - 1)], probe);
  }

  private addToBucket(item: T): void {
    const bucket = item.hash & (this.buckets.length - 1);
    const head = this.buckets[bucket];
    if (head === undefined) {
      this.buckets[bucket] = item.previousInBucket = item;
    } else {
      item.previousInBucket = head.previousInBucket;
      head.previousInBucket = head.previousInBucket!.nextInBucket = item;
    }
  }

  private removeFromMemory(item: T): void {
    const { older, newer, previousInBucket, nextInBucket } = item;
    if (older === undefined) this.first = newer;
    else older.newer = newer;
    if (newer === undefined) this.last = older;
    else newer.older = older;

    const bucket = item.hash & (this.buckets.length - 1);
    const head = this.buckets[bucket]!;
    if (head === item) this.buckets[bucket] = nextInBucket;
    else previousInBucket!.nextInBucket = nextInBucket;
    (nextInBucket ?? head).previousInBucket = previousInBucket;

    // A dead record in the old generation would otherwise keep every later one alive.
    item.older =
      item.newer =
      item.previousInBucket =
      item.nextInBucket =
        undefined;
    item.release();
    this.sizeInMemory--;
  }

  private grow(): void {
    this.buckets = new Array(this.buckets.length * 2).fill(undefined);
    for (let item = this.first; item !== undefined; item = item.newer) {
      item.nextInBucket = undefined;
      this.addToBucket(item);
    }
  }
}

function findKey<T extends Item>(from: T | undefined, probe: T): T | undefined {
  let item = from;
  while (item !== undefined && !(item.hash === probe.hash && item.sameKey(probe))) item = item.nextInBucket;
  return item;
}
