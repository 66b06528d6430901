// Each key's totals in a sliding window, at a cost for each pane that does not grow with the overlap.
//
// A key has a row of its own, into which each of its panes is merged. An accumulator that can subtract takes a pane
// out again when that expires. For the others, the panes are a queue made of two stacks. The key's row has only the
// recent panes. When one of those expires, all become old panes, each with the total of itself and those that outlast it.

import { type Accumulator, Boxes } from "./accumulator.ts";
import type { Row, Span } from "./table.ts";
import type { Totals } from "./totals.ts";

export interface RollingKey {
  row: Row;
  /** The one that expires first is last. */
  old: Row[];
  recent: Row[];
  /** The last window of the recent pane that expires first. */
  recentUntil: number;
  /** Of the recent panes, and of all, the one with the first record. And that record's ordinal. */
  firstRecent: Row;
  first: Row;
  ordinal: number;
}

/** The scope of the keys' rows. Those of panes are positive. */
const KEYS = 0;
const KEY_BYTES = 400;

export class Rolling<T> {
  private keys: RollingKey[] = [];
  private readonly boxes = new Boxes<RollingKey>(KEY_BYTES);
  private readonly stacked: Accumulator<T>[];
  private readonly subtracting: Accumulator<T>[];
  /** Each row has a second set of cells this far on. An old pane has its total there, and a key its window's. */
  private readonly totalAt: number;
  /** An old pane has there the first of the panes in its total, and a key its box. */
  private readonly linkAt: number;

  constructor(private readonly totals: Totals<T>) {
    const { table } = totals;
    this.stacked = totals.accumulatorsThat(false);
    this.subtracting = totals.accumulatorsThat(true);
    const width = table.reserve(0) - totals.toAt - 1;
    table.reserve(this.totalAt = width);
    this.linkAt = table.reserve(1);
  }

  get bytes(): number {
    return this.boxes.bytes;
  }

  get isEmpty(): boolean {
    return this.boxes.bytes === 0;
  }

  *paneRows(): Iterable<Row> {
    for (const { old, recent } of this.keys) yield* old.concat(recent);
  }

  paneRowsOf(id: Span): Row[] {
    const key = this.keyIn(this.totals.table.find(KEYS, id));
    return key === undefined ? [] : key.old.concat(key.recent);
  }

  /** Takes over a pane's row. */
  enter(pane: Row): void {
    const { table, toAt } = this.totals;
    const key = this.keyIn(table.find(KEYS, table.idOf(pane))) ?? this.newKey(table.idOf(pane));
    for (const accumulator of this.stacked) accumulator.merge(key.row, pane);
    for (const accumulator of this.subtracting) accumulator.merge(key.row, pane);
    key.recent.push(pane);
    key.recentUntil = Math.min(key.recentUntil, table.cells[pane + toAt]!);
    key.firstRecent = this.earlier(key.firstRecent, pane);
  }

  /** The keys that have a pane, by their first records. */
  keysInOrder(): RollingKey[] {
    const { table: { cells }, ordinalAt } = this.totals;
    this.keys = this.keys.filter(({ row }) => row !== 0);
    for (const key of this.keys) {
      const oldest = key.old.at(-1);
      key.first = this.earlier(key.firstRecent, oldest === undefined ? 0 : cells[oldest + this.linkAt]!);
      key.ordinal = cells[key.first + ordinalAt]!;
    }
    return this.keys.sort((a, b) => a.ordinal - b.ordinal);
  }

  /** The row in which the accumulators that cannot subtract have the total of the key's panes. */
  totalOf({ row, old, recent }: RollingKey): Row {
    if (old.length === 0) return row;
    const oldTotal = old.at(-1)! + this.totalAt;
    return recent.length === 0 ? oldTotal : this.sum(row + this.totalAt, oldTotal, row);
  }

  /** Drops the panes that end with this window, and the key with its last. */
  expire(key: RollingKey, window: number): void {
    const { totals, totals: { table: { cells }, toAt } } = this;
    if (key.recentUntil <= window) this.makeAllOld(key);
    while (key.old.length > 0 && cells[key.old.at(-1)! + toAt]! <= window) {
      const pane = key.old.pop()!;
      for (const accumulator of this.subtracting) accumulator.subtract!(key.row, pane);
      this.clearTotal(pane);
      totals.remove(pane);
    }
    if (key.old.length + key.recent.length > 0) return;
    this.boxes.set(cells[key.row + this.linkAt]!, undefined);
    this.clearTotal(key.row);
    totals.remove(key.row);
    key.row = 0;
  }

  clear(): void {
    for (const key of this.keys.splice(0)) if (key.row !== 0) this.expire(key, Number.MAX_VALUE);
  }

  private makeAllOld(key: RollingKey): void {
    const { table: { cells }, toAt } = this.totals;
    const { old, recent } = key;
    while (recent.length > 0) old.push(recent.pop()!);
    let later = 0;
    for (const pane of old.length > 1 ? old.sort((a, b) => cells[b + toAt]! - cells[a + toAt]!) : old) {
      this.sum(pane + this.totalAt, pane, later && later + this.totalAt);
      cells[pane + this.linkAt] = this.earlier(pane, later && cells[later + this.linkAt]!);
      later = pane;
    }
    for (const accumulator of this.stacked) accumulator.clear(key.row);
    key.recentUntil = Infinity;
    key.firstRecent = 0;
  }

  /** `b` may be 0. */
  private sum(total: Row, a: Row, b: Row): Row {
    for (const accumulator of this.stacked) {
      accumulator.clear(total);
      accumulator.merge(total, a);
      if (b !== 0) accumulator.merge(total, b);
    }
    return total;
  }

  private clearTotal(row: Row): void {
    for (const accumulator of this.stacked) accumulator.clear(row + this.totalAt);
  }

  /** The pane with the earlier first record. Either may be 0. */
  private earlier(a: Row, b: Row): Row {
    const { table: { cells }, ordinalAt } = this.totals;
    return a === 0 || (b !== 0 && cells[b + ordinalAt]! < cells[a + ordinalAt]!) ? b | 0 : a | 0;
  }

  private keyIn(row: Row): RollingKey | undefined {
    return row === 0 ? undefined : this.boxes.get(this.totals.table.cells[row + this.linkAt]!);
  }

  private newKey(id: Span): RollingKey {
    const { table } = this.totals;
    const row = table.add(KEYS, id);
    const key = { row, old: [], recent: [], recentUntil: Infinity, firstRecent: 0, first: 0, ordinal: NaN };
    table.cells[row + this.linkAt] = this.boxes.set(0, key);
    this.keys.push(key);
    return key;
  }
}
