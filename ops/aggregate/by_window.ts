// Aggregate in tumbling and sliding windows. With a single input, records need no sorting. Each is added once, to
// the pane of the records that lie in the same open windows, and a window's result is made of its panes.

import { heapPop, heapPush } from "../../lib/state/heap.ts";
import { type Admission, intoWindows } from "../../lib/time/admission.ts";
import type { Windows } from "../../lib/time/windows.ts";
import { type Feed, type Operator, Pacing } from "../shared/operator.ts";
import type { AggregateSink, Measures, Totals } from "./measures.ts";
import { emptyRolling, enter, expire, type Rolling, type Slice, slicesOf, totalOf } from "./rolling.ts";

interface Pane {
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
}

/** Checkpoints of version 1 have the totals of each open window. */
interface FirstState {
  open: Map<number, Map<string, Totals>>;
  due: number[];
}

const isLess = (a: number, b: number): boolean => a < b;

export class WindowAggregate<T> implements Operator<T> {
  readonly order = "arrival";
  readonly admission: Admission;
  private current: State = { waiting: new Map(), due: [], rolling: new Map(), nextWindow: 0 };
  private latestPane: Pane | undefined = undefined;
  private readonly pacing: Pacing;

  constructor(
    private readonly windows: Windows,
    private readonly measures: Measures<T>,
    private readonly sink: AggregateSink<T>,
  ) {
    this.admission = intoWindows(windows);
    this.pacing = new Pacing(sink);
  }

  get state(): State | FirstState {
    return this.current;
  }

  set state(saved: State | FirstState) {
    this.current = "open" in saved ? upgraded(saved) : saved;
  }

  *step(feed: Feed<T>): Iterable<void> {
    let dueTime = this.dueTime();
    for (;;) {
      const record = feed.next();
      for (; dueTime <= feed.watermark && dueTime < Infinity; dueTime = this.dueTime()) {
        yield* this.writeWindow();
      }
      if (record === undefined) return;
      this.add(record, feed.position);
      dueTime = Math.min(dueTime, feed.position);
      if (this.pacing.isDue()) yield;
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

  private add(record: T, position: number): void {
    const { windows, measures, measures: { records } } = this;
    const id = records.keyId(record);
    const firstWindow = windows.firstEndingAfter(position);
    const lastWindow = windows.lastStartingBy(records.ts(record));
    const refusal = measures.hasTwoCurrencies ? this.refusal(record, id, firstWindow, lastWindow) : undefined;
    if (refusal !== undefined) return this.sink.refused(record, refusal);
    const { slices } = this.paneOf(firstWindow, lastWindow);
    let slice = slices.get(id);
    if (slice === undefined) {
      slices.set(
        id,
        slice = { ordinal: records.ordinal(record), lastWindow, totals: measures.create(record) },
      );
    }
    measures.add(slice.totals, record);
  }

  private paneOf(firstWindow: number, lastWindow: number): Pane {
    const { latestPane, current: { waiting, due } } = this;
    if (latestPane?.firstWindow === firstWindow && latestPane.lastWindow === lastWindow) return latestPane;
    let panes = waiting.get(firstWindow);
    if (panes === undefined) {
      waiting.set(firstWindow, panes = []);
      heapPush(due, firstWindow, isLess);
    }
    let pane = panes.find((pane) => pane.lastWindow === lastWindow);
    if (pane === undefined) panes.push(pane = { firstWindow, lastWindow, slices: new Map() });
    return this.latestPane = pane;
  }

  /** The record must go with all of its key that share a window with it. */
  private refusal(record: T, id: string, firstWindow: number, lastWindow: number): string | undefined {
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
    for (const { totals } of this.slicesIn(index)) {
      this.sink.aggregated(window.end - 1, totals, window);
      if (this.pacing.isDue()) yield;
    }
    for (const [id, ofKey] of rolling) if (!expire(measures, ofKey, index)) rolling.delete(id);
    state.nextWindow = index + 1;
  }

  /** Takes in the panes that start with the window, and gives one slice for each key, in the order of results. */
  private slicesIn(index: number): Iterable<Slice> {
    const { measures, current: { waiting, due, rolling } } = this;
    const panes = due[0] === index ? waiting.get(heapPop(due, isLess)!)! : [];
    waiting.delete(index);
    const tumbles = rolling.size === 0 && panes.length === 1 && panes[0]!.lastWindow === index;
    if (tumbles) return panes[0]!.slices.values();
    for (const [id, slice] of panes.values().flatMap(({ slices }) => slices)) {
      if (!rolling.has(id)) rolling.set(id, emptyRolling());
      enter(measures, rolling.get(id)!, slice);
    }
    return [...rolling.values()].map((ofKey) => totalOf(measures, ofKey)).sort((a, b) =>
      a.ordinal - b.ordinal
    );
  }
}

/** Each window becomes a pane of its own. Its keys keep their order, and come before those of any new record. */
function upgraded({ open, due }: FirstState): State {
  const waiting = new Map(
    open.entries().map(([index, keys]) => {
      const slices = keys.entries()
        .map(([id, totals], place) =>
          [id, { ordinal: place - keys.size, lastWindow: index, totals }] as const
        );
      return [index, [{ firstWindow: index, lastWindow: index, slices: new Map(slices) }]];
    }),
  );
  return { waiting, due, rolling: new Map(), nextWindow: 0 };
}
