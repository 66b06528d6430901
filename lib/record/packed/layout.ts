// Packed records are entries of 64 bytes in the scanner's memory, known by their address. An object takes three
// cache lines and lies wherever the collector put it, and that is most of what a join would cost.
// wasm/entry.ts mirrors these places.

/** The address of an entry. */
export type Entry = number;

/** In doubles. The position is `NaN` for a record that takes no part. */
export const ENTRY_DOUBLES = { ts: 0, position: 1 } as const;

/** In words. `text` and `key` are addresses. The lowest bit of `inputAndMatched` is the flag. */
export const ENTRY_WORDS = {
  text: 4,
  length: 5,
  key: 6,
  keyLength: 7,
  hash: 8,
  inputAndMatched: 9,
  line: 10,
  ordinal: 11,
  newer: 13,
} as const;

export const ENTRY_BYTES = 64;
/** The head of a buffer, in words. Its buckets follow. */
export const BUFFER_WORDS = { first: 0, size: 2 } as const;

/** Entries are handed out in piles, each for the lines of one batch. */
export const PILE_ENTRIES = 1024;
export const PILE_BYTES = PILE_ENTRIES * ENTRY_BYTES;
export const PILE_COUNT = 480;

const MOST_ENTRIES = 512 * 1024;
const LIST_BYTES = 8 * MOST_ENTRIES;
export const BUFFER_BYTES = 8 * MOST_ENTRIES + ENTRY_BYTES;

const PILES_BYTES = MOST_ENTRIES * ENTRY_BYTES;
const SMALL_PART_BYTES = 32 * 1024;

/** Where each part starts in the packed space. Only what a run touches costs any memory. */
export const SPACE = {
  piles: 0,
  list: PILES_BYTES,
  spareList: PILES_BYTES + LIST_BYTES,
  counts: PILES_BYTES + 2 * LIST_BYTES,
  pieces: PILES_BYTES + 2 * LIST_BYTES + SMALL_PART_BYTES,
  buffers: PILES_BYTES + 2 * LIST_BYTES + 2 * SMALL_PART_BYTES,
} as const;
export const SPACE_BYTES = SPACE.buffers + 2 * BUFFER_BYTES;

/** wasm/ documents these. */
export interface PackedExports {
  pack(
    row: number,
    rowBytes: number,
    count: number,
    text: number,
    first: Entry,
    input: number,
    line: number,
    ordinal: number,
  ): void;
  collect(first: Entry, count: number, least: number, limit: number, listEnd: number): number;
  leastUncollected(): number;
  sortList(list: number, bytes: number, spare: number, counts: number): number;
  splicePair(
    to: number,
    limit: number,
    pieces: number,
    beforeLeft: number,
    left: Entry,
    right: Entry,
  ): number;
  add(buffer: number, entry: Entry): void;
  remove(buffer: number, entry: Entry): void;
  firstOfKey(buffer: number, probe: Entry): number;
  nextOfKey(after: Entry, probe: Entry): number;
}

export interface PackedSpace {
  address: number;
  words: Int32Array;
  doubles: Float64Array;
  wasm: PackedExports;
}
