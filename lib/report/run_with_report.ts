// `reconcile --report`: runs the job, and then writes its page, also if the run was stopped or has failed.

import { byStatus } from "../../ops/reconcile/tally.ts";
import { messageOf, RunError, UsageError } from "../errors.ts";
import { attempt, failure } from "../io/failure.ts";
import { openInput } from "../io/open_input.ts";
import { checkSink } from "../io/open_sink.ts";
import type { Job } from "../job.ts";
import type { Observer, Outcome, RunReport } from "../runtime/report.ts";
import { runJob } from "../runtime/run.ts";
import type { ResultRecorder } from "../runtime/write/result_recorder.ts";
import { checksumOf, sumWhileRead } from "./checksums.ts";
import type { Checksum, Findings, Listings } from "./findings.ts";
import { pageOf } from "./page.ts";
import { Recorder } from "./recorder.ts";
import { shortNames } from "./wording.ts";

export type Provenance = Pick<Findings, "command" | "version">;

export function runWithReport(
  job: Job,
  observer: Observer,
  signal: AbortSignal,
  provenance: Provenance,
): Promise<Outcome> {
  return new ReportedRun(job, provenance).run(observer, signal);
}

class ReportedRun {
  private readonly path: string;
  private readonly recorder = new Recorder();
  private readonly checksums: (Checksum | undefined)[] = [];
  /** Absent until the run has started. */
  private report: (() => RunReport) | undefined = undefined;
  private resumes = false;

  constructor(private readonly job: Job, private readonly provenance: Provenance) {
    const path = this.path = job.settings.reportPath!;
    if (/^(-?$|\w+:\/\/|\/dev\/std)/.test(path)) {
      throw new UsageError(`--report: "${path}" is not a file; name one, such as report.html`);
    }
  }

  async run(observer: Observer, signal: AbortSignal): Promise<Outcome> {
    let outcome: Outcome;
    try {
      const hooks = { openInput: this.summing(signal), recorder: this.recording() };
      outcome = await runJob(this.job, observer, signal, hooks);
    } catch (thrown) {
      // An earlier run's page would pass for this one's. The failure to tell of is the run's.
      if (this.report) {
        await this.write(this.report(), `The run failed: ${messageOf(thrown)}`).catch(() => {});
      }
      throw thrown;
    }
    if (outcome.ending === "already finished") {
      if (attempt(() => Deno.statSync(this.path).size > 0)) return outcome;
      this.restore(outcome.recorded);
    }
    const isWhole = outcome.ending === "finished" || outcome.ending === "already finished";
    await this.write(
      outcome,
      isWhole ? undefined : "The run was stopped before it had read its inputs to the end.",
    );
    return outcome;
  }

  private recording(): ResultRecorder {
    const { recorder } = this;
    return {
      begin: (saved) => {
        if (saved !== undefined) this.restore(saved.recorded);
        checkSink({ kind: "path", path: this.path });
      },
      started: (report) => this.report = report,
      setAside: (record) => recorder.setAside(record),
      result: (bytes, start) => recorder.result(bytes, start),
      state: () => recorder.listings,
    };
  }

  private restore(recorded: unknown): void {
    if (recorded === undefined) {
      throw new RunError(
        `--report: the checkpoint in ${this.job.settings.checkpoint!.dir} was taken without it, so the ` +
          "differences before it are not known; remove the checkpoint to start again, or drop --report",
      );
    }
    this.recorder.listings = recorded as Listings;
    this.resumes = true;
  }

  private summing(signal: AbortSignal): typeof openInput {
    return async (spec, options) => {
      const input = await openInput(spec, options);
      const index = this.job.inputs.indexOf(spec);
      if (input.kind === "stored") this.checksums[index] = await checksumOf(input, signal);
      else sumWhileRead(input, (checksum) => this.checksums[index] = checksum);
      return input;
    };
  }

  private async write(run: RunReport, interruption: string | undefined): Promise<void> {
    const { job, path } = this;
    const page = pageOf({
      ...this.recorder.listings,
      ...this.provenance,
      job,
      operation: job.operation as Findings["operation"],
      run,
      tally: byStatus((status) => run.tally?.[status] ?? 0),
      // Of a pipe, a resumed run has seen only the rest.
      checksums: this.checksums.map((checksum) => checksum?.isOfFile || !this.resumes ? checksum : undefined),
      names: shortNames(job.inputs),
      interruption,
    });
    await Deno.writeTextFile(path, page).catch((thrown) => Promise.reject(failure(path, "write", thrown)));
  }
}
