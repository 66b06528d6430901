// Runs statements as Flink jobs, and cancels them on a signal. A statement that waits for its job does not
// tell the job's id, so a second session finds the job by its name.

import { messageOf, RunError } from "../errors.ts";
import { FlinkFailure, type Row, type Session } from "./gateway.ts";
import { literal, type Sql } from "./sql.ts";

const WATCH_MS = 500;
const PROGRESS_MS = 10_000;
const CANCEL_LIMIT_MS = 30_000;
const ENDED = ["FINISHED", "FAILED", "CANCELED"];

export interface JobOptions {
  /** Gets the job's id and state. */
  inform?: (message: string) => void;
  config?: Record<string, string>;
}

/** Rejects with the signal's reason once the job has been cancelled. */
export async function runJob(
  sessions: { main: Session; watcher: Session },
  purpose: string,
  statement: Sql,
  signal: AbortSignal,
  { inform, config }: JobOptions = {},
): Promise<Row[]> {
  signal.throwIfAborted();
  const name = `weir ${purpose} ${crypto.randomUUID()}`;
  // The statement is left to run after the signal: a job that is still being planned cannot be cancelled yet.
  const giveUp = new AbortController();
  const execution = sessions.main.execute(statement, giveUp.signal, { ...config, "pipeline.name": name });
  let isOver = false;
  const over = execution.catch(() => {}).then(() => void (isOver = true));

  const watched = new WatchedJob(sessions.watcher, name, purpose, giveUp.signal, inform);
  let deadline: ReturnType<typeof setTimeout> | undefined;
  const setDeadline = () => void (deadline = setTimeout(() => giveUp.abort(), CANCEL_LIMIT_MS));
  signal.addEventListener("abort", setDeadline);
  try {
    while (await pause(over), !isOver) {
      // If the gateway has gone, the statement says so; a job that ends just now cannot be stopped.
      await (signal.aborted ? watched.stop() : watched.report()).catch(() => {});
    }
    if (giveUp.signal.aborted) {
      throw new RunError(`the Flink job "${name}" did not stop and may still run; cancel it on the cluster`);
    }
    if (signal.aborted) inform?.(`the Flink job (${purpose}) has been stopped`);
    signal.throwIfAborted();
    await watched.report().catch(() => {});
    return await execution.catch((error) => {
      if (error instanceof FlinkFailure) throw error;
      throw new RunError(`${messageOf(error)}; the job "${name}" may still run on the cluster`);
    });
  } finally {
    signal.removeEventListener("abort", setDeadline);
    clearTimeout(deadline);
  }
}

async function pause(cutShortBy: Promise<void>): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  await Promise.race([cutShortBy, new Promise((resolve) => timer = setTimeout(resolve, WATCH_MS))]);
  clearTimeout(timer);
}

class WatchedJob {
  readonly #startedAt = Date.now();
  #reportedAt = -Infinity;

  constructor(
    private readonly session: Session,
    private readonly name: string,
    private readonly purpose: string,
    private readonly signal: AbortSignal,
    private readonly inform?: (message: string) => void,
  ) {}

  async report(): Promise<void> {
    if (!this.inform || Date.now() - this.#reportedAt < PROGRESS_MS) return;
    const job = await this.#find();
    if (!job) return;
    this.#reportedAt = Date.now();
    const seconds = Math.round((this.#reportedAt - this.#startedAt) / 1000);
    this.inform(`Flink job ${job.id} (${this.purpose}): ${job.status.toLowerCase()} after ${seconds}s`);
  }

  async stop(): Promise<void> {
    const job = await this.#find();
    if (!job || ENDED.includes(job.status)) return;
    await this.session.execute(`STOP JOB ${literal(job.id)}`, this.signal);
  }

  async #find(): Promise<{ id: string; status: string } | undefined> {
    const job = (await this.session.execute("SHOW JOBS", this.signal)).find((row) =>
      row["job name"] === this.name
    );
    return job && { id: String(job["job id"]), status: String(job.status) };
  }
}
