// Aggregate in tumbling and sliding windows. With a single input, records need no sorting. Each is added once, to
// the pane of the records that lie in the same open windows, and a window's result is made of its panes.

import { heapPop, heapPush } from "../../lib/state/heap.ts";
import { type Admission, intoWindows } from "../../lib/time/admission.ts";
import type { Windows } from "../../lib/time/windows.ts";
import { type Feed, type Operator, Pacing } from "../shared/operator.ts";
import type { Combiner, CombinerFactory, Group, TotalsKeeper } from "./combiner.ts";
import type { AggregateSink, Measures, Totals } from "./measures.ts";
import { emptyRolling, enter, expire, type Rolling, type Slice, slicesOf, totalOf } from "./rolling.ts";

interface Pane extends Group {
  firstWindow: number;
  lastWindow: number;
  /** By key, in the order of their first records. */
  slices: Map<string, Slice>;
}

interface State {
  /** The panes whose first window is still to be written, by that window, and a heap of those windows. */
  waiting: Map<number, Pane[]>;
  due: number[];
  /** By key, what the windows that have been written share with `nextWindow`. */
  rolling: Map<string, Rolling>;
  nextWindow: number;
  panesMade: number;
}

/** Checkpoints of version 1 have the totals of each open window. */
interface FirstState {
  open: Map<number, Map<string, Totals>>;
  due: number[];
}

const MOST_SLICES_WITHOUT_WATERMARK = 30_000;
const MOST_IDS_WITHOUT_WATERMARK = 1_500_000;

const isLess = (a: number, b: number): boolean => a < b;

export class WindowAggregate<T> implements Operator<T>, TotalsKeeper<T, Pane> {
  readonly order = "arrival";
  readonly admission: Admission;
  private current: State = { waiting: new Map(), due: [], rolling: new Map(), nextWindow: 0, panesMade: 0 };
  private slicesMade = 0;
  private readonly combiner: Combiner<T, Pane>;
  private readonly pacing: Pacing;

  constructor(
    private readonly windows: Windows,
    private readonly measures: Measures<T>,
    private readonly sink: AggregateSink<T>,
    combining: CombinerFactory<T>,
  ) {
    this.admission = intoWindows(windows);
    this.pacing = new Pacing(sink);
    this.combiner = combining<Pane>(this);
  }

  get state(): State | FirstState {
    this.combiner.flush();
    return this.current;
  }

  set state(saved: State | FirstState) {
    this.current = "open" in saved ? upgraded(saved) : saved;
  }

  /** Its results are the same if all windows stay open to the end, which is cheap while they are few. */
  get needsWatermarks(): boolean {
    return this.slicesMade + this.combiner.unkept > MOST_SLICES_WITHOUT_WATERMARK ||
      this.measures.idsAdded > MOST_IDS_WITHOUT_WATERMARK;
  }

  *step(feed: Feed<T>): Iterable<void> {
    for (;;) {
      const record = this.addUntilDue(feed);
      while (this.dueTime() <= feed.watermark && this.dueTime() < Infinity) yield* this.writeWindow();
      if (record === undefined) return;
      this.add(record, feed);
      yield;
    }
  }

  addAlone(record: T, pane: Pane): void {
    const refusal = this.measures.hasTwoCurrencies ? this.refusal(record, pane) : undefined;
    if (refusal !== undefined) this.sink.refused(record, refusal);
    else this.measures.add(this.findOrMakeTotals(record, pane), record);
  }

  findTotals(record: T, { slices }: Pane): Totals | undefined {
    return slices.size === 0 ? undefined : slices.get(this.measures.records.keyId(record))?.totals;
  }

  findOrMakeTotals(record: T, { lastWindow, slices }: Pane): Totals {
    const { measures, measures: { records } } = this;
    const id = records.keyId(record);
    let slice = slices.get(id);
    if (slice === undefined) {
      slice = { ordinal: records.ordinal(record), lastWindow, totals: measures.create(record) };
      slices.set(id, slice);
      this.slicesMade++;
    }
    return slice.totals;
  }

  /** Gives the first record that must wait for a window to be written, or for a pause. */
  private addUntilDue(feed: Feed<T>): T | undefined {
    for (let dueTime = this.dueTime();; dueTime = Math.min(dueTime, feed.position)) {
      const record = feed.next();
      if (record === undefined || dueTime <= feed.watermark || this.pacing.isDue()) return record;
      this.add(record, feed);
    }
  }

  private dueWindow(): number | undefined {
    const { rolling, nextWindow, due } = this.current;
    return rolling.size > 0 ? nextWindow : due[0];
  }

  private dueTime(): number {
    const index = this.dueWindow();
    return index === undefined ? Infinity : this.windows.end(index) - 1;
  }

  private add(record: T, feed: Feed<T>): void {
    const { windows } = this;
    const lastWindow = windows.lastStartingBy(this.measures.records.ts(record));
    const pane = this.paneOf(windows.firstEndingAfter(feed.position), lastWindow);
    this.combiner.add(record, feed, pane, windows.start(lastWindow), windows.start(lastWindow + 1));
  }

  private paneOf(firstWindow: number, lastWindow: number): Pane {
    const { current: state, current: { waiting, due } } = this;
    let panes = waiting.get(firstWindow);
    if (panes === undefined) {
      waiting.set(firstWindow, panes = []);
      heapPush(due, firstWindow, isLess);
    }
    for (const pane of panes) if (pane.lastWindow === lastWindow) return pane;
    const pane = { serial: ++state.panesMade, firstWindow, lastWindow, slices: new Map() };
    panes.push(pane);
    return pane;
  }

  /** The record must go with all of its key that share a window with it. */
  private refusal(record: T, { firstWindow, lastWindow }: Pane): string | undefined {
    const id = this.measures.records.keyId(record);
    const { windows, current: { waiting, rolling } } = this;
    const slices = rolling.has(id) ? slicesOf(rolling.get(id)!) : [];
    for (let index = windows.firstEndingAfter(windows.start(firstWindow)); index <= lastWindow; index++) {
      for (const pane of waiting.get(index) ?? []) if (pane.slices.has(id)) slices.push(pane.slices.get(id)!);
    }
    return slices.values().filter((slice) => slice.lastWindow >= firstWindow)
      .map(({ totals }) => this.measures.refusal(totals, record)).find((refusal) => refusal !== undefined);
  }

  private *writeWindow(): Iterable<void> {
    const { windows, measures, current: state, current: { rolling } } = this;
    const index = this.dueWindow()!;
    const window = { start: windows.start(index), end: windows.end(index) };
    for (const totals of this.totalsIn(index)) {
      this.sink.aggregated(window.end - 1, totals, window);
      if (this.pacing.isDue()) yield;
    }
    for (const [id, ofKey] of rolling) if (!expire(measures, ofKey, index)) rolling.delete(id);
    state.nextWindow = index + 1;
  }

  /** Takes in the panes that start with the window, and gives each key's totals, in the order of results. */
  private *totalsIn(index: number): Iterable<Totals> {
    const { measures, combiner, current: { waiting, due, rolling } } = this;
    const panes = due[0] === index ? waiting.get(heapPop(due, isLess)!)! : [];
    waiting.delete(index);
    if (rolling.size === 0 && panes.length === 1 && panes[0]!.lastWindow === index) {
      const unkept = combiner.close(panes[0]!);
      for (const { totals } of panes[0]!.slices.values()) yield totals;
      return yield* unkept;
    }
    combiner.flush();
    for (const pane of panes) {
      combiner.close(pane);
      for (const [id, slice] of pane.slices) {
        if (!rolling.has(id)) rolling.set(id, emptyRolling());
        enter(measures, rolling.get(id)!, slice);
      }
    }
    const slices = [...rolling.values()].map((ofKey) => totalOf(measures, ofKey));
    for (const { totals } of slices.sort((a, b) => a.ordinal - b.ordinal)) yield totals;
  }
}

/** Each window becomes a pane of its own. Its keys keep their order, and come before those of any new record. */
function upgraded({ open, due }: FirstState): State {
  const waiting = new Map(
    open.entries().map(([index, keys], place) => {
      const slices = keys.entries()
        .map(([id, totals], rank) => [id, { ordinal: rank - keys.size, lastWindow: index, totals }] as const);
      return [index, [{ serial: place + 1, firstWindow: index, lastWindow: index, slices: new Map(slices) }]];
    }),
  );
  return { waiting, due, rolling: new Map(), nextWindow: 0, panesMade: open.size };
}
