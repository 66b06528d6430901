// Runs statements as Flink jobs, and cancels them on a signal. A statement that waits for its job does not
// tell the job's id, so a second session finds the job by its name.

import { messageOf, RunError } from "../errors.ts";
import { pause } from "../pause.ts";
import { FlinkFailure, type Row, type Session } from "./gateway.ts";
import { literal, type Sql } from "./sql.ts";

const WATCH_MS = 500;
const PROGRESS_MS = 10_000;
const CANCEL_LIMIT_MS = 30_000;
const ENDED = ["FINISHED", "FAILED", "CANCELED"];

export interface JobOptions {
  /** Gets the job's id and state. */
  inform?: (message: string) => void;
  /** Gets the job's id, once. */
  started?: (id: string) => void;
  config?: Record<string, string>;
}

/** Rejects with the signal's reason once the job has been cancelled. */
export async function runJob(
  sessions: { main: Session; watcher: Session },
  purpose: string,
  statement: Sql,
  signal: AbortSignal,
  { inform, started, config }: JobOptions = {},
): Promise<Row[]> {
  signal.throwIfAborted();
  const name = `weir ${purpose} ${crypto.randomUUID()}`;
  // The statement is left to run after the signal: a job that is still being planned cannot be cancelled yet.
  const giveUp = new AbortController();
  const execution = sessions.main.execute(statement, giveUp.signal, { ...config, "pipeline.name": name });
  const over = new AbortController();
  const failure = execution.then(() => undefined, (error: unknown) => ({ error })).finally(() =>
    over.abort()
  );

  const watched = new WatchedJob(sessions.watcher, name, purpose, inform, started);
  let deadline: ReturnType<typeof setTimeout> | undefined;
  const setDeadline = () => void (deadline = setTimeout(() => giveUp.abort(), CANCEL_LIMIT_MS));
  signal.addEventListener("abort", setDeadline);
  try {
    while (await pause(WATCH_MS, over.signal), !over.signal.aborted) {
      // If the gateway has gone, the statement says so; a job that ends just now cannot be stopped.
      await (signal.aborted ? watched.stop(giveUp.signal) : watched.report(giveUp.signal)).catch(() => {});
    }
  } finally {
    signal.removeEventListener("abort", setDeadline);
    clearTimeout(deadline);
  }
  if (giveUp.signal.aborted) {
    throw new RunError(`the Flink job "${name}" did not stop and may still run; cancel it on the cluster`);
  }
  const failed = await failure;
  // Only the gateway's own answer to the statement shows that the job is over.
  if (failed && !(failed.error instanceof FlinkFailure)) {
    const ending = await watched.end(AbortSignal.timeout(sessions.watcher.timing.patience));
    const fate = ending === undefined
      ? "may still run, so cancel it on the cluster"
      : ending === "FINISHED"
      ? "has finished"
      : "has been stopped";
    if (!signal.aborted || ending === undefined) {
      throw new RunError(`${messageOf(failed.error)}; the job "${name}" ${fate}`);
    }
    inform?.(`the Flink job (${purpose}) ${fate}`);
  } else if (signal.aborted) {
    inform?.(`the Flink job (${purpose}) has ${failed ? "been stopped" : "finished"}`);
  } else await watched.report(giveUp.signal).catch(() => {});
  signal.throwIfAborted();
  return await execution;
}

class WatchedJob {
  readonly #startedAt = Date.now();
  #reportedAt = -Infinity;

  constructor(
    private readonly session: Session,
    private readonly name: string,
    private readonly purpose: string,
    private readonly inform?: (message: string) => void,
    private started?: (id: string) => void,
  ) {}

  async report(signal: AbortSignal): Promise<void> {
    if (!(this.inform ?? this.started) || Date.now() - this.#reportedAt < PROGRESS_MS) return;
    const job = await this.#find(signal);
    if (!job) return;
    this.started?.(job.id);
    this.started = undefined;
    this.#reportedAt = Date.now();
    const seconds = Math.round((this.#reportedAt - this.#startedAt) / 1000);
    this.inform?.(`Flink job ${job.id} (${this.purpose}): ${job.status.toLowerCase()} after ${seconds}s`);
  }

  /** Gives the job's state if it has ended already. */
  async stop(signal: AbortSignal): Promise<string | undefined> {
    const job = await this.#find(signal);
    if (!job || ENDED.includes(job.status)) return job?.status;
    await this.session.execute(`STOP JOB ${literal(job.id)}`, signal);
    return undefined;
  }

  /** Stops the job, and gives the state in which it has ended, unless `limit` comes first. */
  async end(limit: AbortSignal): Promise<string | undefined> {
    for (; !limit.aborted; await pause(WATCH_MS, limit)) {
      const status = await this.stop(limit).catch(() => undefined);
      if (status !== undefined) return status;
    }
    return undefined;
  }

  async #find(signal: AbortSignal): Promise<{ id: string; status: string } | undefined> {
    const job = (await this.session.execute("SHOW JOBS", signal)).find((row) =>
      row["job name"] === this.name
    );
    return job && { id: String(job["job id"]), status: String(job.status) };
  }
}
