// Adds up entries in compact rows before they reach their totals.
//
// The operator gets totals for a row only when it must: for a value that a row cannot take, when there is no more room,
// or at `flush`. Most rows go straight to the results, as objects that are kept cost far more than the adding does.

import type { Combiner, Group, TotalsKeeper } from "../../ops/aggregate/combiner.ts";
import type { Distinct, Measures, Totals } from "../../ops/aggregate/measures.ts";
import type { Feed } from "../../ops/shared/operator.ts";
import * as layout from "../record/combiner_layout.ts";
import type { Entries, Entry } from "../record/entries.ts";
import type { EntryList } from "../record/entry_list.ts";
import { IdQueue } from "../record/id_set.ts";
import * as lists from "../record/layout.ts";
import * as memory from "../record/memory.ts";
import type { ScannedField } from "../record/scanned_field.ts";
import { CombinerRows, MOST_AT_ONCE } from "./combiner_rows.ts";

// V8 folds a module's own constants into its code, but not imported ones.
const { wasm, words } = memory;
const { COMBINER_DECLINED, COMBINER_DECLINED_END } = layout;
const { DECLINED_BYTES, DECLINED_ENTRY, DECLINED_MEASURE, DECLINED_ROW } = layout;
const { ITEM_BYTES, ITEM_ENTRY, ITEM_SPARE } = lists;

/** The rows may take half of `--memory`, within these bounds. */
const LEAST_BYTES = 8 << 20;
const MOST_BYTES = 768 << 20;
/** Fewer stay in the processor's cache. */
const MANY_ROWS = 2048;
/** The rows are cleared once no more than this share of them are of open groups. */
const LEAST_OPEN_SHARE = 1 / 8;
/** Rows that only repeat the operator's totals are cleared at this many. */
const MOST_KEPT_ROWS = 1 << 18;
const MOST_IDS_WAITING = 1 << 19;
/** A row counts in words, which this many records cannot overflow. */
const MOST_RECORDS_UNFLUSHED = 1 << 30;

export class EntryCombiner<G extends Group> implements Combiner<Entry, G> {
  private readonly rows: CombinerRows;
  /** By serial: each open group, and the first records of its rows before `nextUnlisted`. */
  private readonly open = new Map<number, { group: G; firsts: Entry[] }>();
  private nextUnlisted: Entry;
  private closedRows = 0;
  /** By the number of their row, for those before `nextUnkept`. A closed group's row may have none. */
  private kept: (Totals | undefined)[] = [];
  private nextUnkept: Entry;
  private unflushed = 0;
  /** For the distinct values of large sets, while the rows are few. */
  private readonly idQueue = new IdQueue(memory.bytes);

  constructor(
    { arena }: Entries,
    private readonly measures: Measures<Entry>,
    private readonly keeper: TotalsKeeper<Entry, G>,
    memoryLimit: number,
  ) {
    this.rows = new CombinerRows(
      arena,
      measures,
      Math.min(Math.max(memoryLimit / 2, LEAST_BYTES), MOST_BYTES),
    );
    this.nextUnlisted = this.nextUnkept = this.rows.start;
  }

  get unkept(): number {
    return this.rows.count - this.kept.length;
  }

  add(_entry: Entry, feed: Feed<Entry>, group: G, from: number, to: number): void {
    const { open, rows: { address } } = this;
    if (!open.has(group.serial)) open.set(group.serial, { group, firsts: [] });
    feed.offer((list, first, last) => {
      const start = (list as EntryList).addressOf(first);
      wasm.noteGroup(address, start, group.serial, from, to);
      const end = wasm.findGroups(address, start + ITEM_BYTES, (list as EntryList).addressOf(last));
      for (let at = start; at < end; at += MOST_AT_ONCE * ITEM_BYTES) {
        this.combine(at, Math.min(at + MOST_AT_ONCE * ITEM_BYTES, end));
      }
      return (end - start) / ITEM_BYTES;
    });
  }

  flush(): void {
    const { rows } = this;
    if (rows.count === 0) return;
    this.emptyRows();
    rows.clear();
    for (const ofGroup of this.open.values()) ofGroup.firsts.length = 0;
    this.kept = [];
    this.closedRows = 0;
    this.nextUnlisted = this.nextUnkept = rows.start;
  }

  close(group: G): Iterable<Totals> {
    const { rows, open, keeper } = this;
    for (; this.nextUnlisted < rows.end; this.nextUnlisted = rows.after(this.nextUnlisted)) {
      open.get(rows.groupOf(this.nextUnlisted))!.firsts.push(this.nextUnlisted);
    }
    const firsts = open.get(group.serial)?.firsts ?? [];
    open.delete(group.serial);
    const unkept = firsts.filter((first) => {
      const row = rows.rowOf(first);
      const totals = this.kept[rows.numberOf(row)] ?? keeper.findTotals(first, group);
      if (totals !== undefined) rows.moveInto(totals, row);
      return totals === undefined;
    });
    this.closedRows += firsts.length;
    if (this.hasManyRows && rows.count - this.closedRows <= LEAST_OPEN_SHARE * rows.count) this.flush();
    return unkept.values().map((first) => {
      const totals = this.measures.create(first);
      rows.moveInto(totals, rows.rowOf(first));
      return totals;
    });
  }

  private get hasManyRows(): boolean {
    return this.rows.count >= MANY_ROWS;
  }

  /** For the items between two addresses. */
  private combine(start: number, end: number): void {
    const { rows, measures } = this;
    if (this.hasManyRows) wasm.prefetchRows(rows.address, start, end);
    for (let at = start; at < end; at += ITEM_BYTES) {
      if (!measures.hasTwoCurrencies) {
        at = wasm.combine(rows.address, at, end);
        this.addDeclined();
      }
      if (at === end) break;
      this.flush();
      this.keeper.addAlone(words[at + ITEM_ENTRY >> 2]!, this.open.get(words[at + ITEM_SPARE >> 2]!)!.group);
    }
    this.unflushed += (end - start) / ITEM_BYTES;
    if (this.kept.length >= MOST_KEPT_ROWS) this.flush();
    else if (rows.idsWaiting >= MOST_IDS_WAITING || this.unflushed >= MOST_RECORDS_UNFLUSHED) {
      this.emptyRows();
    }
  }

  /** For the values that the rows have just left out. */
  private addDeclined(): void {
    const { measures, measures: { kinds, columns }, idQueue, rows } = this;
    const end = words[rows.address + COMBINER_DECLINED_END >> 2]!;
    for (let at = words[rows.address + COMBINER_DECLINED >> 2]!; at < end; at += DECLINED_BYTES) {
      const entry = words[at + DECLINED_ENTRY >> 2]!;
      const row = words[at + DECLINED_ROW >> 2]!;
      const index = words[at + DECLINED_MEASURE >> 2]!;
      const number = rows.numberOf(row);
      this.keepFirst(number + 1);
      const totals = this.kept[number]!;
      const field = columns[index]!.reader as ScannedField;
      if (kinds[index] !== "distinct") measures.addTo(totals, index, entry);
      else if (this.hasManyRows) rows.addId(row, index, field.id(entry));
      else {
        const ids = totals.parts[index] as Distinct | undefined;
        const isQueued = ids !== undefined && !(ids instanceof Set) && field.queueId(entry, ids, idQueue);
        if (!isQueued) measures.addTo(totals, index, entry);
      }
    }
    measures.idsAdded += idQueue.flush();
  }

  /** Has the keeper take on so many rows. It must meet them in their order. */
  private keepFirst(count: number): void {
    const { rows, kept } = this;
    for (; kept.length < count; this.nextUnkept = rows.after(this.nextUnkept)) {
      const group = this.open.get(rows.groupOf(this.nextUnkept))?.group;
      kept.push(group && this.keeper.findOrMakeTotals(this.nextUnkept, group));
    }
  }

  private emptyRows(): void {
    const { rows, kept } = this;
    this.keepFirst(rows.count);
    for (let number = 0, first = rows.start; number < kept.length; number++, first = rows.after(first)) {
      if (kept[number] !== undefined) rows.moveInto(kept[number]!, rows.rowOf(first));
    }
    rows.forgetIds();
    this.unflushed = 0;
  }
}
