// Adds up entries in one compact table before they reach their totals. wasm/combiner.ts does the adding.
//
// With many keys, following the pointers from a key to its figures misses the processor's cache at every step.
// Here a key's hash leads straight to a row, which has the key and gathers for one of its groups, such as a pane. The
// rows give what they have to their groups' totals when there is no room for more, or at `flush`.

import type { AddAlone, Combiner, Group } from "../../ops/aggregate/combiner.ts";
import { emptyFigure, type Figure, type FigureKind, takeUnits } from "../../ops/aggregate/figure.ts";
import type { Distinct, Measures, Totals } from "../../ops/aggregate/measures.ts";
import type { Feed } from "../../ops/shared/operator.ts";
import * as layout from "../record/combiner_layout.ts";
import { Dictionary } from "../record/dictionary.ts";
import type { Entries, Entry } from "../record/entries.ts";
import type { EntryList } from "../record/entry_list.ts";
import { IdQueue } from "../record/id_set.ts";
import * as lists from "../record/layout.ts";
import * as memory from "../record/memory.ts";
import { keepWords } from "../record/scan/plan.ts";
import type { ScannedField } from "../record/scanned_field.ts";

// V8 folds a module's own constants into its code, but not imported ones.
const { doubles, wasm, words } = memory;
const { FIGURE_BYTES, FIGURE_COUNT, FIGURE_SCALE, FIGURE_UNITS, MEASURE_BYTES, ROW_FIGURES, ROW_RECORDS } =
  layout;
const {
  COMBINER_DECLINED,
  COMBINER_DECLINED_END,
  DECLINED_BYTES,
  DECLINED_ENTRY,
  DECLINED_MEASURE,
  DECLINED_ROW,
} = layout;
const { COPY_NUMBER, ITEM_BYTES, ITEM_ENTRY } = lists;

/** For `distinct`, a word in the place of the units: where the row's latest id is among those that wait. */
const FIGURE_LATEST_ID = FIGURE_UNITS;
const FOLDS = {
  sum: layout.FOLD_SUM,
  mean: layout.FOLD_SUM,
  min: layout.FOLD_MIN,
  max: layout.FOLD_MAX,
  distinct: layout.FOLD_NONE,
};

const MOST_AT_ONCE = 256;
/** Fewer stay in the processor's cache. */
const MANY_ROWS = 2048;
const MOST_IDS_WAITING = 1 << 19;
/** A row counts in words, which this many records cannot overflow. */
const MOST_RECORDS_UNFLUSHED = 1 << 30;

export class EntryCombiner<G extends Group> implements Combiner<Entry, G> {
  private readonly dictionary: Dictionary;
  private readonly table: number;
  private readonly groupTable: number;
  /** By their place in that table. */
  private readonly groups = new Map<number, G>();
  private unflushed = 0;
  /** By their number: the address of each row, and the totals that it gathers for. */
  private rows: number[] = [];
  private owners: Totals[] = [];
  /** Distinct values wait here, so that each set is visited once for many. Each leads to its row's one before. */
  private readonly waiting = { ids: [] as string[], earlier: [] as number[], count: 0 };
  /** For those of large sets, while the rows are few. */
  private readonly idQueue = new IdQueue(memory.bytes);

  constructor(
    { arena }: Entries,
    private readonly measures: Measures<Entry>,
    private readonly addAlone: AddAlone<Entry, G>,
  ) {
    const { kinds, columns } = measures;
    this.dictionary = new Dictionary(arena, ROW_FIGURES - ROW_RECORDS + FIGURE_BYTES * kinds.length);
    this.groupTable = arena.reserveZeroed(layout.GROUP_BYTES << layout.GROUP_PLACE_BITS);
    this.table = keepWords(arena, layout.COMBINER_MEASURES + MEASURE_BYTES * kinds.length, {
      [layout.COMBINER_DICTIONARY]: this.dictionary.address,
      [layout.COMBINER_MEASURE_COUNT]: kinds.length,
      [layout.COMBINER_GROUPS]: this.groupTable,
      [COMBINER_DECLINED]: arena.reserve(MOST_AT_ONCE * (kinds.length + 1) * DECLINED_BYTES),
    });
    for (const [index, kind] of kinds.entries()) {
      const { offset } = columns[index]!.reader as ScannedField;
      words[this.measureAt(index) + layout.MEASURE_FOLD >> 2] = FOLDS[kind];
      words[this.measureAt(index) + layout.MEASURE_COLUMN >> 2] = offset;
    }
  }

  add(_entry: Entry, feed: Feed<Entry>, group: G, from: number, to: number): void {
    feed.offer((list, first, last) => {
      const start = (list as EntryList).addressOf(first);
      this.groups.set(wasm.noteGroup(this.table, start, group.serial, from, to), group);
      const end = wasm.findGroups(this.table, start + ITEM_BYTES, (list as EntryList).addressOf(last));
      for (let at = start; at < end; at += MOST_AT_ONCE * ITEM_BYTES) {
        this.combine(at, Math.min(at + MOST_AT_ONCE * ITEM_BYTES, end));
      }
      return (end - start) / ITEM_BYTES;
    });
  }

  flush(): void {
    this.closeRows();
    for (const place of this.groups.keys()) {
      words[this.groupTable + place * layout.GROUP_BYTES + layout.GROUP_SERIAL >> 2] = 0;
    }
    this.groups.clear();
  }

  /** For the items between two addresses. */
  private combine(start: number, end: number): void {
    const { table, measures } = this;
    if (this.hasManyRows) wasm.prefetchRows(table, start, end);
    for (let at = start; at < end; at += ITEM_BYTES) {
      if (!measures.hasTwoCurrencies) {
        at = wasm.combine(table, at, end);
        this.addDeclined();
      }
      if (at < end) this.addAndOpen(at);
    }
    this.unflushed += (end - start) / ITEM_BYTES;
    if (this.waiting.count >= MOST_IDS_WAITING || this.unflushed >= MOST_RECORDS_UNFLUSHED) this.flushRows();
  }

  private get hasManyRows(): boolean {
    return this.rows.length >= MANY_ROWS;
  }

  /** For a record that has no row. It gets one, for the next of its key and group. */
  private addAndOpen(item: number): void {
    const group = this.groups.get(words[item + layout.ITEM_GROUP >> 2]!)!;
    const totals = this.addAlone(words[item + ITEM_ENTRY >> 2]!, group);
    if (totals === undefined || this.measures.hasTwoCurrencies) return;
    const row = wasm.openRow(this.table, item);
    if (row === 0) return this.closeRows();
    this.rows.push(row);
    this.owners.push(totals);
  }

  /** For the values that the rows have just left out. */
  private addDeclined(): void {
    const { measures, measures: { kinds, columns }, idQueue, table } = this;
    const end = words[table + COMBINER_DECLINED_END >> 2]!;
    for (let at = words[table + COMBINER_DECLINED >> 2]!; at < end; at += DECLINED_BYTES) {
      const entry = words[at + DECLINED_ENTRY >> 2]!;
      const row = words[at + DECLINED_ROW >> 2]!;
      const index = words[at + DECLINED_MEASURE >> 2]!;
      const totals = this.owners[words[row + COPY_NUMBER >> 2]!]!;
      if (kinds[index] !== "distinct") measures.addTo(totals, index, entry);
      else if (this.hasManyRows) this.putIdOff(entry, row, index);
      else {
        const ids = totals.parts[index] as Distinct | undefined;
        const field = columns[index]!.reader as ScannedField;
        const isQueued = ids !== undefined && !(ids instanceof Set) && field.queueId(entry, ids, idQueue);
        if (!isQueued) measures.addTo(totals, index, entry);
      }
    }
    measures.idsAdded += idQueue.flush();
  }

  private putIdOff(entry: Entry, row: number, index: number): void {
    const { waiting } = this;
    const figure = this.figureAt(row, index);
    waiting.ids[waiting.count] = this.measures.columns[index]!.reader.id(entry);
    waiting.earlier[waiting.count] = words[figure + FIGURE_LATEST_ID >> 2]!;
    words[figure + FIGURE_LATEST_ID >> 2] = waiting.count++;
    words[figure + FIGURE_COUNT >> 2]!++;
  }

  private closeRows(): void {
    if (this.rows.length === 0) return;
    this.flushRows();
    this.dictionary.clear();
    this.rows = [];
    this.owners = [];
  }

  private flushRows(): void {
    const { rows, owners } = this;
    for (let index = 0; index < rows.length; index++) this.flushRow(rows[index]!, owners[index]!);
    this.waiting.count = this.unflushed = 0;
  }

  private flushRow(row: number, totals: Totals): void {
    const records = row + ROW_RECORDS >> 2;
    if (words[records] === 0) return;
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

  private figureAt(row: number, index: number): number {
    return row + ROW_FIGURES + index * FIGURE_BYTES;
  }
}
