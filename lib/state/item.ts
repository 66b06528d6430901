// A record as operators see it: a time, a key and a place in its input. They never look inside it, so the
// command line's bytes and the library's values run through the same code.

import type { Page } from "./page.ts";

/** The `hash` of a record without a key. Real hashes are never negative. */
export const NO_KEY = -1;

export const LEFT = 0;
export const RIGHT = 1;

export interface Item {
  readonly ts: number;
  /** The index of its input. */
  readonly input: number;
  /** Its number among its input's records, from 1. */
  readonly ordinal: number;
  readonly hash: number;
  /** Whether a join has found it a partner. */
  matched: boolean;

  // The links of the one `KeyedBuffer` that holds it. They live here to spare an allocation per record.
  older: this | undefined;
  newer: this | undefined;
  previousInBucket: this | undefined;
  nextInBucket: this | undefined;

  /** Asked only of items with equal hashes. Keyless items count as one key. */
  sameKey(other: this): boolean;
  /** A string that is equal exactly for equal keys, and empty for none. */
  keyId(): string;
  /** The same record without links, for a second holder. */
  copy(): this;
  /** Holders call these in pairs. An item that is not held is good only until the operator's step ends. */
  hold(): void;
  release(): void;
}

/** A collection that keeps items from step to step. Whatever it holds can be spilled and saved. */
export interface Holder<T> {
  readonly size: number;
  readonly sizeInMemory: number;
  forEachInMemory(visit: (item: T) => void): void;
  /** Everything held, spilled or not, in pages from which `restore` rebuilds the collection. */
  pages(): Iterable<Page<T>>;
  /** Takes such a page, or such a page's parts in their order. */
  restore(page: Page<T>): void;
}
