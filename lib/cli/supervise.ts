// Watches over one run: signals, progress, the closing words, `--stats` and the exit code.

import { messageOf, RunError, UsageError } from "../errors.ts";
import { causeOf, codeOf } from "../io/failure.ts";
import { listenForSignals, STOP_SIGNALS, type StopSignal } from "../io/signals.ts";
import type { Job } from "../job.ts";
import type { Observer, Outcome, RunReport } from "../runtime/report.ts";
import { StderrObserver } from "./observer.ts";
import { stderr } from "./screen.ts";

/** Gives the run's outcome or, if it has told the user all there is to tell, its exit code. */
export type Runner = (job: Job, observer: Observer, signal: AbortSignal) => Promise<Outcome | number>;

/** For a process's one run, as its listeners stay. The caller exits with the code that this gives. */
export async function supervise(job: Job, run: Runner): Promise<number> {
  const saveStats = job.settings.statsPath === undefined
    ? undefined
    : (await import("./stats.ts")).statsWriter(job);
  const observer = new StderrObserver(job, stderr);
  const stop = new AbortController();
  let stoppedBy: StopSignal | undefined;

  const end = (code: number, report: RunReport | undefined = observer.report?.()): number => {
    observer.stopProgress();
    try {
      saveStats?.(report);
      return code;
    } catch (error) {
      return reportFailure(error);
    }
  };

  listenForSignals((signal) => {
    // A terminal that closes hangs up more than once.
    if (signal === "SIGHUP" && stop.signal.aborted) return;
    if (stop.signal.aborted) Deno.exit(end(STOP_SIGNALS[signal]));
    stoppedBy = signal;
    stop.abort();
  });
  // A user's module can throw from a callback of its own, outside any call that the run awaits.
  const fail = (event: Event, error: unknown): void => {
    event.preventDefault();
    if (stoppedBy) Deno.exit(end(reportFailure(error)));
    stop.abort(new RunError(describe(error)));
  };
  addEventListener("error", (event) => fail(event, event.error));
  addEventListener("unhandledrejection", (event) => fail(event, event.reason));

  try {
    await observer.open();
    const outcome = await run(job, observer, stop.signal);
    if (!stoppedBy) stop.signal.throwIfAborted();
    if (typeof outcome === "number") return end(stoppedBy ? STOP_SIGNALS[stoppedBy] : outcome);
    await observer.close(outcome, stoppedBy);
    return end(exitCodeOf(job, outcome, stoppedBy), outcome);
  } catch (error) {
    if (stoppedBy && error === stop.signal.reason) return end(STOP_SIGNALS[stoppedBy]);
    await observer.failed(describe(error));
    // A usage error touches no sink, and so no stats file either.
    return error instanceof UsageError ? reportFailure(error) : end(reportFailure(error));
  }
}

export function exitCodeOf(job: Job, outcome: Outcome, stoppedBy?: StopSignal): number {
  if (stoppedBy) return STOP_SIGNALS[stoppedBy];
  const { operation } = job;
  const lost = outcome.lost ?? [];
  const keepsLate = job.traits.passesRecords;
  const losesLate = !job.late && !keepsLate;
  if (lost.some((what) => what !== "late" || !keepsLate)) return 3;
  if (outcome.ending === "reader gone") return 0;
  if (outcome.inputs.some(({ late, bad }) => (late > 0 && losesLate) || (bad > 0 && !job.bad))) return 3;
  const { tally } = outcome;
  const differs = tally !== undefined && tally.mismatched + tally.left_only + tally.right_only > 0;
  return "check" in operation && operation.check && differs ? 4 : 0;
}

/** Says in one line what went wrong, and gives the exit code for it. */
export function reportFailure(error: unknown): number {
  stderr.line(`weir: ${describe(error)}`, "red");
  return error instanceof UsageError ? 2 : 1;
}

function describe(error: unknown): string {
  if (error instanceof RunError && codeOf(error.cause) === "ECONNRESET") {
    return `${error.message} (for an input, --reconnect goes on after a reset)`;
  }
  const isForeseen = error instanceof UsageError || error instanceof RunError;
  if (isForeseen) return messageOf(error);
  // Loading a module or starting a thread needs descriptors too.
  return codeOf(error) === "EMFILE" ? causeOf(error) : `unexpected error: ${messageOf(error)}`;
}
