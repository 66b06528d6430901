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
  /** A writer's place among the right records, while it pairs one left record with them all. */
  partner: T | undefined = undefined;
  /** Without a window it only orders the results, which come at the end. */
  ts = Infinity;
  window: Window | undefined = undefined;
  readonly lefts: Buffer<T>;
  readonly rights: Buffer<T>;
  readonly records: Records<T>;
  readonly pacing: Pacing;
  /** Where `left` and `right` began. */
  private firstLeft: T | undefined = undefined;
  private firstRight: T | undefined = undefined;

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

  inHand(): (T | undefined)[] {
    return [this.left, this.right, this.partner, this.firstLeft, this.firstRight];
  }

  show(left: T | undefined, right: T | undefined): void {
    this.left = this.firstLeft = left;
    this.right = this.firstRight = right;
  }

  showKeyOf(probe: T): void {
    this.show(this.lefts.firstOfKey(probe), this.rights.firstOfKey(probe));
  }

  /** Shows the key of the oldest left record or, if there is none, of the oldest right one. */
  showOldestKey(): void {
    const left = this.lefts.oldest();
    this.show(left, left === undefined ? this.rights.oldest() : this.rights.firstOfKey(left));
  }

  /** For the key that is shown, before it is written. `time` is that of its window, unless it is a session. */
  noteIfUnmatched(time?: number): void {
    const { left, right } = this;
    if ((left === undefined) !== (right === undefined)) this.nearMisses?.note(left ?? right!, time);
  }

  /** Writes every key and lets its records go: keys by their first left record, then the others by their first right. */
  *drain(): Iterable<void> {
    const { writer, pacing } = this;
    while (!this.isEmpty) {
      this.showOldestKey();
      this.noteIfUnmatched(this.window?.end ?? 0);
      while (writer.writeNext(this)) if (pacing.isDue()) yield;
      this.removeShownKey();
      if (pacing.isDue()) yield;
    }
  }

  removeShownKey(): void {
    if (this.firstLeft !== undefined) this.lefts.removeKey(this.firstLeft);
    if (this.firstRight !== undefined) this.rights.removeKey(this.firstRight);
  }
}
