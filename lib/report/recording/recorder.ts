// Reads a run's results beside their writer, and keeps what its report lists.

import type { Match, ReadRecord, ReconcileSink, ResultReader } from "../../../ops/reconcile/results.ts";
import type { ReconcileSpec } from "../../../ops/reconcile/spec.ts";
import { byStatus, type Status } from "../../../ops/reconcile/tally.ts";
import { encode } from "../../bytes.ts";
import { RunError } from "../../errors.ts";
import type { Job } from "../../job.ts";
import type { Entries, Entry } from "../../record/entries.ts";
import type { SetAside } from "../../runtime/report.ts";
import type { Item, ItemRecord, Listings } from "../findings.ts";
import { LONGEST_IN_CELL, LONGEST_ON_PAGE, shortened, withShortValues } from "../record_fields.ts";
import { ListedAmounts, type Readings } from "./amounts.ts";
import { ItemList } from "./item_list.ts";
import { RowFiles, type RowLengths } from "./row_files.ts";
import { itemsOf, type ListingsOfVersion2 } from "./version_2.ts";

/** Of each input. */
const MOST_SET_ASIDE = 100;
const MOST_WARNINGS = 200;
/** Later than any record that has shown a column's decimal mark. */
const LAST_ORDINAL = Number.MAX_SAFE_INTEGER;

/** Plain data, which a checkpoint keeps. */
interface Saved extends Pick<Listings, "emptySides" | "setAside" | "warnings"> {
  lists: ItemList["state"][];
  currencyCases: ListedAmounts["cases"];
  /** The first result of the latest group. Either of its records may be the partner of those that follow. */
  groupStart: Readings;
  /** Absent unless a workbook is wanted. */
  rows: RowLengths | undefined;
}

export class Recorder {
  /** Absent unless a workbook is wanted. */
  rows: RowFiles | undefined = undefined;
  private differences = new ItemList();
  private toReview = new ItemList();
  private readonly amounts = new ListedAmounts();
  private own: Pick<Saved, "emptySides" | "setAside" | "warnings" | "groupStart"> = {
    emptySides: byStatus(() => [0, 0]),
    setAside: [[], []],
    warnings: [],
    groupStart: [],
  };
  /** From a checkpoint of format 2. Their amounts can be read once the operator has been restored. */
  private oldItems: Item[] = [];
  private entries: Entries | undefined = undefined;
  private reader: ResultReader<Entry> | undefined = undefined;

  constructor(private readonly job: Job, private readonly keepsRows: boolean) {}

  /** `checkpoint` is absent unless the run resumes. */
  begin(checkpoint?: { recorded?: unknown }): void {
    const saved = checkpoint?.recorded as Saved | ListingsOfVersion2 | undefined;
    const lengths = saved && "rows" in saved ? saved.rows : undefined;
    if (checkpoint && (saved === undefined || (this.keepsRows && lengths === undefined))) {
      throw new RunError(
        `--report: the checkpoint in ${this.job.settings.checkpoint!.dir} was taken without ` +
          `${saved ? "a workbook" : "it"}, so the results before it are not known; ` +
          "remove the checkpoint to start again, or drop that --report",
      );
    }
    if (saved !== undefined) this.restore(saved);
    if (this.keepsRows) this.rows = new RowFiles(this.job.settings, lengths);
  }

  around(sink: ReconcileSink<Entry>, entries: Entries, reader?: ResultReader<Entry>): ReconcileSink<Entry> {
    this.entries = entries;
    this.reader = reader;
    return new RecordingSink(sink, this);
  }

  result(status: Status, left?: Entry, right?: Entry, differs?: string[], match?: Match): void {
    const isPlainMatch = status === "matched" && !match?.group && !match?.guess;
    if (isPlainMatch && this.rows === undefined) return;
    this.read(status, [left, right], differs ?? [], match, isPlainMatch);
  }

  setAside({ index, input, kind, line, cause, text }: SetAside): void {
    const listed = this.own.setAside[index!]!;
    if (listed.length === MOST_SET_ASIDE) return;
    const part = this.partNamed(input, index!);
    listed.push({ kind, part, line, cause: shortened(cause), text: text && shortened(text) });
  }

  warning(message: string): void {
    const { warnings } = this.own;
    if (warnings.length < MOST_WARNINGS && !warnings.includes(message)) warnings.push(message);
  }

  state(): Saved {
    this.catchUp();
    const lists = [this.differences.state, this.toReview.state];
    return { ...this.own, lists, currencyCases: this.amounts.cases, rows: this.rows?.sync() };
  }

  listings(): Listings {
    this.catchUp();
    const { differences, toReview, amounts: { currencies } } = this;
    const lists = {
      differences: differences.items(),
      toReview: toReview.items(),
      reviewCount: toReview.count,
    };
    return { ...this.own, ...lists, currencies };
  }

  private read(
    status: Status,
    sides: (Entry | undefined)[],
    differs: string[],
    match: Match | undefined,
    isPlainMatch: boolean,
  ): void {
    this.listOldItems();
    const { own, reader } = this;
    const emptySide = match?.group ? sides.indexOf(undefined) : -1;
    const readings = sides.map((entry, side): ReadRecord | undefined =>
      side === emptySide ? own.groupStart[side] : entry === undefined ? undefined : reader?.read(entry)
    );
    const itemUpTo = (longest: number): Item => {
      const records: ItemRecord[] = [];
      sides.forEach((entry, side) =>
        entry !== undefined && records.push(this.recordOf(entry, side, readings, longest))
      );
      const group = match?.group || undefined;
      return {
        status,
        serial: 0,
        results: 1,
        pass: match?.pass,
        group,
        guess: match?.guess,
        differs,
        records,
      };
    };
    this.rows?.add(itemUpTo(LONGEST_IN_CELL));

    if (isPlainMatch) return;
    const list = status === "matched" ? this.toReview : this.differences;
    if (emptySide >= 0) {
      own.emptySides[status][emptySide]!++;
      list.extend(() => itemUpTo(LONGEST_ON_PAGE).records[0]!);
    } else {
      if (match?.group) own.groupStart = readings;
      list.begin(status, Boolean(match?.group), readings, () => itemUpTo(LONGEST_ON_PAGE));
    }
  }

  private recordOf(entry: Entry, side: number, readings: Readings, longest: number): ItemRecord {
    const entries = this.entries!;
    const { name, line } = entries.origins.placeOf(entries.origin(entry));
    return {
      side,
      json: withShortValues(entries.text(entry), longest),
      ts: this.job.inputs[side]!.time === undefined ? undefined : entries.ts(entry),
      part: this.partNamed(name, side),
      line,
      amounts: this.amounts.of(side, readings),
    };
  }

  private partNamed(name: string, input: number): string | undefined {
    return name === this.job.inputs[input]!.name ? undefined : name;
  }

  private restore(saved: Saved | ListingsOfVersion2): void {
    const warningsSinceStart = this.own.warnings;
    if ("lists" in saved) {
      const { lists, currencyCases, rows: _rows, ...own } = saved;
      [this.differences, this.toReview] = [new ItemList(lists[0]), new ItemList(lists[1])];
      this.amounts.cases = currencyCases;
      this.own = own;
    } else {
      this.oldItems = itemsOf(saved, (this.job.operation as ReconcileSpec).bounds);
      this.own.setAside = saved.setAside;
    }
    for (const warning of warningsSinceStart) this.warning(warning);
  }

  private catchUp(): void {
    this.listOldItems();
    if (this.reader) this.amounts.settleCurrencies(this.reader);
  }

  private listOldItems(): void {
    if (this.oldItems.length === 0) return;
    for (const { records, ...head } of this.oldItems.splice(0)) {
      const readings: Readings = [undefined, undefined];
      for (const { side, json } of this.reader ? records : []) {
        const entry = this.entries!.build(side, encode(json));
        this.entries!.setPlace(entry, LAST_ORDINAL, LAST_ORDINAL);
        readings[side] = this.reader!.read(entry);
      }
      const withAmounts = records.map((record) => ({
        ...record,
        amounts: this.amounts.of(record.side, readings),
      }));
      this.differences.begin(head.status, false, readings, () => ({ ...head, records: withAmounts }));
    }
  }
}

class RecordingSink implements ReconcileSink<Entry> {
  constructor(private readonly sink: ReconcileSink<Entry>, private readonly recorder: Recorder) {}

  get full(): boolean {
    return this.sink.full;
  }

  reconciled(
    ts: number,
    status: Status,
    left?: Entry,
    right?: Entry,
    differs?: string[],
    match?: Match,
  ): void {
    this.recorder.result(status, left, right, differs, match);
    this.sink.reconciled(ts, status, left, right, differs, match);
  }
}
