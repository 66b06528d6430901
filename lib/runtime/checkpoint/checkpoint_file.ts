// One checkpoint as a file, in a format that every later version must read: the line `weir checkpoint VERSION`, and
// then these frames (frames.ts). Binary numbers are little-endian.
//
// 1. `Saved`, in V8's serialization format.
// 2. Any number of pages: a name, a newline, and either entries (lib/state/segments/pages.ts) or what a `PagedState`
//    has written, such as groups. A reader makes an entry's links and hash anew, and ignores its columns.
// 3. An empty frame, which shows that the file is whole.
//
// The folder keeps the latest two, the journals (journal.ts) that either needs, and the note of commits.ts.
// tests/checkpoint/fixtures holds checkpoints of each version, and write_fixtures.ts there writes those of a new one.

import { deserialize, serialize } from "node:v8";
import { decode, encode, NEWLINE } from "../../bytes.ts";
import { readFully, writeFully } from "../../io/files/file_bytes.ts";
import type { Outcome } from "../report.ts";
import type { SinkLengths } from "../write/outputs.ts";
import type { CommitMark } from "./commits.ts";
import type { Folder } from "./folder.ts";
import { readFrames, writeFrame } from "./frames.ts";
import type { SavedPage, Snapshot } from "./snapshot.ts";
import { upgradeSnapshot } from "./version_2.ts";

export const FORMAT_VERSION = 3;
export const CHECKPOINT_PREFIX = "checkpoint-";

const FIRST_LINE = /^weir checkpoint (\d+)\n/;
const LONGEST_FIRST_LINE = 32;

export interface Saved {
  /** The job without its settings. */
  job: Record<string, unknown>;
  /** For each input, a fingerprint of its regular files, or `null` if it has none. */
  inputs: (string | null)[];
  /** What each input's source has saved. */
  sources?: unknown[];
  /** By its name, where in each journal the run stands. */
  journals: Record<string, number>;
  /** For a run that writes topics. */
  commit?: CommitMark;
  /** Absent in the first checkpoint, which is written before anything is read. */
  progress?: { sinks: SinkLengths; snapshot: Snapshot };
  /** Present once the run has finished. */
  outcome?: Outcome;
}

/** The file appears whole and durable, or not at all. */
export function writeCheckpoint(
  folder: Folder,
  number: number,
  saved: Saved,
  pages: Iterable<SavedPage>,
): void {
  const draft = folder.pathOf("weir-draft");
  {
    using file = folder.create(draft);
    writeFully(file, encode(`weir checkpoint ${FORMAT_VERSION}\n`));
    writeFrame(file, serialize(saved));
    for (const { collection, bytes } of pages) writeFrame(file, encode(`${collection}\n`), bytes);
    writeFrame(file);
    file.syncDataSync();
  }
  Deno.renameSync(draft, folder.pathOf(CHECKPOINT_PREFIX, number));
  folder.sync();
}

export interface Checkpoint {
  version: number;
  saved: Saved;
  pages(): Iterable<SavedPage>;
}

/** Checks the whole file first. Gives `undefined` if it is damaged. */
export function readCheckpoint(folder: Folder, number: number): Checkpoint | undefined {
  const path = folder.pathOf(CHECKPOINT_PREFIX, number);
  using file = Deno.openSync(path);
  const firstLine = FIRST_LINE.exec(decode(readFully(file, 0, LONGEST_FIRST_LINE)));
  if (firstLine === null || Number(firstLine[1]) < 1) return undefined;
  if (Number(firstLine[1]) > FORMAT_VERSION) {
    throw folder.refusal(
      `it has format version ${firstLine[1]}, newer than the ${FORMAT_VERSION} that this weir reads`,
      "upgrade weir, or name another folder",
    );
  }
  const frames = () => readFrames(path, firstLine[0].length);
  if (!frames().some((bytes) => bytes.length === 0)) return undefined;
  const version = Number(firstLine[1]);
  const saved = deserialize(frames().find(() => true)!);
  if (version < 3) {
    const intakes: { place: { offset: number } }[] = saved.progress?.snapshot.intakes ?? [];
    saved.journals = {
      ...intakes.map(({ place }, index) => saved.inputs[index] === null ? place.offset : 0),
    };
    if (saved.progress) {
      saved.progress.snapshot = upgradeSnapshot(saved.progress.snapshot, saved.job.operation);
    }
  }
  return {
    version,
    saved,
    pages: () =>
      frames().drop(1).filter((bytes) => bytes.length > 0).map((bytes) => {
        const nameEnd = bytes.indexOf(NEWLINE);
        return { collection: decode(bytes, 0, nameEnd), bytes: bytes.subarray(nameEnd + 1) };
      }),
  };
}
