// Decides which of a run's events reach stderr, and when, and passes them on to the page of `--ui`.

import type { ByteSink } from "../io/sink.ts";
import type { StopSignal } from "../io/signals.ts";
import type { Job, SinkAddress } from "../job.ts";
import type { InputReport, Observer, Outcome, RunReport, Sampler, SetAside } from "../runtime/report.ts";
import { after } from "../timers.ts";
import type { JobPage } from "../ui/job_page.ts";
import type { Screen } from "./screen.ts";

/** Of each kind, so that a flood of late records does not hide the first bad one. */
const RECORDS_SHOWN = 5;
const LONG_RUN = 1000;

export class StderrObserver implements Observer {
  /** Absent until the run has started. */
  report?: () => RunReport;
  readonly #startedAt = performance.now();
  readonly #seen = { late: 0, bad: 0, reordered: 0 };
  readonly #progress = new AbortController();
  /** By input. */
  readonly #connections: number[] = [];
  #page: JobPage | undefined;
  /** Settles once every message that waits for its module to load has been written. */
  #pending: Promise<void> | undefined;

  constructor(private readonly job: Job, private readonly screen: Screen) {}

  get wantsTotals(): boolean {
    return this.screen.isTerminal && !this.job.settings.quiet;
  }

  get sampler(): Sampler | undefined {
    return this.#page?.sampler;
  }

  readonly tap = (address: SinkAddress, sink: ByteSink): ByteSink => this.#page?.tap(address, sink) ?? sink;

  /** Before the run, so that a page that cannot be served fails it before any sink is touched. */
  async open(): Promise<void> {
    const { job, job: { settings: { ui } } } = this;
    if (job.inputs.some(({ time }) => time === "@now")) {
      const warning = (await import("../ui/notices.ts")).arrivalTimeWarning(job);
      if (warning !== undefined) this.warn(warning);
    }
    // The Flink back end refuses `--ui` in its own words.
    if (ui === undefined || job.settings.flink) return;
    this.#page = new (await import("../ui/job_page.ts")).JobPage(job, ui);
    const notice = `the job's page is at ${this.#page.url}`;
    // Without being told, nobody could find a port that the system chose.
    if (ui.port === 0) this.screen.line(`weir: ${notice}`);
    else this.inform(notice);
  }

  started(report: () => RunReport): void {
    this.report = report;
    this.#page?.started(report);
    if (!this.screen.isTerminal || this.job.settings.quiet) return;
    const { signal } = this.#progress;
    after(LONG_RUN, async () => {
      (await import("./progress.ts")).showProgress(this.job, report, this.screen, this.#startedAt, signal);
    }, signal);
  }

  warn(message: string): void {
    this.#page?.warning(message);
    if (!this.job.settings.quiet) this.screen.line(`weir: ${message}`, "yellow");
  }

  inform(message: string): void {
    if (this.screen.isTerminal && !this.job.settings.quiet) this.screen.line(`weir: ${message}`);
  }

  setAside({ kind, input, line, cause }: SetAside): void {
    if (kind === "bad") this.#page?.badRecord(`${input}:${line}: ${cause}`);
    if (++this.#seen[kind] > RECORDS_SHOWN) return;
    const { job, screen } = this;
    const isTaken = kind !== "reordered" && job[kind] !== undefined;
    // Under --strict the failure says the same.
    if (job.settings.quiet || job.strict || (isTaken && !screen.isTerminal)) return;
    screen.line(`${input}:${line}: ${cause}`, "yellow");
    if (this.#seen[kind] < RECORDS_SHOWN) return;
    const name = kind === "bad" ? "bad" : "late";
    const remedy = isTaken || kind === "reordered" ? "" : `; --${name} SINK keeps them all`;
    this.warn(`staying quiet about further ${name} records, which are counted at the end${remedy}`);
  }

  heldBack(input: InputReport): void {
    const snapshot = { ...input };
    this.#sayWith(import("./messages.ts"), ({ heldBackHint }) => this.warn(heldBackHint(this.job, snapshot)));
  }

  connections(input: number, count: number): void {
    this.#page?.connections(input, count);
    const before = this.#connections[input] ?? 0;
    this.#connections[input] = count;
    // Only the first and the last, as a listener may have a thousand clients.
    if (!this.screen.isTerminal || (before > 0 && count > 0)) return;
    this.#sayWith(import("../ui/notices.ts"), ({ connectionNotice }) => {
      const notice = connectionNotice(this.job, input, count > 0);
      if (notice !== undefined) this.inform(notice);
    });
  }

  checkpointed(): void {
    this.#page?.checkpointed();
  }

  stopProgress(): void {
    this.#progress.abort();
    this.screen.erase();
  }

  async failed(message: string): Promise<void> {
    await this.#page?.fail(message);
  }

  /** Says the closing words, if there are any. */
  async close(outcome: Outcome, stoppedBy?: StopSignal): Promise<void> {
    this.stopProgress();
    await this.#pending;
    await this.#page?.close(outcome);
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

  /** Messages keep their order, however long each module takes to load. */
  #sayWith<Module>(module: Promise<Module>, say: (loaded: Module) => void): void {
    this.#pending = Promise.all([module, this.#pending]).then(([loaded]) => say(loaded));
  }
}
