// What the two rules of pairing share: the records that wait, and the counting and writing of results.

import { LEFT, type Records, type StateBackend } from "../../lib/state/backend.ts";
import { type Admission, DROP_LATE } from "../../lib/time/admission.ts";
import type { Bounds } from "../shared/bounds.ts";
import { type Side, Sides } from "../shared/interval_sides.ts";
import type { NearMisses } from "../shared/near_misses.ts";
import { type Feed, type Operator, Pacing } from "../shared/operator.ts";
import type { Reaches } from "../shared/reach.ts";
import type { RecordComparer } from "./compared_values.ts";
import type { ReconcileSink } from "./results.ts";
import type { Status, Sums, Tally } from "./tally.ts";

export type { ReconcileSink };

export interface PairingOptions<T> {
  bounds: Bounds | undefined;
  reaches: Reaches;
  /** False if the records' numbers stand in for their times. */
  timed: boolean;
  comparer?: RecordComparer<T>;
  totals?: { add(sums: Sums, status: Status, left: T | undefined, right: T | undefined): void };
  nearMisses?: NearMisses<T>;
}

const FIRST_PASS = { pass: 1, group: 0, guess: undefined };

export const UNBOUNDED: Bounds = { lower: -Infinity, upper: Infinity };

export abstract class Pairing<T> implements Operator<T> {
  readonly order = "time";
  readonly admission: Admission = DROP_LATE;
  /** `sums` is absent in a checkpoint that kept none. */
  state: Tally & { sums?: Sums } = { matched: 0, mismatched: 0, left_only: 0, right_only: 0 };
  protected readonly records: Records<T>;
  protected readonly sides: Sides<T>;
  protected readonly pacing: Pacing;
  protected readonly comparer: RecordComparer<T> | undefined;
  private readonly totals: PairingOptions<T>["totals"];
  private readonly nearMisses: NearMisses<T> | undefined;

  constructor(options: PairingOptions<T>, store: StateBackend<T>, private readonly sink: ReconcileSink<T>) {
    this.records = store.records;
    this.sides = new Sides(store, options.reaches);
    this.pacing = new Pacing(sink);
    this.comparer = options.comparer;
    this.totals = options.totals;
    if (this.totals !== undefined) this.state.sums = new Map();
    this.nearMisses = options.nearMisses;
  }

  abstract step(feed: Feed<T>): Iterable<void>;

  /** The oldest record of its key that waits on the other side, if that is within the bounds. */
  protected earliestPartner(record: T, ours: Side<T>, { waiting }: Side<T>): T | undefined {
    const ts = this.records.ts(record);
    const partner = ours.reach.earliest(ts) <= ts ? waiting.firstOfKey(record) : undefined;
    // Records that are too old have expired, so if the earliest is out of bounds, all are.
    const isInBounds = partner !== undefined && this.records.ts(partner) <= ours.reach.latest(ts);
    return isInBounds ? partner : undefined;
  }

  protected writePair(ts: number, left: T, right: T, differs: string[] | undefined): void {
    if (differs === undefined) this.state.matched++;
    else this.state.mismatched++;
    this.write(ts, differs === undefined ? "matched" : "mismatched", left, right, differs);
  }

  protected writeAlone(record: T): void {
    this.nearMisses?.note(record);
    if (this.records.input(record) === LEFT) {
      this.state.left_only++;
      this.write(this.sides.left.deadline(record), "left_only", record, undefined);
    } else {
      this.state.right_only++;
      this.write(this.sides.right.deadline(record), "right_only", undefined, record);
    }
  }

  private write(
    ts: number,
    status: Status,
    left: T | undefined,
    right: T | undefined,
    differs?: string[],
  ): void {
    const { sums } = this.state;
    if (sums !== undefined) this.totals?.add(sums, status, left, right);
    this.sink.reconciled(ts, status, left, right, differs, left && right && FIRST_PASS);
  }
}
