// Gathers two inputs by key and window, for the window join and cogroup.
//
// A window is written once, when no record can enter it any more; its time is its last millisecond. Records
// without a key form one group.

import type { Buffer, StateBackend } from "../../lib/state/backend.ts";
import { type Admission, DROP_LATE, intoWindows, NEVER_LATE } from "../../lib/time/admission.ts";
import { DAY } from "../../lib/time/calendar.ts";
import type { Windows } from "../../lib/time/windows.ts";
import type { Context, Order, Traits } from "./definition.ts";
import { Group, type GroupWriter } from "./group.ts";
import { nearMissesFor } from "./near_misses.ts";
import type { Feed, Operator } from "./operator.ts";
import { PartitionedGroup } from "./partitioned_group.ts";
import { SlidingGroups } from "./sliding_groups.ts";
import { windowsOf, type WindowSpec } from "./windows.ts";

export function groupTraits(window: WindowSpec | undefined): Traits {
  if (window === undefined) return { time: "optional", countsAsTime: true, needsKey: true, needsEnd: true };
  const length = "months" in window ? window.months * 31 * DAY : "size" in window ? window.size : window.gap;
  return { time: "required", needsKey: true, reach: { lower: -length, upper: length } };
}

export function windowGroups<T>(
  spec: WindowSpec | undefined,
  context: Context<T>,
  writer: GroupWriter<T>,
): Operator<T> {
  const { store, timed, zone } = context;
  const gap = spec?.kind === "session" ? spec.gap : 0;
  const group = new Group(store, writer, nearMissesFor(context, { lower: -gap, upper: gap }));
  if (spec === undefined) return new WholeInputGroups(timed, new PartitionedGroup(store, group));
  const windows = windowsOf(spec, zone);
  if ("gap" in windows) return new SessionGroups(windows.gap, store, group);
  return spec.kind === "fixed" && spec.slide < spec.size
    ? new SlidingGroups(windows, store, group)
    : new TumblingGroups(windows, new PartitionedGroup(store, group));
}

/** Each side keeps its own order, so the results do not depend on how the inputs interleave. */
class WholeInputGroups<T> implements Operator<T> {
  readonly order: Order;
  readonly admission: Admission;
  readonly lag: number;

  /** Going by line numbers gives the bad records a fixed order too. Going by times would make records late. */
  constructor(timed: boolean, private readonly group: PartitionedGroup<T>) {
    this.order = timed ? "arrival" : "time";
    this.lag = timed ? Infinity : 0;
    this.admission = timed ? NEVER_LATE : DROP_LATE;
  }

  inHand(): (T | undefined)[] {
    return this.group.inHand();
  }

  *step(feed: Feed<T>): Iterable<void> {
    yield* this.group.makeRoom();
    for (let record = feed.next(); record !== undefined; record = feed.next()) this.group.add(record);
    if (feed.watermark === Infinity) yield* this.group.drain();
  }
}

/** Windows that do not overlap. Records come sorted by their window, so the group holds just the one that is due next. */
class TumblingGroups<T> implements Operator<T> {
  readonly order = "time";
  readonly admission: Admission;
  state: { window: number } = { window: 0 };

  constructor(private readonly windows: Windows, private readonly group: PartitionedGroup<T>) {
    this.admission = intoWindows(windows);
  }

  inHand(): (T | undefined)[] {
    return this.group.inHand();
  }

  *step(feed: Feed<T>): Iterable<void> {
    const { state, windows, group } = this;
    yield* group.makeRoom();
    let due = group.isEmpty ? Infinity : windows.end(state.window) - 1;
    for (;;) {
      const record = feed.next();
      if (due <= feed.watermark && due < Infinity) {
        yield* group.drain({ start: windows.start(state.window), end: due + 1 });
        due = Infinity;
      }
      if (record === undefined) return;
      if (due === Infinity) state.window = windows.firstEndingAfter(due = feed.position);
      group.add(record);
    }
  }
}

/**
 * Sessions: each record opens `[ts, ts + gap)`, and those of one key that overlap or touch are merged.
 * Sessions that end together are written in the order of their last records.
 */
class SessionGroups<T> implements Operator<T> {
  readonly order = "time";
  readonly admission: Admission = DROP_LATE;
  /** A record at a session's very end still joins it, so the session outlasts its own time. */
  readonly lag = 1;
  /** The key and time of each open session's last record. The oldest is that of the session that ends first. */
  private readonly lasts: Buffer<T>;

  constructor(
    private readonly gap: number,
    private readonly store: StateBackend<T>,
    private readonly group: Group<T>,
  ) {
    this.lasts = store.copies.buffer("lasts");
  }

  inHand(): (T | undefined)[] {
    return this.group.inHand();
  }

  *step(feed: Feed<T>): Iterable<void> {
    const { gap, group, lasts, store: { copies }, group: { records, writer, pacing } } = this;
    const timeOf = (record: T | undefined): number => record === undefined ? Infinity : records.ts(record);
    // No session ends before this.
    let due = -Infinity;
    for (;;) {
      const record = feed.next();
      while (due <= feed.watermark) {
        const last = lasts.oldest();
        due = timeOf(last ?? record) + gap;
        if (last === undefined || due > feed.watermark) break;
        group.showKeyOf(last);
        group.noteIfUnmatched();
        group.setWindow(Math.min(timeOf(group.left), timeOf(group.right)), due);
        lasts.remove(last);
        while (writer.writeNext(group)) if (pacing.isDue()) yield;
        group.removeShownKey();
        if (pacing.isDue()) yield;
      }
      if (record === undefined) return;
      lasts.supersede(copies.keyOnly(record));
      group.add(record);
    }
  }
}
