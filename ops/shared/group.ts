// The records of one key in one window, and what turns them into results.

import { type Buffer, LEFT, type Records, type StateBackend } from "../../lib/state/backend.ts";
import type { NearMisses } from "./near_misses.ts";
import { Pacing, type ResultSink, type Window } from "./operator.ts";

/** Turns groups into results one at a time, because a single group may give millions. */
export interface GroupWriter<T> {
  readonly sink: ResultSink;
  /** Whether groups without a left record give results. */
  readonly wantsRightOnly: boolean;
  /** Writes the group's next result, if it has one, and says whether it may have more. */
  writeNext(group: Group<T>): boolean;
  /** Says whether the group gives no result, and if so does what `writeNext` would have done besides. */
  passesOver(group: Group<T>): boolean;
}

/** Holds the records of the open windows, and shows those of one key at a time. */
export class Group<T> {
  /** The key's first record on each side, from which `nextOfKey` leads to the others. A writer may move them on. */
  left: T | undefined = undefined;
  right: T | undefined = undefined;
  /** Without a window it only orders the results, which come at the end. */
  ts = Infinity;
  window: Window | undefined = undefined;
  readonly lefts: Buffer<T>;
  readonly rights: Buffer<T>;
  readonly records: Records<T>;
  readonly pacing: Pacing;

  constructor(
    store: StateBackend<T>,
    readonly writer: GroupWriter<T>,
    readonly nearMisses: NearMisses<T> | undefined,
  ) {
    this.lefts = store.buffer("left", true);
    this.rights = store.buffer("right", true);
    this.records = store.records;
    this.pacing = new Pacing(writer.sink);
  }

  get isEmpty(): boolean {
    return this.lefts.size + this.rights.size === 0;
  }

  add(record: T): void {
    (this.records.input(record) === LEFT ? this.lefts : this.rights).add(record);
  }

  setWindow(start: number, end: number): void {
    const window = this.window ??= { start, end };
    window.start = start;
    window.end = end;
    this.ts = end - 1;
  }

  showKeyOf(probe: T): void {
    this.left = this.lefts.firstOfKey(probe);
    this.right = this.rights.firstOfKey(probe);
  }

  /** For the key that is shown, before it is written. `time` is that of its window, unless it is a session. */
  noteIfUnmatched(time?: number): void {
    const { left, right } = this;
    if ((left === undefined) !== (right === undefined)) this.nearMisses?.note(left ?? right!, time);
  }

  /** Writes every key and lets its records go: keys by their first left record, then the others by their first right. */
  *drain(): Iterable<void> {
    const { lefts, rights, writer, pacing } = this;
    while (!this.isEmpty) {
      const left = this.left = lefts.oldest();
      const right = this.right = left === undefined ? rights.oldest() : rights.firstOfKey(left);
      this.noteIfUnmatched(this.window?.end ?? 0);
      while (writer.writeNext(this)) if (pacing.isDue()) yield;
      this.removeKey(left, right);
      if (pacing.isDue()) yield;
    }
  }

  /** Takes the key's first record on each side. */
  removeKey(left: T | undefined, right: T | undefined): void {
    if (left !== undefined) this.lefts.removeKey(left);
    if (right !== undefined) this.rights.removeKey(right);
  }
}
