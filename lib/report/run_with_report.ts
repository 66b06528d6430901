// `--report`: runs a job, and writes its reports at the end, also if it was stopped or has failed.

import { byStatus } from "../../ops/reconcile/tally.ts";
import { decode, encode } from "../bytes.ts";
import { messageOf, UsageError } from "../errors.ts";
import { attempt, failure } from "../io/failure.ts";
import { readFully, writeFully } from "../io/files/file_bytes.ts";
import { checkSink } from "../io/open_sink.ts";
import type { Job } from "../job.ts";
import type { Observer, Outcome, RunReport } from "../runtime/report.ts";
import { runJob } from "../runtime/run.ts";
import type { ResultRecorder } from "../runtime/write/result_recorder.ts";
import { Checksums } from "./checksums.ts";
import type { Findings } from "./findings.ts";
import { Recorder } from "./recording/recorder.ts";
import { shortNames } from "./wording.ts";

/** What only the command line knows. */
export interface Caller extends Pick<Findings, "command" | "version"> {
  /** Those that it gives itself, before and after the run. */
  warningsAbout?(outcome: Outcome): string[];
}

/** A page ends with its last tag, and a ZIP archive with a record of 22 bytes. */
// deno-lint-ignore no-control-regex
const ENDING = { bytes: 22, pattern: /<\/html>\s*$|^PK\x05\x06/ };

export async function runWithReport(
  job: Job,
  observer: Observer,
  signal: AbortSignal,
  caller: Caller,
): Promise<Outcome> {
  using run = new ReportedRun(job, signal, caller);
  return await run.run(observer);
}

class ReportedRun {
  private readonly paths: string[];
  private readonly recorder: Recorder;
  private readonly checksums: Checksums;
  /** Absent until the run has started. */
  private report: (() => RunReport) | undefined = undefined;
  private resumes = false;

  constructor(
    private readonly job: Job,
    private readonly signal: AbortSignal,
    private readonly caller: Caller,
  ) {
    this.paths = job.settings.reportPaths!;
    const stream = this.paths.find((path) => /^(-?$|\w+:\/\/|\/dev\/std)/.test(path));
    if (stream !== undefined) {
      throw new UsageError(`--report: "${stream}" is not a file; name one, such as report.html`);
    }
    this.recorder = new Recorder(job, this.paths.some(isWorkbook));
    this.checksums = new Checksums(job, signal);
  }

  async run(observer: Observer): Promise<Outcome> {
    const { job, recorder, paths } = this;
    const listener = withWarningsTo(observer, (message) => recorder.warning(message));
    let outcome: Outcome;
    try {
      const hooks = { openInput: this.checksums.openInput, recorder: this.recording() };
      outcome = await runJob(job, listener, this.signal, hooks);
    } catch (thrown) {
      // An earlier run's report would pass for this one's. The failure to tell of is the run's.
      if (this.report) {
        await this.write(paths, this.report(), `The run failed: ${messageOf(thrown)}`).catch(() => {});
      }
      throw thrown;
    }
    const wasFinished = outcome.ending === "already finished";
    const wanted = wasFinished ? paths.filter((path) => !isWhole(path)) : paths;
    if (wanted.length === 0) return outcome;
    if (wasFinished) this.begin(outcome);
    for (const warning of this.caller.warningsAbout?.(outcome) ?? []) recorder.warning(warning);
    const isComplete = wasFinished || outcome.ending === "finished";
    await this.write(
      wanted,
      outcome,
      isComplete ? undefined : "The run was stopped before it had read its inputs to the end.",
    );
    return outcome;
  }

  [Symbol.dispose](): void {
    this.recorder.rows?.[Symbol.dispose]();
  }

  private recording(): ResultRecorder {
    const { recorder } = this;
    return {
      begin: (saved) => this.begin(saved),
      around: (sink, entries, reader) => recorder.around(sink, entries, reader),
      started: (report) => {
        this.report = report;
        // If this run is killed after its last checkpoint, the next must see that the reports are still to be written.
        if (this.job.settings.checkpoint) {
          for (const path of this.paths) attempt(() => Deno.truncateSync(path));
        }
      },
      setAside: (record) => recorder.setAside(record),
      state: () => recorder.state(),
    };
  }

  private begin(saved: { recorded?: unknown } | undefined): void {
    this.resumes = saved !== undefined;
    this.recorder.begin(saved);
    for (const path of this.paths) checkSink({ kind: "path", path });
  }

  private async write(paths: string[], run: RunReport, interruption: string | undefined): Promise<void> {
    const { job, recorder, caller: { command, version } } = this;
    const findings: Findings = {
      ...recorder.listings(),
      ...{ job, command, version, run, interruption },
      operation: job.operation as Findings["operation"],
      tally: byStatus((status) => run.tally?.[status] ?? 0),
      checksums: this.checksums.byInput(this.resumes),
      names: shortNames(job.inputs),
      workbookPath: this.paths.find(isWorkbook),
    };
    for (const path of paths) {
      const pieces = isWorkbook(path)
        ? (await import("./workbook/workbook.ts")).workbookOf(findings, recorder.rows!)
        : [encode((await import("./html/page.ts")).pageOf(findings))];
      try {
        using file = await Deno.open(path, { write: true, create: true, truncate: true });
        for await (const piece of pieces) writeFully(file, piece);
      } catch (thrown) {
        throw failure(path, "write", thrown);
      }
    }
  }
}

function isWorkbook(path: string): boolean {
  return /\.xlsx$/i.test(path);
}

/** Whether a report has been written to its end. */
function isWhole(path: string): boolean {
  const ending = attempt(() => {
    const { size } = Deno.statSync(path);
    if (size < ENDING.bytes) return "";
    using file = Deno.openSync(path);
    return decode(readFully(file, size - ENDING.bytes, ENDING.bytes));
  });
  return ENDING.pattern.test(ending ?? "");
}

/** The same observer, whose warnings also go to `listen`, whether or not it shows them. */
function withWarningsTo(observer: Observer, listen: (message: string) => void): Observer {
  const warn = (message: string): void => {
    listen(message);
    observer.warn(message);
  };
  return new Proxy(observer, {
    get(target, name) {
      const member = Reflect.get(target, name);
      return name === "warn" ? warn : typeof member === "function" ? member.bind(target) : member;
    },
  });
}
