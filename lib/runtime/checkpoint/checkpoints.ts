// `--checkpoint`: finds where a run left off, and saves where it has got to.

import type { Transaction } from "../../io/sink.ts";
import type { FollowPlace } from "../../io/source.ts";
import { type InputSpec, type Job, sinksOf } from "../../job.ts";
import type { Pipeline } from "../pipeline.ts";
import type { OpenedInput } from "../read/batch_reader.ts";
import type { Sources } from "../read/sources.ts";
import type { Observer, Outcome } from "../report.ts";
import type { SinkLengths } from "../write/outputs.ts";
import {
  type Checkpoint,
  CHECKPOINT_PREFIX,
  readCheckpoint,
  type Saved,
  writeCheckpoint,
} from "./checkpoint_file.ts";
import type { Commits } from "./commits.ts";
import { Folder } from "./folder.ts";
import { differenceOf, fingerprintOf, identityOf } from "./identity.ts";
import { Journal } from "./journal.ts";
import { pagesOf, restore, type Snapshot, snapshotOf } from "./snapshot.ts";

/** With large state, checkpoints are spaced out so that they take no more than this share of the run. */
const MOST_TIME_SHARE = 0.2;

export class Checkpoints {
  private pipeline: Pipeline | undefined = undefined;
  private inputs: Saved["inputs"] = [];
  private readonly journals = new Map<string, Journal>();
  /** The checkpoint that the next one will fall back on. */
  private previous: { number: number; journals: Saved["journals"] } | undefined;
  private hasChanged = false;
  private dueAt = 0;

  private constructor(
    private readonly job: Job,
    private readonly folder: Folder,
    private readonly found: (Checkpoint & { number: number }) | undefined,
    private readonly commits: Commits | undefined,
  ) {
    this.previous = found && { number: found.number, journals: found.saved.journals };
  }

  static async open(job: Job, observer: Observer, signal: AbortSignal): Promise<Checkpoints> {
    const folder = new Folder(job.settings.checkpoint!.dir);
    const topics = sinksOf(job).filter((sink) => sink.kind === "kafka");
    let commits: Commits | undefined;
    try {
      const intact = intactCheckpoints(folder, observer);
      const next = () => folder.guarded(() => intact.next().value);
      let found = next();
      const difference = found && differenceOf(found.saved.job, job);
      if (difference) {
        throw folder.refusal(`it is the checkpoint of another command, which differs in ${difference}`);
      }
      if (topics.length > 0) {
        const options = { signal, warn: (message: string) => observer.warn(message) };
        commits = await (await import("./commits.ts")).Commits.open(
          job,
          topics,
          folder,
          found?.saved.commit,
          options,
        );
        while (found && found.saved.commit!.number !== commits.last.number) {
          if (!(found = next())) {
            throw folder.refusal("none of its checkpoints fits the results that were committed");
          }
        }
      }
      return new Checkpoints(job, folder, found, commits);
    } catch (thrown) {
      await commits?.transaction.close();
      folder.close();
      throw thrown;
    }
  }

  /** For the sinks that are topics. */
  get transaction(): Transaction | undefined {
    return this.commits?.transaction;
  }

  get resumes(): boolean {
    return this.found?.saved.progress !== undefined;
  }

  get sinkLengths(): SinkLengths | undefined {
    return this.found?.saved.progress?.sinks;
  }

  /** Of a run that has finished. */
  get outcome(): Outcome | undefined {
    return this.found?.saved.outcome;
  }

  /** Files are verified before any peer is reached, because a refusal must not swallow what it sends. */
  async openInputs(sources: Sources): Promise<void> {
    const { job, folder, found } = this;
    const wasLive = (index: number): boolean => found?.saved.inputs[index] === null;
    for (const index of sources.order.toSorted((a, b) => Number(wasLive(a)) - Number(wasLive(b)))) {
      if (wasLive(index) && this.outcome) continue;
      const source = await sources.open(index, {
        saved: found?.saved.sources?.[index],
        journaled: (id, spec, open) => this.journaled(id, spec, open),
        startOf: (id) => found?.saved.journals[id] ?? 0,
      });
      this.inputs[index] = await fingerprintOf(source);
      if (found === undefined || this.inputs[index] === found.saved.inputs[index]) continue;
      throw folder.refusal(`the input ${job.inputs[index]!.name} has changed since the checkpoint`);
    }
  }

  /** Before anything is read: restores the run, or claims the folder for it. */
  async begin(pipeline: Pipeline): Promise<void> {
    const { found, job } = this;
    this.pipeline = pipeline;
    if (found === undefined) await this.commit(() => ({}));
    if (found?.saved.progress) {
      await restore(pipeline, found.saved.progress.snapshot, found.pages(), found.version);
    }
    if (found) pipeline.runtime.observer.inform(`resuming from the checkpoint in ${this.folder.dir}`);
    this.dueAt = performance.now() + job.settings.checkpoint!.every;
  }

  noteChange(): void {
    this.hasChanged = true;
  }

  get isDue(): boolean {
    return (this.hasChanged || this.transaction?.isOpen === true) && performance.now() >= this.dueAt &&
      !this.pipeline!.readers.some((reader) => reader.isMidBatch);
  }

  /** Between two steps of the operator. */
  async save(): Promise<void> {
    const pipeline = this.pipeline!;
    const sinks = await pipeline.runtime.outputs.sync();
    const start = performance.now();
    if (sinks !== undefined) {
      await this.commit(() => ({ progress: { sinks, snapshot: snapshotOf(pipeline) } }));
      pipeline.runtime.observer.checkpointed?.();
    }
    const end = performance.now();
    this.dueAt = end +
      Math.max(this.job.settings.checkpoint!.every, (end - start) * (1 / MOST_TIME_SHARE - 1));
    this.hasChanged = pipeline.gate.hasWork;
  }

  async finish(): Promise<void> {
    const pipeline = this.pipeline!;
    const { outputs } = pipeline.runtime;
    const sinks = await outputs.sync();
    if (sinks === undefined) return;
    // Only closing shows whether a peer has taken everything.
    await outputs.close();
    const outcome: Outcome = { ...pipeline.report(), ending: "finished", recorded: sinks.recorded };
    // Twice, because the one to fall back on must not need the journals either.
    await this.commit(() => ({ outcome }));
    await this.commit(() => ({ outcome }));
    this.folder.guarded(() => this.journals.forEach((_, id) => Journal.remove(this.folder, id)));
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.transaction?.close();
    this.folder.close();
  }

  private async journaled(
    id: string,
    { name, source }: InputSpec,
    open: (resumeAt?: FollowPlace) => Promise<OpenedInput>,
  ): Promise<OpenedInput> {
    const { folder, found } = this;
    const journal = folder.guarded(() => {
      // Without a checkpoint, any journal is of some other run.
      if (found === undefined) Journal.remove(folder, id);
      return new Journal(folder, id, this.outcome ? 0 : found?.saved.journals[id] ?? 0, name);
    });
    const input = journal.note.ended ? undefined : await open(journal.note.place);
    if (input?.kind === "stored") return input;
    this.journals.set(id, journal);
    return {
      ...journal.inFrontOf(input, source.kind === "tcp" || source.kind === "listen"),
      format: input?.format,
    };
  }

  /** Two parts read one journal where `-` is both inputs. */
  private journalOffsets(snapshot: Snapshot | undefined): Saved["journals"] {
    const offsets: Saved["journals"] = {};
    for (const [input, { reader }] of snapshot?.inputs.entries() ?? []) {
      for (const [index, { state }] of reader.parts.entries()) {
        const part = this.pipeline!.runtime.sources.all[input]!.parts[index]!;
        if (part.kind !== "stream") continue;
        offsets[part.journal] = Math.min(offsets[part.journal] ?? Infinity, state.place.offset);
      }
    }
    return offsets;
  }

  /** `take` is called at the moment of writing, as the state shares its objects with the run. */
  private async commit(take: () => Pick<Saved, "progress" | "outcome">): Promise<void> {
    if (this.commits === undefined) this.write(take());
    else await this.commits.around((commit) => this.write({ ...take(), commit }));
  }

  /** Keeps this checkpoint and the one before, and as much of the journals as that one needs. */
  private write(state: Pick<Saved, "progress" | "outcome" | "commit">): void {
    const { folder, previous } = this;
    const sources = this.pipeline!.runtime.sources.all.map((source) => source.save?.());
    const journals = this.journalOffsets(state.progress?.snapshot);
    const saved = { job: identityOf(this.job), inputs: this.inputs, sources, journals, ...state };
    folder.guarded(() => {
      const others = folder.numbers(CHECKPOINT_PREFIX);
      const number = (others.at(-1) ?? 0) + 1;
      for (const journal of this.journals.values()) journal.sync();
      writeCheckpoint(folder, number, saved, state.progress ? pagesOf(this.pipeline!) : []);
      for (const other of others) {
        if (other !== previous?.number) Deno.removeSync(folder.pathOf(CHECKPOINT_PREFIX, other));
      }
      for (const [id, journal] of this.journals) journal.trim(previous?.journals[id] ?? 0);
      this.previous = { number, journals };
    });
  }
}

/** The newest first. */
function* intactCheckpoints(
  folder: Folder,
  observer: Observer,
): Generator<Checkpoint & { number: number }, undefined> {
  const numbers = folder.numbers(CHECKPOINT_PREFIX).reverse();
  let hasFound = false;
  for (const number of numbers) {
    const checkpoint = readCheckpoint(folder, number);
    if (checkpoint === undefined) continue;
    if (number !== numbers[0] && !hasFound) {
      observer.warn(
        `${
          folder.pathOf(CHECKPOINT_PREFIX, numbers[0])
        } is damaged; falling back to the checkpoint before it`,
      );
    }
    hasFound = true;
    yield { ...checkpoint, number };
  }
  if (numbers.length > 0 && !hasFound) throw folder.refusal("every checkpoint in it is damaged");
}
