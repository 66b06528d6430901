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

  /** Positions are whole numbers, and equal ones keep their order. It trades arrays with `spare`. */
  sort(spare: EntryList): void {
    const { positions, count } = this;
    let least = positions[0]!;
    let greatest = least;
    let descents = 0;
    for (let index = 1; index < count; index++) {
      const position = positions[index]!;
      descents += Number(position < positions[index - 1]!);
      greatest = Math.max(greatest, position);
      least = Math.min(least, position);
    }
    if (descents === 0) return;
    spare.reserve(count);
    if (!Number.isSafeInteger(greatest - least)) return this.sortByComparing(spare);
    const bits = (greatest - least).toString(2).length;
    const digitBits = Math.ceil(bits / Math.ceil(bits / MOST_DIGIT_BITS));
    for (let shift = 0; shift < bits; shift += digitBits) {
      this.sortByDigit(spare, least, 2 ** -shift, (1 << digitBits) - 1);
    }
  }

  /** Multiplying by `scale` shifts the digit down, as positions have more bits than `>>` takes. */
  private sortByDigit(to: EntryList, least: number, scale: number, mask: number): void {
    const { entries, positions, count } = this;
    const { entries: toEntries, positions: toPositions } = to;
    counts.fill(0, 0, mask + 2);
    for (let index = 0; index < count; index++) counts[((positions[index]! - least) * scale & mask) + 1]!++;
    for (let digit = 1; digit <= mask; digit++) counts[digit]! += counts[digit - 1]!;
    for (let index = 0; index < count; index++) {
      const position = positions[index]!;
      const place = counts[(position - least) * scale & mask]!++;
      toEntries[place] = entries[index]!;
      toPositions[place] = position;
    }
    this.trade(to);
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
