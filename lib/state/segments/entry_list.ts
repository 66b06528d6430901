// Entries beside their positions, and the stable sort that puts them in order.

import type { Entry } from "../../record/entries.ts";

/** The counts of this many bits stay in the first cache. */
const MOST_DIGIT_BITS = 11;
const counts = new Int32Array((1 << MOST_DIGIT_BITS) + 1);

export class EntryList {
  count = 0;
  entries: Int32Array = new Int32Array(0);
  positions: Float64Array = new Float64Array(0);

  push(entry: Entry, position: number): void {
    if (this.count === this.entries.length) this.reserve(this.count + 8);
    this.entries[this.count] = entry;
    this.positions[this.count++] = position;
  }

  reserve(capacity: number): void {
    const { entries, positions, count } = this;
    if (capacity <= entries.length) return;
    this.entries = new Int32Array(Math.max(capacity, count + (count >> 1)));
    this.positions = new Float64Array(this.entries.length);
    this.entries.set(entries.subarray(0, count));
    this.positions.set(positions.subarray(0, count));
  }

  /** Moves the entries up to `limit` onto `due`, which has room, and gives the least position that is left. */
  moveUpTo(limit: number, due: EntryList): number {
    const { entries, positions, count } = this;
    const { entries: dueEntries, positions: duePositions } = due;
    let moved = due.count;
    let kept = 0;
    let least = Infinity;
    for (let index = 0; index < count; index++) {
      const position = positions[index]!;
      if (position <= limit) {
        dueEntries[moved] = entries[index]!;
        duePositions[moved++] = position;
      } else {
        if (position < least) least = position;
        entries[kept] = entries[index]!;
        positions[kept++] = position;
      }
    }
    this.count = kept;
    due.count = moved;
    return least;
  }

  /**
   * Positions are whole numbers, and equal ones keep their order. It trades arrays with `spare`. Each loop has a function
   * of its own, as V8 compiles a long one before it has seen what follows, and then has to do so again.
   */
  sort(spare: EntryList): void {
    const { positions, count } = this;
    if (isAscending(positions, count)) return;
    spare.reserve(count);
    const least = leastOf(positions, count);
    const range = greatestOf(positions, count) - least;
    if (!Number.isSafeInteger(range)) return this.sortByComparing(spare);
    const bits = range.toString(2).length;
    const digitBits = Math.ceil(bits / Math.ceil(bits / MOST_DIGIT_BITS));
    const mask = (1 << digitBits) - 1;
    for (let shift = 0; shift < bits; shift += digitBits) {
      counts.fill(0, 0, mask + 2);
      this.countDigits(least, 2 ** -shift, mask);
      accumulate(counts, mask);
      this.placeByDigit(spare, least, 2 ** -shift, mask);
      this.trade(spare);
    }
  }

  /** Multiplying by `scale` shifts the digit down, as positions have more bits than `>>` takes. */
  private countDigits(least: number, scale: number, mask: number): void {
    const { positions, count } = this;
    for (let index = 0; index < count; index++) counts[((positions[index]! - least) * scale & mask) + 1]!++;
  }

  private placeByDigit(to: EntryList, least: number, scale: number, mask: number): void {
    const { entries, positions, count } = this;
    const { entries: toEntries, positions: toPositions } = to;
    for (let index = 0; index < count; index++) {
      const position = positions[index]!;
      const place = counts[(position - least) * scale & mask]!++;
      toEntries[place] = entries[index]!;
      toPositions[place] = position;
    }
  }

  private sortByComparing(to: EntryList): void {
    const { entries, positions, count } = this;
    const order = Array.from({ length: count }, (_, index) => index);
    order.sort((a, b) => positions[a]! - positions[b]! || 0).forEach((index, place) => {
      to.entries[place] = entries[index]!;
      to.positions[place] = positions[index]!;
    });
    this.trade(to);
  }

  private trade(other: EntryList): void {
    [this.entries, other.entries] = [other.entries, this.entries];
    [this.positions, other.positions] = [other.positions, this.positions];
  }
}

function isAscending(values: Float64Array, count: number): boolean {
  let index = 1;
  while (index < count && values[index - 1]! <= values[index]!) index++;
  return index >= count;
}

function leastOf(values: Float64Array, count: number): number {
  let least = values[0]!;
  for (let index = 1; index < count; index++) if (values[index]! < least) least = values[index]!;
  return least;
}

function greatestOf(values: Float64Array, count: number): number {
  let greatest = values[0]!;
  for (let index = count - 1; index > 0; index--) if (values[index]! > greatest) greatest = values[index]!;
  return greatest;
}

function accumulate(values: Int32Array, last: number): void {
  for (let index = 1; index <= last; index++) values[index]! += values[index - 1]!;
}
