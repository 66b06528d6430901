// Ties checkpoints to the commits of the topics that a run writes. A checkpoint is written before its commit, and
// counts only if that has taken place.

import { UsageError } from "../../errors.ts";
import { openTransaction } from "../../io/kafka/transaction.ts";
import type { Transaction } from "../../io/sink.ts";
import type { Job, KafkaAddress } from "../../job.ts";
import type { Folder } from "./folder.ts";

/** What a checkpoint relies on: the commit with this number, or none at 0, under this transactional id. */
export interface CommitMark {
  id: string;
  number: number;
}

/** A broker forgets a commit's number after a week without one, so an empty file with this name keeps it too. */
const NOTE_PREFIX = "commit-";

export class Commits {
  private constructor(
    readonly transaction: Transaction,
    private readonly folder: Folder,
    public last: CommitMark,
  ) {}

  /** `newest` is that of the newest checkpoint. */
  static async open(
    { settings }: Job,
    topics: KafkaAddress[],
    folder: Folder,
    newest: CommitMark | undefined,
    options: { signal: AbortSignal; warn(message: string): void },
  ): Promise<Commits> {
    if (settings.drain) {
      throw new UsageError(
        "--drain: its results could not be taken out of a topic when the run resumes; drop it or --checkpoint",
      );
    }
    const id = newest?.id ?? `weir-${crypto.randomUUID()}`;
    const transaction = await openTransaction(topics, id, settings.checkpoint!.every, {
      ...settings,
      ...options,
    });
    const noted = newest ? folder.guarded(() => folder.numbers(NOTE_PREFIX).at(-1) ?? 0) : 0;
    if (transaction.committed === undefined && noted > 0 && noted < newest!.number) {
      await transaction.close();
      throw folder.refusal("the broker no longer knows whether its last results were committed");
    }
    const commits = new Commits(transaction, folder, { id, number: transaction.committed ?? noted });
    if (newest === undefined) commits.note();
    return commits;
  }

  /** `write` writes the checkpoint. */
  async around(write: (mark: CommitMark) => void): Promise<void> {
    const { transaction, last } = this;
    if (!transaction.isOpen) return write(last);
    const next = { ...last, number: last.number + 1 };
    await transaction.prepare(next.number);
    write(next);
    await transaction.commit();
    this.last = next;
    this.note();
  }

  private note(): void {
    const { folder, last: { number } } = this;
    folder.guarded(() => {
      folder.create(folder.pathOf(NOTE_PREFIX, number)).close();
      for (const other of folder.numbers(NOTE_PREFIX)) {
        if (other !== number) Deno.removeSync(folder.pathOf(NOTE_PREFIX, other));
      }
    });
  }
}
