// What `--report` needs of a run, besides its counts.

import type { ReconcileSink, ResultReader } from "../../../ops/reconcile/results.ts";
import type { Entries, Entry } from "../../record/entries.ts";
import type { RunReport, SetAside } from "../report.ts";

export interface ResultRecorder {
  /** Before any sink is opened. A run that resumes gives what its checkpoint has of `state`. */
  begin(saved: { recorded?: unknown } | undefined): void;
  /** Gives the sink for the operator, so that each result is seen before `--where` and `--select`. */
  around(sink: ReconcileSink<Entry>, entries: Entries, reader?: ResultReader<Entry>): ReconcileSink<Entry>;
  /** These two are called just before the observer's. */
  started(report: () => RunReport): void;
  setAside(record: SetAside): void;
  /** Plain data, which a checkpoint keeps. */
  state(): unknown;
}
