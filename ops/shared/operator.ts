// What every operator is: a synchronous state machine that takes records and watermarks from a feed and
// gives results to a sink.

import type { RecordList } from "../../lib/state/backend.ts";
import type { Admission } from "../../lib/time/admission.ts";

export interface Feed<T> {
  /** The next record, or `undefined` if there is none for now. Either way `watermark` is up to date. */
  next(): T | undefined;
  /** For prefetching: may lend `look` the record just given and some that follow, between two indexes of a list. */
  lookAhead(look: (list: RecordList<T>, from: number, to: number) => void): void;
  /** Nothing at or before this position is still to come, the record just given included. */
  readonly watermark: number;
  /** Where the operator's `admission` placed the record just given. */
  readonly position: number;
  /** The latest time or finite watermark that any input has shown. */
  readonly horizon: number;
}

export interface Operator<T> {
  /** `time`: by position, then input, then line. `time, right first` swaps the inputs. */
  readonly order: "time" | "time, right first" | "arrival";
  /** In time order: the records of one millisecond go by their further digits first. */
  readonly byNanos?: boolean;
  readonly admission: Admission;
  /** How far the output's watermark stays behind the feed's. */
  readonly lag?: number;
  /** Where that distance varies: the output's watermark may not pass this. */
  watermarkHold?(): number;
  /** While this is `false`, watermarks would change only when its results appear. */
  readonly needsWatermarks?: boolean;
  /** What it keeps besides its store's collections, as plain data. A checkpoint saves it and puts it back. */
  state?: object;
  /**
   * The handles that it holds at a yield, besides the feed's. If it says so, records are freed, moved and spilled at its
   * yields too, and a step of any length stays within memory.
   */
  inHand?(): (T | undefined)[];
  /** Handles all that the feed has, and yields whenever `Pacing` says so. */
  step(feed: Feed<T>): Iterable<void>;
  /** For an operator that puts work off: the work that is to be done now, if any. It yields as `step` does. */
  deferredWork?(occasion: Occasion): Iterable<void> | undefined;
}

/** After a step the operator is free to choose. Before a stop it owes its results, and before a checkpoint all work. */
export type Occasion = "step" | "stop" | "checkpoint";

export interface ResultSink {
  readonly full: boolean;
}

const WORK_PER_PAUSE = 512;

/**
 * Tells an operator when to yield: when its sink is full, so that it can be emptied, and after so much work in any
 * case, so that a run that writes nothing still sees signals.
 */
export class Pacing {
  private work = 0;

  constructor(private readonly sink: ResultSink) {}

  /** Counts one piece of work. A branch that is first taken late would have V8 compile the caller's loop again. */
  isDue(): boolean {
    this.work = (this.work + 1) % WORK_PER_PAUSE;
    return this.work === 0 || this.sink.full;
  }
}

export interface RecordSink<T> extends ResultSink {
  record(position: number, record: T): void;
}

/** `[start, end)` */
export interface Window {
  start: number;
  end: number;
}

export interface PairSink<T> extends ResultSink {
  /** An unmatched record has no partner. `window` is only lent for the call. */
  pair(ts: number, left: T | undefined, right: T | undefined, window?: Window): void;
}
