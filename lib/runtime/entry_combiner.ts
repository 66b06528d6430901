// Adds up entries in one compact table before they reach their totals. wasm/combiner.ts does the adding.
//
// With many keys, following the pointers from a key to its figures misses the processor's cache at every step.
// Here a key's number leads straight to its rows. Each row gathers for one group of that key at a time, such as a
// pane, and gives what it has to that group's totals when it is needed for another, or at `flush`.

import type { AddAlone, Combiner, Group } from "../../ops/aggregate/combiner.ts";
import { emptyFigure, type Figure, type FigureKind, takeUnits } from "../../ops/aggregate/figure.ts";
import type { Measures, Totals } from "../../ops/aggregate/measures.ts";
import type { Feed } from "../../ops/shared/operator.ts";
import type { Arena } from "../record/arena.ts";
import * as layout from "../record/combiner_layout.ts";
import type { Entries, Entry } from "../record/entries.ts";
import type { EntryList } from "../record/entry_list.ts";
import * as lists from "../record/layout.ts";
import * as memory from "../record/memory.ts";
import { keepWords } from "../record/scan/plan.ts";
import type { ScannedField } from "../record/scanned_field.ts";

// V8 folds a module's own constants into its code, but not imported ones.
const { bytes, doubles, wasm, words } = memory;
const { FIGURE_BYTES, FIGURE_COUNT, FIGURE_SCALE, FIGURE_UNITS, MEASURE_BYTES, MEASURE_DECLINED } = layout;
const { ITEM_ROW, ROW_FIGURES, ROW_GROUP, ROW_RECORDS } = layout;
const { ITEM_BYTES, ITEM_ENTRY, ITEM_SPARE } = lists;

/** For `distinct`, a word in the place of the units: where the row's latest id is among those that wait. */
const FIGURE_LATEST_ID = FIGURE_UNITS;
const FOLDS = {
  sum: layout.FOLD_SUM,
  mean: layout.FOLD_SUM,
  min: layout.FOLD_MIN,
  max: layout.FOLD_MAX,
  distinct: layout.FOLD_NONE,
};

const MOST_QUEUED = 256;
/** Fewer records of one group in a row are queued like any others. */
const LEAST_ALIKE = 8;
/** The rows of fewer stay in the processor's cache. */
const MANY_KEYS = 2048;
const MOST_IDS_WAITING = 1 << 19;
/** A row counts in words, which this many records cannot overflow. */
const MOST_RECORDS_UNFLUSHED = 1 << 30;

export class EntryCombiner<G extends Group> implements Combiner<Entry, G> {
  private readonly arena: Arena;
  private readonly table: number;
  private readonly rowBytes: number;
  private readonly queue: number;
  /** Those of the queued records, and how many they are. */
  private readonly groups: (G | undefined)[] = Array.from({ length: MOST_QUEUED });
  private queued = 0;
  private unflushed = 0;
  /** By row, and the rows that have one. */
  private readonly owners: (Totals | undefined)[] = [];
  private owned: number[] = [];
  /** The dictionary's generation, from which the keys' numbers come. */
  private numbering = 0;
  /** Distinct values wait here, so that each set is visited once for many. Each leads to its row's one before. */
  private readonly waiting = { ids: [] as string[], earlier: [] as number[], count: 0 };

  constructor(
    private readonly entries: Entries,
    private readonly measures: Measures<Entry>,
    private readonly addAlone: AddAlone<Entry, G>,
  ) {
    const arena = this.arena = entries.arena;
    const { kinds, columns } = measures;
    this.rowBytes = ROW_FIGURES + FIGURE_BYTES * kinds.length;
    this.queue = arena.keep(new Uint8Array(MOST_QUEUED * ITEM_BYTES));
    this.table = keepWords(arena, layout.COMBINER_MEASURES + MEASURE_BYTES * kinds.length, {
      [layout.COMBINER_DICTIONARY]: entries.dictionary.address,
      [layout.COMBINER_ROWS]: arena.reserve(1),
      [layout.COMBINER_ROW_BYTES]: this.rowBytes,
      [layout.COMBINER_MEASURE_COUNT]: kinds.length,
    });
    for (const [index, kind] of kinds.entries()) {
      const { offset } = columns[index]!.reader as ScannedField;
      words[this.measureAt(index) + layout.MEASURE_FOLD >> 2] = FOLDS[kind];
      words[this.measureAt(index) + layout.MEASURE_COLUMN >> 2] = offset;
    }
  }

  add(entry: Entry, group: G): void {
    const at = this.queue + this.queued * ITEM_BYTES;
    words[at + ITEM_ENTRY >> 2] = entry;
    words[at + ITEM_SPARE >> 2] = group.serial;
    // Looking costs less than storing an object.
    if (this.groups[this.queued] !== group) this.groups[this.queued] = group;
    if (++this.queued === MOST_QUEUED) this.endStep();
  }

  addFollowing(feed: Feed<Entry>, group: G, from: number, to: number): void {
    feed.offer((list, first, last) => {
      const start = (list as EntryList).addressOf(first);
      const end = wasm.queueAlike(
        start,
        (list as EntryList).addressOf(last),
        group.serial,
        feed.position,
        from,
        to,
      );
      if (end - start < LEAST_ALIKE * ITEM_BYTES) return 0;
      this.endStep();
      for (let at = start; at < end; at += MOST_QUEUED * ITEM_BYTES) {
        this.combine(at, Math.min(at + MOST_QUEUED * ITEM_BYTES, end), group);
      }
      return (end - start) / ITEM_BYTES;
    });
  }

  endStep(): void {
    const { queue, queued } = this;
    this.queued = 0;
    this.combine(queue, queue + queued * ITEM_BYTES, undefined);
  }

  flush(): void {
    this.endStep();
    this.closeRows();
  }

  /** For the items between two addresses, which are those of the queue unless all have one `group`. */
  private combine(start: number, end: number, group: G | undefined): void {
    const { table, measures } = this;
    if (this.hasManyKeys) wasm.prefetchRows(table, start, end);
    for (let at = start; at < end; at += ITEM_BYTES) {
      this.followNumbering();
      if (measures.hasTwoCurrencies) words[at + ITEM_ROW >> 2] = -1;
      else if ((at = wasm.combine(table, at, end)) === end) break;
      const entry = words[at + ITEM_ENTRY >> 2]!;
      const row = words[at + ITEM_ROW >> 2]!;
      if (row < 0) this.addAndOpen(entry, group ?? this.groups[(at - start) / ITEM_BYTES]!);
      else this.addDeclined(entry, row);
    }
    this.unflushed += (end - start) / ITEM_BYTES;
    if (this.waiting.count >= MOST_IDS_WAITING || this.unflushed >= MOST_RECORDS_UNFLUSHED) this.flushRows();
  }

  private get hasManyKeys(): boolean {
    return 1 << this.get(layout.COMBINER_KEY_BITS) >= MANY_KEYS;
  }

  private followNumbering(): void {
    const { generation } = this.entries.dictionary;
    if (generation === this.numbering) return;
    this.closeRows();
    this.numbering = generation;
  }

  /** For a record that has no row. It gets one, for the next of its key and group. */
  private addAndOpen(entry: Entry, group: G): void {
    const { owners } = this;
    const totals = this.addAlone(entry, group);
    const keyNumber = this.entries.keyNumber(entry);
    if (totals === undefined || keyNumber < 0) return;
    this.followNumbering();
    const row = this.makeRow(keyNumber, group.serial);
    while (owners.length <= row) owners.push(undefined);
    if (owners[row] === undefined) this.owned.push(row);
    else this.flushRow(row);
    owners[row] = totals;
    words[this.rowAt(row) + ROW_GROUP >> 2] = group.serial;
  }

  private makeRow(keyNumber: number, group: number): number {
    const keyBits = this.get(layout.COMBINER_KEY_BITS);
    if (keyNumber >> keyBits > 0) {
      // Only each key's first row stays where it is.
      if (this.owners.length > 1 << keyBits) this.closeRows();
      this.set(layout.COMBINER_KEY_BITS, 32 - Math.clz32(keyNumber));
    }
    let row;
    while ((row = wasm.rowOf(this.table, keyNumber, group)) < 0) this.doubleRows();
    return row;
  }

  private doubleRows(): void {
    const { arena, rowBytes } = this;
    const [old, count] = [this.rowAt(0), this.get(layout.COMBINER_ROW_COUNT)];
    const doubled = Math.max(2 * count, MANY_KEYS);
    this.set(layout.COMBINER_ROWS, arena.reserveZeroed(doubled * rowBytes));
    this.set(layout.COMBINER_ROW_COUNT, doubled);
    bytes.copyWithin(this.rowAt(0), old, old + count * rowBytes);
    arena.unreserve(old);
  }

  /** For a record that its row has counted, the values that the row has not taken. */
  private addDeclined(entry: Entry, row: number): void {
    const { measures, measures: { kinds, columns }, waiting } = this;
    for (let index = 0; index < kinds.length; index++) {
      const declined = this.measureAt(index) + MEASURE_DECLINED >> 2;
      if (words[declined] === 0) continue;
      words[declined] = 0;
      if (kinds[index] === "distinct" && this.hasManyKeys) {
        const figure = this.figureAt(row, index);
        waiting.ids[waiting.count] = columns[index]!.reader.id(entry);
        waiting.earlier[waiting.count] = words[figure + FIGURE_LATEST_ID >> 2]!;
        words[figure + FIGURE_LATEST_ID >> 2] = waiting.count++;
        words[figure + FIGURE_COUNT >> 2]!++;
      } else measures.addTo(this.owners[row]!, index, entry);
    }
  }

  private closeRows(): void {
    this.flushRows();
    for (const row of this.owned) {
      words[this.rowAt(row) + ROW_GROUP >> 2] = 0;
      this.owners[row] = undefined;
    }
    this.owned = [];
  }

  private flushRows(): void {
    for (const row of this.owned) this.flushRow(row);
    this.waiting.count = this.unflushed = 0;
  }

  private flushRow(row: number): void {
    const records = this.rowAt(row) + ROW_RECORDS >> 2;
    if (words[records] === 0) return;
    const totals = this.owners[row]!;
    totals.count += words[records]!;
    words[records] = 0;
    for (let index = 0; index < totals.parts.length; index++) {
      const figure = this.figureAt(row, index);
      const count = words[figure + FIGURE_COUNT >> 2]!;
      if (count === 0) continue;
      words[figure + FIGURE_COUNT >> 2] = 0;
      if (this.measures.kinds[index] === "distinct") this.flushIds(totals, index, figure, count);
      else this.flushAmounts(totals, index, figure, count);
    }
  }

  private flushIds(totals: Totals, index: number, figure: number, count: number): void {
    const { ids, earlier } = this.waiting;
    for (
      let place = words[figure + FIGURE_LATEST_ID >> 2]!;
      count-- > 0;
      place = earlier[place]!
    ) {
      this.measures.addIdTo(totals, index, ids[place]!);
    }
  }

  private flushAmounts({ parts }: Totals, index: number, figure: number, count: number): void {
    const kind = this.measures.kinds[index] as FigureKind;
    const total = (parts[index] ??= emptyFigure()) as Figure;
    takeUnits(kind, total, doubles[figure + FIGURE_UNITS >> 3]!, words[figure + FIGURE_SCALE >> 2]!);
    total.count += count - 1;
  }

  private measureAt(index: number): number {
    return this.table + layout.COMBINER_MEASURES + index * MEASURE_BYTES;
  }

  private rowAt(row: number): number {
    return this.get(layout.COMBINER_ROWS) + row * this.rowBytes;
  }

  private figureAt(row: number, index: number): number {
    return this.rowAt(row) + ROW_FIGURES + index * FIGURE_BYTES;
  }

  private get(field: number): number {
    return words[this.table + field >> 2]!;
  }

  private set(field: number, value: number): void {
    words[this.table + field >> 2] = value;
  }
}
