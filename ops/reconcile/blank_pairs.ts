// Notices, on the way to the sink, a pair without a key that agrees only because all its compared values are missing.

import { isMissing } from "../../lib/record/amounts.ts";
import type { Records } from "../../lib/state/backend.ts";
import type { BlankPair } from "../shared/notices.ts";
import type { Comparer } from "./comparer.ts";
import type { ReconcileSink } from "./pairing.ts";
import type { Status } from "./tally.ts";

export class BlankPairs<T> implements ReconcileSink<T> {
  private hasReported = false;

  constructor(
    private readonly sink: ReconcileSink<T>,
    private readonly comparer: Comparer<T>,
    private readonly records: Records<T>,
    private readonly report: (found: BlankPair) => void,
  ) {}

  get full(): boolean {
    return this.sink.full;
  }

  reconciled(
    ts: number,
    status: Status,
    left: T | undefined,
    right: T | undefined,
    differs?: string[],
  ): void {
    // A field that no record has is reported at the end, in its own words.
    if (
      status === "matched" && !this.hasReported && this.isBlank(left!) && this.comparer.unseen === undefined
    ) {
      this.hasReported = true;
      this.report({
        kind: "blank pair",
        left: this.records.ordinal(left!),
        right: this.records.ordinal(right!),
      });
    }
    this.sink.reconciled(ts, status, left, right, differs);
  }

  private isBlank(record: T): boolean {
    let isBlank = true;
    this.comparer.forEachValue(record, (_record, _slot, _column, json) => isBlank &&= isMissing(json));
    return isBlank;
  }
}
