// Watches over one run: signals, progress, the closing words, `--stats` and the exit code.

import { messageOf, RunError, UsageError } from "../errors.ts";
import type { Job } from "../job.ts";
import type { Observer, Outcome, RunReport } from "../runtime/report.ts";
import { StderrObserver } from "./observer.ts";
import { stderr } from "./screen.ts";

/** Gives the run's outcome or, if it has told the user all there is to tell, its exit code. */
export type Runner = (job: Job, observer: Observer, signal: AbortSignal) => Promise<Outcome | number>;

const SIGNAL_CODES = { SIGINT: 130, SIGTERM: 143 };
export type StopSignal = keyof typeof SIGNAL_CODES;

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

  for (const name of ["SIGINT", "SIGTERM"] as const) {
    Deno.addSignalListener(name, () => {
      if (stoppedBy) Deno.exit(end(SIGNAL_CODES[name]));
      stoppedBy = name;
      stop.abort();
    });
  }
  // A user's module can throw from a callback of its own, outside any call that the run awaits.
  addEventListener("error", (event) => Deno.exit(end(reportFailure(event.error))));
  addEventListener("unhandledrejection", (event) => Deno.exit(end(reportFailure(event.reason))));

  try {
    await observer.open();
    const outcome = await run(job, observer, stop.signal);
    if (typeof outcome === "number") return end(stoppedBy ? SIGNAL_CODES[stoppedBy] : outcome);
    await observer.close(outcome, stoppedBy);
    return end(exitCodeOf(job, outcome, stoppedBy), outcome);
  } catch (error) {
    if (stoppedBy && error === stop.signal.reason) return end(SIGNAL_CODES[stoppedBy]);
    // A usage error touches no sink, and so no stats file either.
    return error instanceof UsageError ? reportFailure(error) : end(reportFailure(error));
  }
}

export function exitCodeOf(job: Job, outcome: Outcome, stoppedBy?: StopSignal): number {
  if (stoppedBy) return SIGNAL_CODES[stoppedBy];
  if (outcome.ending === "reader gone") return 0;
  const { operation } = job;
  const losesLate = !job.late && operation.kind !== "union" && operation.kind !== "connect";
  if (outcome.inputs.some(({ late, bad }) => (late > 0 && losesLate) || (bad > 0 && !job.bad))) return 3;
  const { tally } = outcome;
  const differs = tally !== undefined && tally.mismatched + tally.left_only + tally.right_only > 0;
  return operation.kind === "reconcile" && operation.check && differs ? 4 : 0;
}

/** Says in one line what went wrong, and gives the exit code for it. */
export function reportFailure(error: unknown): number {
  const isForeseen = error instanceof UsageError || error instanceof RunError;
  stderr.line(`weir: ${isForeseen ? "" : "unexpected error: "}${messageOf(error)}`, "red");
  return error instanceof UsageError ? 2 : 1;
}
