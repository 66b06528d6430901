// The older part of a keyed buffer, on disk. Its entries lie in a file in the order of their age, and each has a row,
// numbered from 1, that says where. The rows of one hash form a ring, whose last row the hash leads to.
//
// An entry that is asked for is read into the arena as an ordinary entry that nothing holds, with the number of its row
// in the place of its links. Removing it only marks the row, so the buffer is rewritten when most rows are marked.

import type { Entries, Entry } from "../../record/entries.ts";
import type { EntryList } from "../../record/entry_list.ts";
import { NEWER, OLDER } from "../../record/layout.ts";
import { words } from "../../record/memory.ts";
import { BlockReader } from "./block_reader.ts";
import { type PageCache, PagedWords } from "./paged_words.ts";
import { POSITION_BYTES, writePages } from "./pages.ts";
import { SpillFile } from "./spill_folder.ts";
import { SpilledHashes, spread } from "./spilled_hashes.ts";

/** The words of a row. An entry's size is a multiple of 8, which leaves room for two flags. */
const OFFSET_LOW = 0;
const OFFSET_HIGH = 1;
const SIZE_AND_FLAGS = 2;
const NEXT_OF_HASH = 3;
const ROW_WORDS = 4;
const REMOVED = 1;
const MATCHED = 2;
const HIGH_UNIT = 2 ** 30;

/** In the place of the link to an older entry, which is even. */
const IS_SPILLED = 1;
/** A new row waits to be entered as one double, which sorts by hash: its hash, and below that its place in the batch. */
const BATCH_ROWS = 2 ** 18;
const ROWS_PER_PAUSE = 1 << 14;

export class SpilledBuffer {
  size = 0;
  private lastRow = 0;
  /** No row before this is left. */
  private firstRow = 1;
  private readonly file: SpillFile;
  private readonly reader: BlockReader;
  private readonly rows: PagedWords;
  private readonly lastOfHash: SpilledHashes;
  /** The entries that have been read since the last sweep, by row. */
  private readonly loaded = new Map<number, Entry>();

  constructor(private readonly entries: Entries, cache: PageCache) {
    this.file = new SpillFile(cache.folder);
    this.reader = new BlockReader(entries.arena, this.file);
    this.rows = new PagedWords(cache);
    this.lastOfHash = new SpilledHashes(cache);
  }

  get isMostlyRemoved(): boolean {
    return this.size < this.lastRow / 3;
  }

  /** For a member of its buffer. */
  has(entry: Entry): boolean {
    return words[entry + OLDER >> 2] === IS_SPILLED;
  }

  /** Takes entries that no buffer links any more, oldest first. Their handles then stand for the spilled entries. */
  *append(lists: Iterable<EntryList>): Iterable<void> {
    const hashes: number[] = [];
    for (const page of writePages(this.entries.arena, this.withRows(lists, hashes))) {
      this.file.write(page);
      if (hashes.length >= BATCH_ROWS / 2) yield* this.enter(hashes.splice(0));
      yield;
    }
    yield* this.enter(hashes);
  }

  oldest(): Entry | undefined {
    this.firstRow = this.rowFrom(this.firstRow);
    return this.firstRow > this.lastRow ? undefined : this.load(this.firstRow);
  }

  next(entry: Entry): Entry | undefined {
    const row = this.rowFrom(rowOf(entry) + 1);
    return row > this.lastRow ? undefined : this.load(row);
  }

  firstOfKey(probe: Entry): Entry | undefined {
    return this.findKey(this.firstOfHash(probe), probe);
  }

  nextOfKey(entry: Entry): Entry | undefined {
    return this.findKey(this.nextOfHash(rowOf(entry)), entry);
  }

  remove(entry: Entry): void {
    this.mark(rowOf(entry), REMOVED);
    this.size--;
  }

  /** It keeps none of the entries that it reads, as a key may have millions. */
  removeKey(first: Entry): void {
    const { entries } = this;
    let room = 0;
    let roomBytes = 0;
    this.remove(first);
    for (let row = rowOf(first); (row = this.nextOfHash(row)) !== 0;) {
      if (this.sizeOf(row) > roomBytes) room = entries.arena.allocate(roomBytes = 2 * this.sizeOf(row));
      const entry = this.loaded.get(row) ?? this.read(row, room);
      if (entries.sameKey(entry, first)) this.remove(entry);
    }
  }

  markMatched(entry: Entry): void {
    this.mark(rowOf(entry), MATCHED);
  }

  /** Before a sweep. */
  forgetLoaded(): void {
    if (this.loaded.size > 0) this.loaded.clear();
  }

  close(): void {
    for (const part of [this.file, this.reader, this.rows, this.lastOfHash]) part.close();
  }

  /** Gives each entry its row as it passes, and notes its hash. */
  private *withRows(lists: Iterable<EntryList>, hashes: number[]): Iterable<EntryList> {
    const { entries, rows } = this;
    let offset = this.file.bytes;
    for (const list of lists) {
      for (let index = 0; index < list.count; index++) {
        const entry = list.record(index);
        const at = ++this.lastRow * ROW_WORDS;
        offset += POSITION_BYTES;
        rows.set(at + OFFSET_LOW, offset & HIGH_UNIT - 1);
        rows.set(at + OFFSET_HIGH, Math.floor(offset / HIGH_UNIT));
        rows.set(at + SIZE_AND_FLAGS, entries.size(entry));
        offset += entries.size(entry);
        hashes.push(spread(entries.keyHash(entry)));
        setRow(entry, this.lastRow);
      }
      this.size += list.count;
      yield list;
    }
  }

  /** Links the newest rows, which have these hashes, into their rings. */
  private *enter(hashes: number[]): Iterable<void> {
    const { rows, lastOfHash } = this;
    const firstNew = this.lastRow + 1 - hashes.length;
    yield* lastOfHash.makeRoom(hashes.length);
    const sorted = new Float64Array(hashes).map((hash, index) => (hash >>> 0) * BATCH_ROWS + index).sort();
    for (let done = 0; done < sorted.length; done++) {
      const index = sorted[done]! & BATCH_ROWS - 1;
      const row = firstNew + index;
      const last = lastOfHash.replace(hashes[index]!, row);
      rows.set(row * ROW_WORDS + NEXT_OF_HASH, last === 0 ? row : rows.get(last * ROW_WORDS + NEXT_OF_HASH));
      if (last !== 0) rows.set(last * ROW_WORDS + NEXT_OF_HASH, row);
      if (done % ROWS_PER_PAUSE === 0) yield;
    }
  }

  /** The first row from this one on that is not removed, or the one after the last. */
  private rowFrom(row: number): number {
    while (row <= this.lastRow && this.isRemoved(row)) row++;
    return row;
  }

  // These give 0 for no row.

  private firstOfHash(probe: Entry): number {
    const last = this.lastOfHash.get(spread(this.entries.keyHash(probe)));
    return last && this.follow(last);
  }

  private nextOfHash(row: number): number {
    return this.linkOf(row) > row ? this.follow(row) : 0;
  }

  /** Goes on from a row in its ring, up to the ring's last. The removed rows on the way are left out from then on. */
  private follow(from: number): number {
    const linked = this.linkOf(from);
    let row = linked;
    while (this.isRemoved(row) && this.linkOf(row) > row) row = this.linkOf(row);
    if (row !== linked) this.rows.set(from * ROW_WORDS + NEXT_OF_HASH, row);
    return this.isRemoved(row) ? 0 : row;
  }

  private findKey(row: number, probe: Entry): Entry | undefined {
    for (; row !== 0; row = this.nextOfHash(row)) {
      const entry = this.load(row);
      if (this.entries.sameKey(entry, probe)) return entry;
    }
    return undefined;
  }

  private load(row: number): Entry {
    const { entries, loaded } = this;
    let entry = loaded.get(row);
    if (entry === undefined) {
      loaded.set(row, entry = this.read(row, entries.arena.allocate(this.sizeOf(row))));
    }
    if (this.rows.get(row * ROW_WORDS + SIZE_AND_FLAGS) & MATCHED) entries.markMatched(entry);
    return entry;
  }

  private read(row: number, to: number): Entry {
    const { rows } = this;
    const offset = rows.get(row * ROW_WORDS + OFFSET_HIGH) * HIGH_UNIT +
      rows.get(row * ROW_WORDS + OFFSET_LOW);
    this.reader.read(to, offset, this.sizeOf(row));
    return to;
  }

  private linkOf(row: number): number {
    return this.rows.get(row * ROW_WORDS + NEXT_OF_HASH);
  }

  private sizeOf(row: number): number {
    return this.rows.get(row * ROW_WORDS + SIZE_AND_FLAGS) & ~(REMOVED | MATCHED);
  }

  private isRemoved(row: number): boolean {
    return (this.rows.get(row * ROW_WORDS + SIZE_AND_FLAGS) & REMOVED) !== 0;
  }

  private mark(row: number, flag: number): void {
    const at = row * ROW_WORDS + SIZE_AND_FLAGS;
    this.rows.set(at, this.rows.get(at) | flag);
  }
}

function setRow(entry: Entry, row: number): void {
  words[entry + OLDER >> 2] = IS_SPILLED;
  words[entry + NEWER >> 2] = row;
}

function rowOf(entry: Entry): number {
  return words[entry + NEWER >> 2]!;
}
