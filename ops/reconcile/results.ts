// What reconcile hands to whoever writes or reports its results.

import type { Amount } from "../../lib/record/amounts.ts";
import type { ResultSink } from "../shared/operator.ts";
import type { Slot, Status } from "./tally.ts";

export type { Slot };

/** Why a match is less than sure: it was chosen among equals by its place alone, or found by its sum. */
export type Guess = "place" | "sum";

/** How a match came about. */
export interface Match {
  /** From 1. */
  pass: number;
  /** From 1, for the results of a pass with `many`, and otherwise 0. */
  group: number;
  guess: Guess | undefined;
}

export interface ReconcileSink<T> extends ResultSink {
  /**
   * The result's key is that of its records: the pass's own for a match, and else the first pass's. Unless the
   * results are timed, `ts` only orders them. `match` is absent for an open item, and only lent for the call.
   *
   * A group's results follow each other, and all but the first lack the single record.
   */
  reconciled(
    ts: number,
    status: Status,
    left: T | undefined,
    right: T | undefined,
    differs?: string[],
    match?: Match,
  ): void;
}

/** What all results of a run have in common. */
export interface ResultLayout<T> {
  /** Whether each has `pass`, and whether each has `group`. Where there is none, it is `null`. */
  hasPasses: boolean;
  hasGroups: boolean;
  /** Absent if nothing is compared. */
  reader: ResultReader<T> | undefined;
}

/** Reads records as the operator and its totals do. */
export interface ResultReader<T> {
  read(record: T): ReadRecord;
  /**
   * Once the run has ended: the `currency` of the totals to which each of two partners' values in `slot` was added.
   * An open item has no partner, and each of a group's many has the single record as its own.
   */
  currenciesOf(slot: Slot, left?: ReadRecord, right?: ReadRecord): (string | undefined)[];
}

/** Plain data. */
export interface ReadRecord {
  /** The compared fields that it has. */
  values: ComparedValue[];
  /** What its fields say of its currency, for `currenciesOf`. */
  codes: string;
}

export interface ComparedValue {
  slot: Slot;
  /** As the options name it. The record may spell that in another case. */
  field: string;
  json: string;
  /** Exactly what the totals have added. */
  amount: Amount | undefined;
}
