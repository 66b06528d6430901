// An input is a source of parts: the files of a pattern, the partitions of a topic, or just one file or stream.
// Each part is decoded on its own, and has its own position and watermark.

import type { InputSpec } from "../job.ts";
import type { ByteSource, LiveInput, StoredInput } from "./source.ts";

export interface Source {
  /** Parts are only ever added, and a resumed run must find each at the same index. Ties go by this order. */
  readonly parts: readonly Part[];
  /** A power of two, at most 2^20. A part can have 2^53 / `mostParts` records. 1 for an input that is one whole. */
  readonly mostParts: number;
  /** Whether parts may be added. Such an input never ends. */
  readonly grows?: boolean;
  /** Set by work in the background, such as looking for new parts. The run then fails with it. */
  readonly failure?: unknown;
  /** Plain data for each checkpoint, the first of which is taken before anything is read. A resumed run opens with it. */
  save?(): unknown;
  close(): void;
}

export type Part = StoredPart | StreamPart | FollowedPart | MessagePart;

interface Named {
  /** The input's, with the part's own name and, for a file, its own path. */
  readonly spec: InputSpec;
}

/** A regular file. It may be opened any number of times, also at once, and has the same content each time. */
export interface StoredPart extends Named {
  readonly kind: "stored";
  /** For showing progress. */
  readonly size: number | undefined;
  open(): Promise<StoredInput>;
}

/** A pipe, a socket or a followed name, which is opened once. */
export interface StreamPart extends Named {
  readonly kind: "stream";
  /** The name of the journal that lets a resumed run read it again. */
  readonly journal: string;
  /** `offset` is where a resumed run stands in the text. */
  open(offset: number): Promise<LiveInput>;
}

/** A file that grows. It needs no journal, and may be closed and opened again to save descriptors. */
export interface FollowedPart extends Named {
  readonly kind: "followed";
  /** Whether all that it has now has been read. It is kept up to date while the part is closed too. */
  readonly isCaughtUp: boolean;
  /** When it last grew, in epoch milliseconds. */
  readonly writtenAt: number;
  open(offset: number): Promise<LiveInput>;
}

/** A log of numbered messages that can be read from any offset, and so needs no journal. */
export interface MessagePart extends Named {
  readonly kind: "messages";
  /** Where the job's first run started. Offsets stand for line numbers in reports, and count from here. */
  readonly firstOffset: number;
  /** Whether it ends at an offset that is fixed, also for a resumed run. It may then be read twice, for exact watermarks. */
  readonly isBounded: boolean;
  /** Whether the latest answer showed that there are no further messages now. Until then, other parts wait for it. */
  readonly isCaughtUp: boolean;
  /** When messages last came, in epoch milliseconds. */
  readonly writtenAt: number;
  open(offset: number): MessageReader;
}

/** As lists, because an object for each message would outlive the young heap and triple the run's memory. */
export interface Messages {
  offsets: number[];
  /** In epoch milliseconds, for `--time @kafka`. */
  times: number[];
  /** Their values, each with a spare byte after it. A value is one line of UTF-8. One that is empty counts as skipped. */
  values: Uint8Array;
  /** Where each spare byte is. */
  ends: number[];
}

export interface MessageReader {
  /**
   * Gives messages in their order, maybe none, and the offset at which to go on after them, or `null` at the end.
   * At most one call is under way at a time. Rejects with a `RunError` that names the part.
   */
  read(): Promise<{ messages: Messages; next: number } | null>;
  close(): void;
}

/** Whether a part may keep its reader waiting for ever. */
export function isLive(part: Part): boolean {
  return part.kind === "messages" ? !part.isBounded : part.kind !== "stored";
}

export function mayWait({ grows, parts }: Source): boolean {
  return grows === true || parts.some(isLive);
}

/** The source whose one part is this file, which stays open until the source is closed. */
export function wholeFile(spec: InputSpec, file: StoredInput): Source {
  const size = file.plainTextStart === undefined ? undefined : file.size;
  const open = () => Promise.resolve({ ...file, close() {} });
  return { parts: [{ kind: "stored", spec, size, open }], mostParts: 1, close: () => file.close() };
}

/** The same for a stream whose first byte has the offset `start`. */
export function wholeStream(spec: InputSpec, stream: ByteSource, journal: string, start: number): Source {
  function open(offset: number): Promise<LiveInput> {
    // Two readers of one journal stand at different places, and it starts at the earlier one.
    let toSkip = offset - start;
    async function readPastOffset(): Promise<Uint8Array | null> {
      for (let chunk; (chunk = await stream.read());) {
        toSkip -= chunk.length;
        if (toSkip < 0) return chunk.subarray(toSkip);
      }
      return null;
    }
    return Promise.resolve({
      kind: "live",
      read: () => toSkip > 0 ? readPastOffset() : stream.read(),
      close() {},
    });
  }
  return { parts: [{ kind: "stream", spec, journal, open }], mostParts: 1, close: () => stream.close() };
}
