// Sliding windows for the window join and cogroup. Each record is held once, however many windows it is in.
//
// Records come sorted by their first open window, so the buffers hold just the window that is due next, in the
// order of that first window and then of their lines. A straggler is a record that has missed its first window.
// It stands out of place, so while one is held the buffers are walked in full.

import type { Buffer, StateBackend } from "../../lib/state/backend.ts";
import { type Admission, intoWindows } from "../../lib/time/admission.ts";
import type { Windows } from "../../lib/time/windows.ts";
import type { Group } from "./group.ts";
import type { Feed, Operator } from "./operator.ts";

/**
 * With more windows to a record, it pays to note which keys have changed and look at those alone. Those notes are a
 * collection in checkpoints, so this is part of their format.
 */
const MOST_OVERLAP_WALKED = 8;
const MOST_RECORDS_PROBED = 32_768;

export class SlidingGroups<T> implements Operator<T> {
  readonly order = "time";
  readonly admission: Admission;
  /** `straggler` is the latest time of one. Checkpoints of version 1 lack it. */
  state: { window: number; straggler?: number } = { window: 0, straggler: -Infinity };
  /** The keys that may give results in the next window: those that did in the last, and those that have changed. */
  private readonly candidates: Buffer<T> | undefined;
  private probesLeft = MOST_RECORDS_PROBED;
  /** Within a step: where a walk through a buffer has got to, and the first records of the keys that it will write. */
  private cursor: T | undefined = undefined;
  private firsts: T[] = [];

  constructor(
    private readonly windows: Windows,
    private readonly store: StateBackend<T>,
    private readonly group: Group<T>,
  ) {
    this.admission = intoWindows(windows);
    const overlap = windows.lastStartingBy(0) - windows.firstEndingAfter(0) + 1;
    this.candidates = overlap > MOST_OVERLAP_WALKED ? store.copies.buffer("candidates") : undefined;
  }

  inHand(): (T | undefined)[] {
    return [this.cursor, ...this.group.inHand(), ...this.firsts];
  }

  *step(feed: Feed<T>): Iterable<void> {
    const { state, windows, group, group: { records } } = this;
    if (state.straggler === undefined) this.adoptVersion1();
    let due = group.isEmpty ? Infinity : windows.end(state.window) - 1;
    let previousEnd = windows.end(state.window - 1);
    for (;;) {
      const record = feed.next();
      while (due <= feed.watermark && due < Infinity) {
        const start = windows.start(state.window);
        group.setWindow(start, previousEnd = due + 1);
        this.lookForNearMisses();
        const hasStragglers = start <= state.straggler!;
        if (this.candidates !== undefined) yield* this.sift(this.candidates);
        yield* this.candidates === undefined || hasStragglers ? this.writeAllKeys() : this.writeSiftedKeys();
        this.firsts = [];
        yield* this.removeBefore(windows.start(++state.window), hasStragglers);
        due = group.isEmpty ? Infinity : windows.end(state.window) - 1;
      }
      if (record === undefined) return;
      if (due === Infinity) {
        state.window = windows.firstEndingAfter(due = feed.position);
        previousEnd = windows.end(state.window - 1);
      }
      if (records.ts(record) < previousEnd) state.straggler = Math.max(state.straggler!, records.ts(record));
      group.add(record);
      this.noteChange(record);
    }
  }

  /** Writing may never meet the unmatched keys, so the first windows get a walk of their own. */
  private lookForNearMisses(): void {
    const { group } = this;
    for (const buffer of group.nearMisses === undefined ? [] : [group.lefts, group.rights]) {
      const until = this.probesLeft / 2;
      for (
        let record = buffer.oldest();
        record !== undefined && this.probesLeft > until + 1;
        record = buffer.next(record)
      ) {
        this.probesLeft--;
        group.showKeyOf(record);
        group.noteIfUnmatched(group.ts);
      }
    }
  }

  private noteChange(record: T): void {
    const { candidates } = this;
    if (candidates === undefined || candidates.firstOfKey(record) !== undefined) return;
    candidates.add(this.store.copies.keyOnly(record));
  }

  /** Drops the candidates that give no result, and notes the first record of each of the others. */
  private *sift(candidates: Buffer<T>): Iterable<void> {
    const { group, firsts } = this;
    for (let candidate = candidates.oldest(); candidate !== undefined; candidate = this.cursor) {
      this.cursor = candidates.next(candidate);
      group.showKeyOf(candidate);
      const first = group.left ?? group.right;
      if (first === undefined || group.writer.passesOver(group)) candidates.remove(candidate);
      else firsts.push(first);
      if (group.pacing.isDue()) yield;
    }
  }

  /** In the order of `writeAllKeys`. */
  private *writeSiftedKeys(): Iterable<void> {
    const { firsts, windows, group, group: { records, writer, pacing } } = this;
    const firstWindow = (record: T): number => windows.firstEndingAfter(records.ts(record));
    firsts.sort((a, b) =>
      records.input(a) - records.input(b) || firstWindow(a) - firstWindow(b) ||
      records.ordinal(a) - records.ordinal(b)
    );
    for (const record of firsts) {
      group.showKeyOf(record);
      while (writer.writeNext(group)) if (pacing.isDue()) yield;
      if (pacing.isDue()) yield;
    }
  }

  /** By their first left record, and then the others by their first right. */
  private *writeAllKeys(): Iterable<void> {
    const { group, group: { lefts, rights, records, writer, pacing } } = this;
    for (const buffer of writer.wantsRightOnly ? [lefts, rights] : [lefts]) {
      for (let record = buffer.oldest(); record !== undefined; record = buffer.next(record)) {
        this.cursor = record;
        if (pacing.isDue()) yield;
        if (records.ordinal(buffer.firstOfKey(record)!) !== records.ordinal(record)) continue;
        group.left = buffer === lefts ? record : lefts.firstOfKey(record);
        if (buffer === rights && group.left !== undefined) continue;
        group.right = buffer === rights ? record : rights.firstOfKey(record);
        while (writer.writeNext(group)) if (pacing.isDue()) yield;
      }
    }
  }

  private *removeBefore(start: number, hasStragglers: boolean): Iterable<void> {
    const { windows, group: { lefts, rights, records, pacing } } = this;
    // Once a record's first window ends later than that of `start`, so do those of all that follow it.
    const limit = hasStragglers ? Infinity : windows.end(windows.firstEndingAfter(start));
    for (const buffer of [lefts, rights]) {
      for (
        let record = buffer.oldest();
        record !== undefined && records.ts(record) < limit;
        record = this.cursor
      ) {
        this.cursor = buffer.next(record);
        if (records.ts(record) < start) {
          this.noteChange(record);
          buffer.remove(record);
        }
        if (pacing.isDue()) yield;
      }
    }
    const { candidates } = this;
    while (candidates?.size && this.group.isEmpty) candidates.remove(candidates.oldest()!);
  }

  /** Any record that such a checkpoint holds may be a straggler, and any key may give results. */
  private adoptVersion1(): void {
    const { lefts, rights, isEmpty } = this.group;
    this.state.straggler = isEmpty ? -Infinity : this.windows.end(this.state.window);
    for (const buffer of [lefts, rights]) {
      for (let record = buffer.oldest(); record !== undefined; record = buffer.next(record)) {
        this.noteChange(record);
      }
    }
  }
}
