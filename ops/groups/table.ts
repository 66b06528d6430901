// A hash table of rows, each found by a number and the bytes of an id. All rows lie in one typed array, so a million of
// them cost the garbage collector nothing, and their size is known exactly.
//
// A row is a header, the cells that its users have reserved, its id, and a label that the table only stores.

import { decodeId } from "../../lib/record/key.ts";

/** The index of a row's first cell. No row is 0. */
export type Row = number;

/** Bytes that are lent for one call. The three bytes after them must be readable. */
export class Span {
  start = 0;
  length = 0;
  /** For an id: equal for equal bytes. */
  hash = 0;

  constructor(public view: DataView) {}

  /** The text of an id, or of any UTF-8. */
  get text(): string {
    return decodeId(new Uint8Array(this.view.buffer, this.start, this.length), 0, this.length);
  }
}

// The words of a row's header, and of a slot. A free row has the next free one in its first word.
const HASH = 0;
const SCOPE = 1;
const ID_LENGTH = 2;
const LABEL_LENGTH = 3;
const HEADER_CELLS = 2;
const SLOT_ROW = 1;

const CELL_BYTES = 8;
/** Slots have 8 bytes, and at most half of them are taken. */
const SLOT_BYTES_PER_ROW = 24;
const FIRST_SLOTS = 64;
const FIRST_CELLS = 512;
/** From this size on, the table takes all the room that it expects to need. Untouched memory costs nothing. */
const MANY_CELLS = 1 << 16;
const MOST_BYTES_AHEAD = 1 << 30;
/** Odd, so that one id has another hash in each scope. */
const SCOPE_SPREAD = 0x9e3779b1 | 0;

const padded = (length: number): number => length + 3 & -4;

export class Table {
  /** Three views of the rows. `add` may replace them. Cell `n` has the words `2n` and `2n + 1`. */
  cells: Float64Array = new Float64Array(FIRST_CELLS);
  words: Int32Array = new Int32Array(this.cells.buffer);
  private view: DataView = new DataView(this.cells.buffer);
  size = 0;
  /** What prefetching has read. It is kept so that the reading is not optimised away. */
  touched = 0;
  private width = HEADER_CELLS;
  private end = HEADER_CELLS;
  private liveCells = 0;
  /** By their number of cells, the first of the free rows. */
  private readonly freeRows = new Map<number, Row>();
  private slots = new Int32Array(2 * FIRST_SLOTS);
  private readonly span = new Span(this.view);

  constructor(private readonly expectedBytes = 0) {}

  get bytes(): number {
    return this.liveCells * CELL_BYTES + this.size * SLOT_BYTES_PER_ROW;
  }

  /** Adds cells to every row, before the first is made. Gives their place in a row. They start as zeros. */
  reserve(count: number): number {
    return (this.width += count) - count;
  }

  /** 0 if there is no such row. */
  find(scope: number, id: Span): Row {
    const { slots } = this;
    const hash = id.hash + Math.imul(scope, SCOPE_SPREAD) | 0;
    for (let slot = 2 * hash & slots.length - 1;; slot = slot + 2 & slots.length - 1) {
      const row = slots[slot + SLOT_ROW]!;
      if (row === 0 || (slots[slot + HASH] === hash && this.holds(row, scope, id))) return row;
    }
  }

  /** For an id that the scope does not have yet. */
  add(scope: number, id: Span, label?: Span): Row {
    const labelLength = label === undefined ? 0 : label.length;
    const row = this.allocate(this.sizeOf(id.length, labelLength));
    const { cells, words } = this;
    const hash = id.hash + Math.imul(scope, SCOPE_SPREAD) | 0;
    words[2 * row + HASH] = hash;
    words[2 * row + SCOPE] = scope;
    words[2 * row + ID_LENGTH] = id.length;
    words[2 * row + LABEL_LENGTH] = labelLength;
    for (let cell = row + HEADER_CELLS; cell < row + this.width; cell++) cells[cell] = 0;
    const afterId = this.store(id, 2 * (row + this.width));
    if (label !== undefined) this.store(label, afterId);
    if (4 * ++this.size > this.slots.length) this.doubleSlots();
    putInSlot(this.slots, hash, row);
    return row;
  }

  remove(row: Row): void {
    const { words } = this;
    this.emptySlotOf(row);
    const size = this.sizeOf(words[2 * row + ID_LENGTH]!, words[2 * row + LABEL_LENGTH]!);
    words[2 * row] = this.freeRows.get(size) ?? 0;
    this.freeRows.set(size, row);
    this.liveCells -= size;
    this.size--;
  }

  clear(): void {
    // Slots that were well used are likely to be so again.
    if (this.slots.length <= 2 * FIRST_SLOTS + 16 * this.size) this.slots.fill(0);
    else this.slots = new Int32Array(2 * FIRST_SLOTS);
    this.freeRows.clear();
    this.size = this.liveCells = 0;
    this.end = HEADER_CELLS;
  }

  /** The span is good until the next call of this or of `labelOf`. */
  idOf(row: Row): Span {
    const { words } = this;
    const id = this.spanAt(this.idStart(row), words[2 * row + ID_LENGTH]!);
    id.hash = words[2 * row + HASH]! - Math.imul(words[2 * row + SCOPE]!, SCOPE_SPREAD) | 0;
    return id;
  }

  labelOf(row: Row): Span {
    const { words } = this;
    const start = this.idStart(row) + padded(words[2 * row + ID_LENGTH]!);
    return this.spanAt(start, words[2 * row + LABEL_LENGTH]!);
  }

  /**
   * Loads the rows of the ids with these hashes, which it overwrites, into the processor's cache. In loops this short,
   * the waits for memory overlap.
   */
  prefetch(scope: number, hashes: Int32Array, count: number): void {
    const { slots } = this;
    const spread = Math.imul(scope, SCOPE_SPREAD);
    const mask = slots.length - 1;
    for (let at = 0; at < count; at++) {
      const hash = hashes[at]! + spread | 0;
      const slot = 2 * hash & mask;
      // A row that is not in its own slot is mostly in the next. A branch would stop the waits from overlapping.
      hashes[at] = slots[(slot + 2 * Number(slots[slot + HASH] !== hash) & mask) + SLOT_ROW]!;
    }
    this.touch(hashes, 0, count);
  }

  /** Likewise for these rows, and then for their slots. */
  prefetchToRemove(rows: Int32Array, from: number, to: number): void {
    const { slots, words } = this;
    this.touch(rows, from, to);
    let sum = 0;
    for (let at = from; at < to; at++) sum ^= slots[2 * words[2 * rows[at]! + HASH]! & slots.length - 1]!;
    this.touched = sum & 1;
  }

  private touch(rows: Int32Array, from: number, to: number): void {
    const { words, width } = this;
    let sum = 0;
    for (let at = from; at < to; at++) {
      const word = 2 * rows[at]!;
      sum ^= words[word]! ^ words[word + width]! ^ words[word + 2 * width + 1]!;
    }
    this.touched = sum & 1;
  }

  private holds(row: Row, scope: number, { view: theirs, start, length }: Span): boolean {
    const { words } = this;
    if (words[2 * row + ID_LENGTH] !== length || words[2 * row + SCOPE] !== scope) return false;
    let word = 2 * (row + this.width);
    let at = 0;
    for (; at + 4 <= length; at += 4) if (words[word++] !== theirs.getInt32(start + at, true)) return false;
    // The shift drops the bytes past the end.
    return at === length || (words[word]! ^ theirs.getInt32(start + at, true)) << 8 * (at + 4 - length) === 0;
  }

  /** Copies from this word on, and gives the word after. */
  private store({ view, start, length }: Span, word: number): number {
    const { words } = this;
    for (let at = 0; at < length; at += 4) words[word++] = view.getInt32(start + at, true);
    return word;
  }

  private idStart(row: Row): number {
    return (row + this.width) * CELL_BYTES;
  }

  private spanAt(start: number, length: number): Span {
    const { span } = this;
    span.view = this.view;
    span.start = start;
    span.length = length;
    return span;
  }

  /** Long rows come in few sizes, so that a free one is likely to be used again. */
  private sizeOf(idLength: number, labelLength: number): number {
    const cells = padded(idLength) + labelLength + CELL_BYTES - 1 >> 3;
    const step = 1 << Math.max(0, 28 - Math.clz32(cells));
    return this.width + (cells + step - 1 & -step);
  }

  private allocate(size: number): Row {
    this.liveCells += size;
    const free = this.freeRows.size === 0 ? 0 : this.freeRows.get(size) ?? 0;
    if (free !== 0) {
      this.freeRows.set(size, this.words[2 * free]!);
      return free;
    }
    if (this.end + size >= this.cells.length) this.grow(2 * (this.end + size));
    return (this.end += size) - size;
  }

  private grow(length: number): void {
    const expected = length < MANY_CELLS
      ? 0
      : Math.ceil(Math.min(this.expectedBytes, MOST_BYTES_AHEAD) / CELL_BYTES);
    const cells = new Float64Array(Math.max(length, expected));
    const words = new Int32Array(cells.buffer);
    words.set(this.words.subarray(0, 2 * this.end));
    Object.assign(this, { cells, words, view: new DataView(cells.buffer) });
  }

  private doubleSlots(): void {
    const old = this.slots;
    const slots = this.slots = new Int32Array(2 * old.length);
    for (let slot = 0; slot < old.length; slot += 2) {
      if (old[slot + SLOT_ROW] !== 0) putInSlot(slots, old[slot + HASH]!, old[slot + SLOT_ROW]!);
    }
  }

  /** Later rows that had to pass the slot move up, so that no search ends early at the gap. */
  private emptySlotOf(row: Row): void {
    const { slots } = this;
    const mask = slots.length - 1;
    let gap = 2 * this.words[2 * row + HASH]! & mask;
    while (slots[gap + SLOT_ROW] !== row) gap = gap + 2 & mask;
    for (let later = gap + 2 & mask; slots[later + SLOT_ROW] !== 0; later = later + 2 & mask) {
      const home = 2 * slots[later + HASH]! & mask;
      if ((later - home & mask) < (later - gap & mask)) continue;
      slots[gap + HASH] = slots[later + HASH]!;
      slots[gap + SLOT_ROW] = slots[later + SLOT_ROW]!;
      gap = later;
    }
    slots[gap + SLOT_ROW] = 0;
  }
}

function putInSlot(slots: Int32Array, hash: number, row: Row): void {
  let slot = 2 * hash & slots.length - 1;
  while (slots[slot + SLOT_ROW] !== 0) slot = slot + 2 & slots.length - 1;
  slots[slot + HASH] = hash;
  slots[slot + SLOT_ROW] = row;
}
