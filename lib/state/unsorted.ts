// A sorter's newest items, kept input by input in the order in which they came.

import type { Item } from "./item.ts";
import { emptyPage, type Page } from "./page.ts";

const FIRST_CAPACITY = 8;
/** If under this share of the items are due, all are taken, so that none is passed over again and again. */
const LEAST_SHARE_TAKEN = 1 / 8;

class Pile<T> implements Page<T> {
  items: T[];
  positions: Float64Array;
  count = 0;

  constructor() {
    ({ items: this.items, positions: this.positions } = emptyPage<T>(FIRST_CAPACITY));
  }

  reserve(capacity: number): void {
    if (capacity <= this.items.length) return;
    const { items, positions } = emptyPage<T>(2 * capacity);
    for (let i = 0; i < this.count; i++) items[i] = this.items[i]!;
    positions.set(this.positions);
    this.items = items;
    this.positions = positions;
  }

  /** Moves the items up to `limit` onto `due`, which has room, and gives the least position that is left. */
  moveUpTo(limit: number, due: Pile<T>): number {
    const { items, positions, count } = this;
    const { items: dueItems, positions: duePositions } = due;
    let moved = due.count;
    let kept = 0;
    let least = Infinity;
    for (let i = 0; i < count; i++) {
      const position = positions[i]!;
      if (position <= limit) {
        dueItems[moved] = items[i]!;
        duePositions[moved++] = position;
      } else {
        if (position < least) least = position;
        items[kept] = items[i]!;
        positions[kept++] = position;
      }
    }
    this.count = kept;
    due.count = moved;
    return least;
  }
}

export class Unsorted<T extends Item> {
  /** The least position. */
  least = Infinity;
  private count = 0;
  private readonly piles: Pile<T>[] = [];
  private readonly due = new Pile<T>();

  constructor(private readonly lastInputFirst: boolean) {}

  /** Gives how many there are now. */
  add(item: T, position: number): number {
    while (this.piles.length <= item.input) this.piles.push(new Pile());
    const pile = this.piles[item.input]!;
    if (pile.count === pile.items.length) pile.reserve(pile.count + 1);
    pile.items[pile.count] = item;
    pile.positions[pile.count++] = position;
    if (position < this.least) this.least = position;
    return ++this.count;
  }

  /** Takes at least the items up to `limit`. A stable sort by position puts the page in order. It is only lent. */
  takeUpTo(limit: number): { page: Page<T>; count: number } {
    const { due } = this;
    due.count = 0;
    due.reserve(this.count);
    this.moveUpTo(limit);
    // Those moved second all lie after those moved first, so ties stay in order.
    if (due.count < this.count * LEAST_SHARE_TAKEN) this.moveUpTo(Infinity);
    this.count -= due.count;
    return { page: due, count: due.count };
  }

  private moveUpTo(limit: number): void {
    const piles = this.lastInputFirst ? this.piles.toReversed() : this.piles;
    this.least = piles.reduce((least, pile) => Math.min(least, pile.moveUpTo(limit, this.due)), Infinity);
  }
}
