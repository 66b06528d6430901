// Groups in tumbling and sliding windows. With a single input, records need no sorting. Each is added once, to the pane
// of the records that lie in the same open windows. A tumbling window is one pane, and a sliding one is made of several.
// A window's results go by their keys' first records.

import { heapPop, heapPush } from "../../lib/state/heap.ts";
import { type Admission, intoWindows } from "../../lib/time/admission.ts";
import type { Windows } from "../../lib/time/windows.ts";
import { Grouping, type GroupSink } from "./grouping.ts";
import { Rolling } from "./rolling.ts";
import type { Row } from "./table.ts";
import type { SavedGroup, Totals } from "./totals.ts";

interface Pane {
  /** Its rows' scope in the table. */
  scope: number;
  firstWindow: number;
  lastWindow: number;
  rows: Row[];
}

/** Up to this size, it is cheaper to keep all windows open than to read a file for its watermarks. */
const MOST_BYTES_WITHOUT_WATERMARKS = 48 << 20;
/** What a pane takes besides its rows. */
const PANE_BYTES = 300;
/** Scopes are words. This many panes are never open at once, so they can be used in turn. */
const SCOPES = 2 ** 30;

const isLess = (a: number, b: number): boolean => a < b;

export class WindowGrouping<T> extends Grouping<T> {
  readonly order = "arrival";
  readonly admission: Admission;
  /** The panes whose first window is still to be written, by that window, and a heap of those windows. */
  private readonly waiting = new Map<number, Pane[]>();
  private readonly firstWindows: number[] = [];
  /** The rows of panes whose first window has been written. Absent where windows do not overlap. */
  private readonly rolling: Rolling<T> | undefined;
  /** The window after the last that was written. */
  private nextWindow = -Infinity;
  private panesMade = 0;
  /** The writing of the latest sliding window. */
  private sliding: Iterator<void> | undefined = undefined;
  /** The pane of the latest record. It has all records at that position with a time in `[from, to)`. */
  private pane: Pane | undefined = undefined;
  private readonly latest = { position: NaN, from: NaN, to: NaN };

  constructor(private readonly windows: Windows, overlaps: boolean, totals: Totals<T>, sink: GroupSink<T>) {
    super(totals, sink);
    this.admission = intoWindows(windows);
    this.rolling = overlaps ? new Rolling(totals) : undefined;
  }

  override get bytes(): number {
    return super.bytes + this.waiting.size * PANE_BYTES + (this.rolling?.bytes ?? 0);
  }

  /** Its results are the same if all windows stay open to the end. */
  override get needsWatermarks(): boolean {
    return this.bytes > Math.min(MOST_BYTES_WITHOUT_WATERMARKS, this.totals.expectedBytes / 4);
  }

  *rows(): Iterable<Row> {
    yield* this.rolling?.paneRows() ?? [];
    for (const panes of this.waiting.values()) for (const { rows } of panes) yield* rows;
  }

  /** A saved row starts with the first of its windows that is still to be written. */
  override save(row: Row): SavedGroup {
    const saved = super.save(row);
    saved.from = Math.max(saved.from, this.nextWindow);
    return saved;
  }

  adopt(saved: SavedGroup): void {
    const { table, access } = this.totals;
    const id = access.idFrom(saved.id);
    // Two panes of a key look alike once their earlier windows have been written.
    const pane = this.waiting.get(saved.from)
      ?.find(({ lastWindow, scope }) => lastWindow === saved.to && table.find(scope, id) === 0) ??
      this.newPane(saved.from, saved.to);
    pane.rows.push(this.totals.load(pane.scope, saved));
  }

  clear(): void {
    this.rolling?.clear();
    for (const row of this.rows()) this.totals.clear(row);
    this.totals.table.clear();
    this.waiting.clear();
    this.firstWindows.length = 0;
    this.nextWindow = -Infinity;
    this.latest.position = NaN;
  }

  override shardOf(firstWindow: number): number {
    return this.rolling === undefined ? firstWindow : 0;
  }

  override shardAt(position: number): number {
    return this.shardOf(this.windows.firstEndingAfter(position));
  }

  protected opened(row: Row): void {
    const { table: { cells }, fromAt, toAt } = this.totals;
    const { firstWindow, lastWindow, rows } = this.pane!;
    cells[row + fromAt] = firstWindow;
    cells[row + toAt] = lastWindow;
    rows.push(row);
  }

  protected add(record: T, position: number): void {
    const { latest } = this;
    const ts = this.totals.records.ts(record);
    if (position !== latest.position || ts < latest.from || ts >= latest.to) this.turnToPane(position, ts);
    if (this.mayRefuse && this.rowsSharingWindows(record).some((row) => this.refuses(row, record))) return;
    this.accumulate(this.rowOf(this.scope, record), record);
  }

  protected writeDue(watermark: number): boolean {
    const { windows, waiting, firstWindows, rolling, stamp } = this;
    while (!this.writeRows() && this.sliding?.next().done !== false) {
      const index = rolling?.isEmpty === false ? this.nextWindow : firstWindows[0];
      this.due = index === undefined ? Infinity : windows.end(index) - 1;
      if (index === undefined || this.due > watermark) return false;
      const panes = firstWindows[0] === index ? waiting.get(heapPop(firstWindows, isLess)!)! : [];
      waiting.delete(index);
      this.nextWindow = index + 1;
      this.latest.position = NaN;
      stamp.start = windows.start(index);
      stamp.end = this.due + 1;
      stamp.ts = this.due;
      if (rolling !== undefined) this.sliding = this.writeSliding(rolling, panes, index);
      else this.startWriting(this.sort(panes[0]!.rows), watermark);
    }
    return true;
  }

  /** All rows of a window have one stamp. */
  protected setStamp(): void {}

  private *writeSliding(rolling: Rolling<T>, entering: Pane[], window: number): Iterator<void> {
    const { totals, pacing, stamp } = this;
    for (const { rows } of entering) for (const row of rows) rolling.enter(row);
    for (const key of rolling.keysInOrder()) {
      const row = rolling.totalOf(key);
      stamp.ordinal = key.ordinal;
      for (let nth = 0, count = totals.resultCount(row); nth < count; nth++) {
        this.write(nth, key.first, row, key.row);
        if (pacing.isDue()) yield;
      }
      rolling.expire(key, window);
    }
  }

  private turnToPane(position: number, ts: number): void {
    const { windows, latest } = this;
    const firstWindow = windows.firstEndingAfter(position);
    const lastWindow = windows.lastStartingBy(ts);
    this.pane = this.waiting.get(firstWindow)?.find((pane) => pane.lastWindow === lastWindow) ??
      this.newPane(firstWindow, lastWindow);
    this.scope = this.pane.scope;
    latest.position = position;
    latest.from = windows.start(lastWindow);
    latest.to = windows.start(lastWindow + 1);
  }

  private newPane(firstWindow: number, lastWindow: number): Pane {
    const pane = { scope: 1 + this.panesMade++ % SCOPES, firstWindow, lastWindow, rows: [] };
    const panes = this.waiting.get(firstWindow);
    if (panes !== undefined) panes.push(pane);
    else {
      this.waiting.set(firstWindow, [pane]);
      heapPush(this.firstWindows, firstWindow, isLess);
      this.due = Math.min(this.due, this.windows.end(firstWindow) - 1);
    }
    return pane;
  }

  /** The rows of the record's key that have a window in common with `pane`. */
  private rowsSharingWindows(record: T): Row[] {
    const { windows, totals: { table, access, toAt } } = this;
    const { firstWindow, lastWindow } = this.pane!;
    const id = access.keyOf(record);
    const rows = this.rolling?.paneRowsOf(id) ?? [];
    for (let index = windows.firstEndingAfter(windows.start(firstWindow)); index <= lastWindow; index++) {
      for (const { scope } of this.waiting.get(index) ?? []) rows.push(table.find(scope, id));
    }
    return rows.filter((row) => row !== 0 && table.cells[row + toAt]! >= firstWindow);
  }
}
