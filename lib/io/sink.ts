// What the driver needs from an output, whatever it is written to.

import type { KafkaAddress } from "../job.ts";
import type { FileLocation } from "./files/identity.ts";

/** The reader of a pipe has gone, as `head` does when it has had enough. That is no failure. */
export class ReaderGone extends Error {
  override name = "ReaderGone";
}

/** A stretch of a regular file, which any thread may fill. */
export interface FileRoom {
  location: FileLocation;
  position: number;
  /** For the thread that has the sink. */
  fill(bytes: Uint8Array): void;
}

/** At most one call is under way at a time. Failures are `ReaderGone`, or a `RunError` that names the sink. */
export interface ByteSink {
  /** Starts at once and writes everything. The caller leaves `bytes` alone until it settles. */
  write(bytes: Uint8Array): Promise<void>;
  /** Makes a regular file durable and gives its length. Other sinks give `undefined`. */
  sync(): Promise<number | undefined>;
  close(): Promise<void>;
  /** A regular file keeps what it held before the run until the first write, or until this is called. */
  dropOldText?(): void;
  /** In the place of `write`, for a regular file. The room must be filled before the next call. */
  reserve?(length: number): FileRoom;
  /** For a regular file: gives all that has been written, in pieces of these lengths, and then empties it. */
  giveBack?(lengths: readonly number[]): Iterable<Uint8Array>;
}

/**
 * For sinks that cannot be cut back, such as topics: what they are given shows only once it is committed, and that
 * happens with each checkpoint. A run has one for all such sinks. It prepares, writes the checkpoint, and commits;
 * if it is killed in between, the next run falls back on the checkpoint that was committed.
 */
export interface Transaction {
  /** The number of the last commit of an earlier run, as far as it is known. No such run can commit any more. */
  readonly committed: number | undefined;
  /** Whether the sinks have been given anything since the last commit. */
  readonly isOpen: boolean;
  sinkFor(address: KafkaAddress): Promise<ByteSink>;
  /** Once the sinks are synced. The next commit must record this number along with what they were given. */
  prepare(commit: number): Promise<void>;
  /** What the sinks are given afterwards belongs to the next commit. */
  commit(): Promise<void>;
  /** Gives up what has not been committed. */
  close(): Promise<void>;
}

export interface SinkOptions {
  retry: number;
  warn(message: string): void;
  /** A regular file is cut back to this many bytes and appended to. */
  keep?: number;
  /** A line that comes before any result, and so is no reason to empty a file yet. */
  opening?: string;
  /** These four are for topics. */
  transaction?: Transaction;
  kafkaConfig?: string;
  follow?: boolean;
  signal?: AbortSignal;
}
