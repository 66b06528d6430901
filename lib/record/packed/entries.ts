// Makes entries, reads them, and takes them back. An entry lives as long as its pile, and a pile holds its slot.

import type { Records } from "../../state/backend.ts";
import { NO_KEY } from "../../state/item.ts";
import type { Block } from "../block.ts";
import { SpanRecord } from "../span_record.ts";
import {
  type Entry,
  ENTRY_BYTES,
  ENTRY_DOUBLES,
  ENTRY_WORDS,
  type PackedSpace,
  PILE_BYTES,
  PILE_COUNT,
  PILE_ENTRIES,
  SPACE,
} from "./layout.ts";

// The engine folds constants of this module into its code, but not imported ones.
const { ts: TS, position: POSITION } = ENTRY_DOUBLES;
const { text: TEXT, length: LENGTH, key: KEY, keyLength: KEY_LENGTH, hash: HASH } = ENTRY_WORDS;
const { inputAndMatched: INPUT_AND_MATCHED, line: LINE, ordinal: ORDINAL } = ENTRY_WORDS;

/** Consecutive entries of one batch. */
export class Pile {
  count = 0;
  /** The least position of its entries that wait to be sorted, and the greatest of all. */
  least = Infinity;
  greatest = -Infinity;

  constructor(readonly first: Entry, readonly block: Block, readonly input: number) {}
}

export class Entries implements Records<Entry> {
  /** Those in use, oldest first. */
  piles: Pile[] = [];
  /** Of the latest entries. */
  current: Pile | undefined = undefined;
  private readonly words: Int32Array;
  private readonly doubles: Float64Array;
  private readonly pilesByPlace: Pile[] = [];
  /** The one freed last is used first, because it is the likeliest to be in the cache. */
  private readonly freePlaces = Array.from({ length: PILE_COUNT }, (_, index) => PILE_COUNT - 1 - index);

  constructor(private readonly space: PackedSpace) {
    this.words = space.words;
    this.doubles = space.doubles;
  }

  get freePiles(): number {
    return this.freePlaces.length;
  }

  ts(entry: Entry): number {
    return this.doubles[(entry >> 3) + TS]!;
  }

  position(entry: Entry): number {
    return this.doubles[(entry >> 3) + POSITION]!;
  }

  setPosition(entry: Entry, position: number): void {
    this.doubles[(entry >> 3) + POSITION] = position;
  }

  input(entry: Entry): number {
    return this.words[(entry >> 2) + INPUT_AND_MATCHED]! >> 1;
  }

  ordinal(entry: Entry): number {
    return this.words[(entry >> 2) + ORDINAL]!;
  }

  setLine(entry: Entry, line: number): void {
    this.words[(entry >> 2) + LINE] = line;
  }

  hasKey(entry: Entry): boolean {
    return this.words[(entry >> 2) + HASH]! >= 0;
  }

  keyId(entry: Entry): string {
    return this.unpack(entry).keyId();
  }

  isMatched(entry: Entry): boolean {
    return (this.words[(entry >> 2) + INPUT_AND_MATCHED]! & 1) === 1;
  }

  markMatched(entry: Entry): void {
    this.words[(entry >> 2) + INPUT_AND_MATCHED]! |= 1;
  }

  /** The pile that takes the next entries of this batch. It has room for at least one. */
  pileFor(block: Block, input: number): Pile {
    if (this.current !== undefined && this.current.count < PILE_ENTRIES) return this.current;
    const place = this.freePlaces.pop()!;
    const pile = new Pile(this.space.address + SPACE.piles + place * PILE_BYTES, block, input);
    this.piles.push(pile);
    block.hold(1);
    return this.current = this.pilesByPlace[place] = pile;
  }

  /** Ends the batch, and frees the piles that lie wholly before `position`. */
  freeBefore(position: number): void {
    this.current = undefined;
    this.piles = this.piles.filter((pile) => {
      if (pile.greatest >= position) return true;
      pile.block.release(1);
      this.freePlaces.push(this.placeOf(pile.first));
      return false;
    });
  }

  /** For a record that lies in a slot and has at most one key field. */
  pack(record: SpanRecord): Entry {
    const pile = this.pileFor(record.block, record.input);
    const entry = pile.first + pile.count++ * ENTRY_BYTES;
    const { words } = this;
    const at = entry >> 2;
    this.doubles[(entry >> 3) + TS] = record.ts;
    this.setPosition(entry, NaN);
    words[at + TEXT] = record.block.address + record.start;
    words[at + LENGTH] = record.length;
    words[at + KEY] = words[at + TEXT]! + record.keyFrom;
    words[at + KEY_LENGTH] = record.keyTo - record.keyFrom;
    words[at + HASH] = record.hash;
    words[at + INPUT_AND_MATCHED] = record.input << 1;
    words[at + LINE] = record.line;
    words[at + ORDINAL] = record.ordinal;
    return entry;
  }

  unpack(entry: Entry): SpanRecord {
    const { words } = this;
    const at = entry >> 2;
    const { block, input } = this.pilesByPlace[this.placeOf(entry)]!;
    const hash = words[at + HASH]!;
    const keyFrom = hash === NO_KEY ? 0 : words[at + KEY]! - words[at + TEXT]!;
    const keyTo = hash === NO_KEY ? 0 : keyFrom + words[at + KEY_LENGTH]!;
    const start = words[at + TEXT]! - block.address;
    const place = {
      start,
      length: words[at + LENGTH]!,
      ts: this.ts(entry),
      hash,
      keyFrom,
      keyTo,
      moreKey: undefined,
    };
    const record = new SpanRecord(block, place, input, words[at + LINE]!, words[at + ORDINAL]!);
    record.matched = this.isMatched(entry);
    return record;
  }

  private placeOf(entry: Entry): number {
    return Math.floor((entry - this.space.address - SPACE.piles) / PILE_BYTES);
  }
}
