// What `--report` needs of a run, besides its counts.

import type { RunReport, SetAside } from "../report.ts";

export interface ResultRecorder {
  /** Before any sink is opened. A run that resumes gives what its checkpoint has of `state`. */
  begin(saved: { recorded?: unknown } | undefined): void;
  /** These two are called just before the observer's. */
  started(report: () => RunReport): void;
  setAside(record: SetAside): void;
  /** Each main result in order, before `--where` and `--select`. The bytes are only lent. */
  result(bytes: Uint8Array, start: number): void;
  /** Plain data, which a checkpoint keeps. */
  state(): unknown;
}
