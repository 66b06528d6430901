// Decides which of a run's events reach stderr, and when.

import type { Job } from "../job.ts";
import type { InputReport, Observer, Outcome, RunReport, SetAside } from "../runtime/report.ts";
import type { Screen } from "./screen.ts";
import type { StopSignal } from "./supervise.ts";

/** Of each kind, so that a flood of late records does not hide the first bad one. */
const RECORDS_SHOWN = 5;
const LONG_RUN = 1000;

export class StderrObserver implements Observer {
  /** Absent until the run has started. */
  report?: () => RunReport;
  readonly #startedAt = performance.now();
  readonly #seen = { late: 0, bad: 0, reordered: 0 };
  readonly #progress = new AbortController();
  /** Words that wait for the module that holds them. */
  #pending: Promise<void> | undefined;

  constructor(private readonly job: Job, private readonly screen: Screen) {}

  get wantsTotals(): boolean {
    return this.screen.isTerminal && !this.job.settings.quiet;
  }

  /** Before the run, so that a page that cannot be served fails it before any sink is touched. */
  async open(): Promise<void> {}

  started(report: () => RunReport): void {
    this.report = report;
    if (!this.screen.isTerminal || this.job.settings.quiet) return;
    const { signal } = this.#progress;
    const timer = setTimeout(async () => {
      (await import("./progress.ts")).showProgress(this.job, report, this.screen, this.#startedAt, signal);
    }, LONG_RUN);
    signal.addEventListener("abort", () => clearTimeout(timer));
  }

  warn(message: string): void {
    if (!this.job.settings.quiet) this.screen.line(`weir: ${message}`, "yellow");
  }

  inform(message: string): void {
    if (this.screen.isTerminal && !this.job.settings.quiet) this.screen.line(`weir: ${message}`);
  }

  setAside({ kind, input, line, cause }: SetAside): void {
    if (++this.#seen[kind] > RECORDS_SHOWN) return;
    const { job, screen } = this;
    const isTaken = kind !== "reordered" && job[kind] !== undefined;
    // Under --strict the failure says the same.
    if (job.settings.quiet || job.strict || (isTaken && !screen.isTerminal)) return;
    screen.line(`${input}:${line}: ${cause}`, "yellow");
  }

  heldBack(input: InputReport): void {
    const snapshot = { ...input };
    this.#pending = import("./messages.ts").then(({ heldBackHint }) =>
      this.warn(heldBackHint(this.job, snapshot))
    );
  }

  stopProgress(): void {
    this.#progress.abort();
    this.screen.erase();
  }

  /** Says the closing words, if there are any. */
  async close(outcome: Outcome, stoppedBy?: StopSignal): Promise<void> {
    this.stopProgress();
    await this.#pending;
    const { job, screen } = this;
    if (job.settings.quiet || outcome.ending === "reader gone") return;
    const isClean = outcome.ending === "finished" && !stoppedBy &&
      outcome.inputs.every(({ late, bad }) => late + bad === 0);
    if (isClean && !screen.isTerminal) return;

    const { closingWarnings, remarksForTerminal, summary } = await import("./messages.ts");
    for (const warning of closingWarnings(job, outcome, screen.isTerminal, stoppedBy)) this.warn(warning);
    if (!screen.isTerminal) return;
    for (const remark of remarksForTerminal(job, outcome, stoppedBy)) this.inform(remark);
    const elapsed = performance.now() - this.#startedAt;
    if (elapsed >= LONG_RUN && outcome.ending !== "already finished") this.inform(summary(outcome, elapsed));
  }
}
