// Keeps the largest items of each kind within one limit, so that a flood of one kind crowds out no other.

import type { Item } from "../findings.ts";

const MOST_ITEMS = 10_000;
/** In characters of the page. No browser would show a larger one. */
const MOST_SIZE = 50_000_000;
/** A record's markup about doubles its text. */
const SIZE_PER_CHARACTER = 2;

interface Kind {
  entries: { item: Item; weight: number; size: number }[];
  /** The weight of the largest item that has been dropped. */
  floor: number;
}

export class Largest {
  /** Plain data, which a checkpoint keeps. `count` and `size` are those of the entries. */
  state = { kinds: new Map<string, Kind>(), count: 0, size: 0 };

  /** Asked first, so that an item that would be dropped need not be made. Of equals, the earliest are kept. */
  wants(kind: string, weight: number): boolean {
    return weight > (this.state.kinds.get(kind)?.floor ?? -1);
  }

  add(kind: string, weight: number, item: Item): void {
    const { state } = this;
    const size = item.records.reduce((size, { json }) => size + SIZE_PER_CHARACTER * json.length, 0);
    if (!state.kinds.has(kind)) state.kinds.set(kind, { entries: [], floor: -1 });
    state.kinds.get(kind)!.entries.push({ item, weight, size });
    state.count++;
    state.size += size;
    if (state.count >= 2 * MOST_ITEMS || state.size >= 2 * MOST_SIZE) this.trim();
  }

  /** In the order of the results. */
  items(): Item[] {
    this.trim();
    const entries = [...this.state.kinds.values()].flatMap(({ entries }) => entries);
    return entries.map(({ item }) => item).sort((a, b) => a.serial - b.serial);
  }

  /** The kinds take turns at keeping their next largest, until the room is used up. */
  private trim(): void {
    const { state } = this;
    const kinds = [...state.kinds.values()];
    const ranked = kinds.map(({ entries }) => entries.splice(0).sort((a, b) => b.weight - a.weight));
    state.count = state.size = 0;
    for (let rank = 0; rank === 0 || kinds.some(({ entries }) => entries.length === rank); rank++) {
      kinds.forEach(({ entries }, at) => {
        const entry = ranked[at]![rank];
        if (entry === undefined || state.count >= MOST_ITEMS || state.size >= MOST_SIZE) return;
        entries.push(entry);
        state.count++;
        state.size += entry.size;
      });
    }
    kinds.forEach((kind, at) =>
      kind.floor = Math.max(kind.floor, ranked[at]![kind.entries.length]?.weight ?? -1)
    );
  }
}
