// Gathers two inputs by key and window, for the window join and cogroup.
//
// A window is written once, when no record can enter it any more; its time is its last millisecond. Records
// without a key form one group. Each record is held once, however many windows it is in.

import { type Buffer, LEFT, type Records, type StateBackend } from "../../lib/state/backend.ts";
import { type Admission, DROP_LATE, intoWindows, NEVER_LATE } from "../../lib/time/admission.ts";
import { DAY } from "../../lib/time/calendar.ts";
import type { Windows } from "../../lib/time/windows.ts";
import type { Context, Traits } from "./definition.ts";
import type { Feed, Operator, ResultSink, Window } from "./operator.ts";
import { windowsOf, type WindowSpec } from "./windows.ts";

/** One key in one window: its first record on each side, from which `nextOfKey` leads to the others. */
export interface Group<T> {
  /** `NaN` without a window. */
  ts: number;
  readonly window: Window | undefined;
  left: T | undefined;
  right: T | undefined;
  readonly lefts: Buffer<T>;
  readonly rights: Buffer<T>;
  readonly records: Records<T>;
}

/** Turns groups into results one at a time, because a single group may give millions. */
export interface GroupWriter<T> {
  readonly sink: ResultSink;
  /** Whether groups without a left record give results. */
  readonly wantsRightOnly: boolean;
  /** Writes the group's next result, if it has one, and says whether it may have more. */
  writeNext(group: Group<T>): boolean;
}

function emptyGroup<T>(store: StateBackend<T>, window: Window | undefined): Group<T> {
  const [lefts, rights] = [store.buffer("left"), store.buffer("right")];
  return { ts: NaN, window, left: undefined, right: undefined, lefts, rights, records: store.records };
}

/**
 * Tumbling and sliding windows. Records come sorted by their first open window, so the buffers hold just the
 * window that is due next. Keys are written in order of their first left record, then of their first right.
 */
export class FixedWindowGroups<T> implements Operator<T> {
  readonly order = "time";
  readonly admission: Admission;
  state: { window: number } = { window: 0 };
  private readonly group: Group<T>;

  constructor(
    private readonly windows: Windows,
    store: StateBackend<T>,
    private readonly writer: GroupWriter<T>,
  ) {
    this.admission = intoWindows(windows);
    this.group = emptyGroup(store, { start: 0, end: 0 });
  }

  *step(feed: Feed<T>): Iterable<void> {
    const { state, windows, group: { lefts, rights, records } } = this;
    let due = this.dueTime();
    for (;;) {
      const record = feed.next();
      while (due <= feed.watermark && due < Infinity) {
        setWindow(this.group, windows.start(state.window), due + 1);
        yield* writeAllKeys(this.group, this.writer);
        const start = windows.start(++state.window);
        removeBefore(lefts, records, start);
        removeBefore(rights, records, start);
        due = this.dueTime();
      }
      if (record === undefined) return;
      if (due === Infinity) state.window = windows.firstEndingAfter(due = feed.position);
      (records.input(record) === LEFT ? lefts : rights).add(record);
    }
  }

  private dueTime(): number {
    const { lefts, rights } = this.group;
    return lefts.size + rights.size === 0 ? Infinity : this.windows.end(this.state.window) - 1;
  }
}

function setWindow<T>(group: Group<T>, start: number, end: number): void {
  group.window!.start = start;
  group.window!.end = end;
  group.ts = end - 1;
}

function* writeAllKeys<T>(group: Group<T>, writer: GroupWriter<T>): Iterable<void> {
  const { lefts, rights, records } = group;
  for (const buffer of writer.wantsRightOnly ? [lefts, rights] : [lefts]) {
    for (let record = buffer.oldest(); record !== undefined; record = buffer.next(record)) {
      group.left = lefts.firstOfKey(record);
      if (
        group.left !== undefined &&
        (buffer === rights || records.ordinal(group.left) !== records.ordinal(record))
      ) {
        continue;
      }
      group.right = rights.firstOfKey(record);
      if (buffer === rights && records.ordinal(group.right!) !== records.ordinal(record)) continue;
      while (writer.writeNext(group)) if (writer.sink.full) yield;
      if (writer.sink.full) yield;
    }
  }
}

class WholeInputGroups<T> implements Operator<T> {
  readonly order = "arrival";
  readonly admission: Admission = NEVER_LATE;
  readonly lag = Infinity;
  private readonly group: Group<T>;

  constructor(store: StateBackend<T>, private readonly writer: GroupWriter<T>) {
    this.group = emptyGroup(store, undefined);
  }

  *step(feed: Feed<T>): Iterable<void> {
    const { lefts, rights, records } = this.group;
    for (let record = feed.next(); record !== undefined; record = feed.next()) {
      (records.input(record) === LEFT ? lefts : rights).add(record);
    }
    if (feed.watermark < Infinity) return;
    yield* writeAllKeys(this.group, this.writer);
    for (const buffer of [lefts, rights]) while (buffer.size > 0) buffer.remove(buffer.oldest()!);
  }
}

function removeBefore<T>(buffer: Buffer<T>, records: Records<T>, time: number): void {
  for (let record = buffer.oldest(); record !== undefined;) {
    const next = buffer.next(record);
    if (records.ts(record) < time) buffer.remove(record);
    record = next;
  }
}

/**
 * Sessions: each record opens `[ts, ts + gap)`, and those of one key that overlap or touch are merged.
 * Sessions that end together are written in the order of their last records.
 */
export class SessionGroups<T> implements Operator<T> {
  readonly order = "time";
  readonly admission: Admission = DROP_LATE;
  /** A record at a session's very end still joins it, so the session outlasts its own time. */
  readonly lag = 1;
  private readonly group: Group<T>;
  /** A copy of each open session's last record. The oldest is that of the session that ends first. */
  private readonly lasts: Buffer<T>;

  constructor(
    private readonly gap: number,
    private readonly store: StateBackend<T>,
    private readonly writer: GroupWriter<T>,
  ) {
    this.group = emptyGroup(store, { start: 0, end: 0 });
    this.lasts = store.copies!.buffer("lasts");
  }

  *step(feed: Feed<T>): Iterable<void> {
    const { group, lasts, writer, group: { records } } = this;
    const timeOf = (record: T | undefined): number => record === undefined ? Infinity : records.ts(record);
    for (;;) {
      const record = feed.next();
      for (
        let last = lasts.oldest();
        last !== undefined && timeOf(last) + this.gap <= feed.watermark;
        last = lasts.oldest()
      ) {
        group.left = group.lefts.firstOfKey(last);
        group.right = group.rights.firstOfKey(last);
        setWindow(group, Math.min(timeOf(group.left), timeOf(group.right)), timeOf(last) + this.gap);
        while (writer.writeNext(group)) if (writer.sink.full) yield;
        removeKey(group.lefts, last);
        removeKey(group.rights, last);
        lasts.remove(last);
        if (writer.sink.full) yield;
      }
      if (record === undefined) return;
      removeKey(lasts, record);
      lasts.add(this.store.copies!.of(record));
      (records.input(record) === LEFT ? group.lefts : group.rights).add(record);
    }
  }
}

function removeKey<T>(buffer: Buffer<T>, probe: T): void {
  for (let record = buffer.firstOfKey(probe); record !== undefined; record = buffer.firstOfKey(probe)) {
    buffer.remove(record);
  }
}

export function groupTraits(window: WindowSpec | undefined): Traits {
  if (window === undefined) return { time: "optional", needsKey: true, needsEnd: true };
  const length = window.kind === "calendar"
    ? window.months * 31 * DAY
    : window.kind === "fixed"
    ? window.size
    : window.gap;
  return { time: "required", needsKey: true, reach: { lower: -length, upper: length } };
}

export function windowGroups<T>(
  spec: WindowSpec | undefined,
  { store, zone }: Context<T>,
  writer: GroupWriter<T>,
): Operator<T> {
  if (spec === undefined) return new WholeInputGroups(store, writer);
  const windows = windowsOf(spec, zone);
  return "gap" in windows
    ? new SessionGroups(windows.gap, store, writer)
    : new FixedWindowGroups(windows, store, writer);
}
