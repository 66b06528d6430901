// The bytes of an open file, pipe or socket. parts.ts has the inputs that are made of them.

import type { FileVersion } from "./files/file_version.ts";
import type { FileLocation } from "./files/identity.ts";

/** Non-empty chunks that the reader may keep. */
export type Chunks = AsyncGenerator<Uint8Array, void, undefined>;

/** Bytes in the order written. At most one `read` is under way at a time. */
export interface ByteSource {
  /**
   * Gives what is there, never waiting for more: a non-empty chunk that the caller may keep, or `null` at
   * the end. Rejects with a `RunError` that names the input.
   */
  read(): Promise<Uint8Array | null>;
  /** Takes the last piece of a chunk, of which nothing is needed any more. */
  release?(chunk: Uint8Array): void;
  close(): void;
}

/** A regular file as it was when opened: what is appended later is not read. It can be read many times. */
export interface StoredInput {
  kind: "stored";
  size: number;
  /** Absent for one without a path of its own. */
  location?: FileLocation;
  /** Fills `into` with the file's own bytes from `offset`, as far as they go, and gives the count. */
  readAt(into: Uint8Array, offset: number): number;
  /** Where the text starts (past a byte-order mark) if the file is uncompressed UTF-8. */
  plainTextStart: number | undefined;
  /** The whole text as UTF-8, without a byte-order mark. */
  text(): ByteSource;
  /** Throws if the file has been changed since it was opened, other than by appending. */
  verify(): void;
  close(): void;
}

/** Where `--follow` stands in its file. It is plain JSON, because checkpoints keep it. */
export type FollowPlace = Record<string, unknown>;

/** A pipe, socket or followed file: UTF-8 without a byte-order mark, to be read once. */
export interface LiveInput extends ByteSource {
  kind: "live";
  /** For a followed file, the place just past the chunk that `read` gave last. */
  place?(): FollowPlace;
  /** For a followed part: whether it is uncompressed UTF-8, which can be taken up at any place without delay. */
  isPlain?(): boolean;
}

export interface OpenOptions {
  retry: number;
  reconnect: boolean;
  follow: boolean;
  maxRecord: number;
  /** At 1, gzip is inflated by the thread that reads it. */
  threads?: number;
  /** Where a followed file is taken up again. */
  resumeAt?: FollowPlace;
  /** For a file that is opened more than once, and must be the same each time. */
  version?: FileVersion;
  warn(message: string): void;
  inform(message: string): void;
  /** Told how many connections a socket has, whenever that changes. */
  connections?(count: number): void;
  /** Told of each client that a listener turns away. */
  refused?(): void;
}
