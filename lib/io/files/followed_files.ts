// Folders and patterns under `--follow`. They are listed again and again, and each file is either a part that is
// known, a copy that rotation has made of one, or a new part.

import { RunError } from "../../errors.ts";
import type { InputSpec } from "../../job.ts";
import { MAX_PARTS } from "../../limits.ts";
import { pause } from "../../pause.ts";
import { attempt, failure } from "../failure.ts";
import type { Source } from "../parts.ts";
import { FollowedFile, type SavedFile, type Whereabouts, whereaboutsOf } from "./followed_file.ts";
import { splitPath } from "./identity.ts";
import { type ListedFile, listerOf, listFolder, type Listing } from "./listing.ts";
import { checksumOf, HEAD_LENGTH, incarnationOf, LogFile } from "./log_file.ts";
import { type FileInput, type FilesOptions, specOfFile, subfolderWarning } from "./stored_files.ts";

/** In ms. Looks are spaced out further where they would take over a tenth of the time. */
const SHORTEST_POLL = 100;
/** Rotation removes or empties a file as soon as it has copied it. A copy that stays longer is a file of its own. */
const COPY_SETTLES_MS = 3000;
const COMPRESSED = /\.(gz|zst)$/;

type Options = FilesOptions & { wake(): void };

export async function followedFiles(
  inputs: readonly FileInput[],
  spec: InputSpec,
  options: Options,
  saved: unknown,
): Promise<Source> {
  const listers = await Promise.all(inputs.map(({ path }) => listerOf(path)));
  const source = new FollowedFiles(inputs, listers, spec, options, saved as SavedFile[] | undefined);
  for (const [index, input] of inputs.entries()) {
    const { files, subfolder } = listers[index]!();
    if (subfolder !== undefined) options.warn(subfolderWarning(input, subfolder));
    else if (files.length === 0) options.warn(`${input.name}: no such file yet; waiting for one`);
  }
  await source.look(saved === undefined);
  source.keepLooking();
  return source;
}

class FollowedFiles implements Source {
  readonly parts: FollowedFile[] = [];
  readonly mostParts = MAX_PARTS;
  readonly grows = true;
  failure: unknown = undefined;
  private readonly closing = new AbortController();
  /** By incarnation, the files that may be copies: their size, and since when they have had it. */
  private suspects = new Map<string, { size: number; since: number }>();

  constructor(
    private readonly inputs: readonly FileInput[],
    private readonly listers: readonly (() => Listing)[],
    private readonly spec: InputSpec,
    private readonly options: Options,
    saved: SavedFile[] = [],
  ) {
    for (const file of saved) this.add(file);
  }

  save(): SavedFile[] {
    return this.parts.map((part) => part.save());
  }

  close(): void {
    this.closing.abort();
  }

  async keepLooking(): Promise<void> {
    const { signal } = this.closing;
    try {
      for (let took = 0; (await pause(Math.max(SHORTEST_POLL, 9 * took), signal), !signal.aborted);) {
        const start = performance.now();
        await this.look(false);
        took = Math.min(performance.now() - start, 10 * SHORTEST_POLL);
      }
    } catch (thrown) {
      this.failure = failure(this.spec.name, "read", thrown);
      this.options.wake();
    }
  }

  /** At the first look, every file is a part, as it would be without `--follow`. */
  async look(isFirst: boolean): Promise<void> {
    const listed = byIncarnation(this.listers.flatMap((list) => list().files));
    const taken = new Set<string>();
    const lost: FollowedFile[] = [];
    for (const part of this.parts.filter(({ at }) => !at.isGone)) {
      if (await this.trace(part, listed)) taken.add(part.at.incarnation);
      else lost.push(part);
    }
    for (const part of lost) {
      const copy = await this.findCopy(part, listed, taken);
      if (copy !== undefined) taken.add(copy.incarnation);
      part.moveTo(copy ?? { ...part.at, isGone: true });
    }
    const earlier = this.parts.filter(({ at, progress }) => !at.isGone && progress.offset > 0);
    const suspects = this.suspects;
    this.suspects = new Map();
    for (const [incarnation, file] of listed) {
      const { size } = file.info;
      if (taken.has(incarnation) || size === 0 || this.options.isOutput(file)) continue;
      const before = suspects.get(incarnation);
      const since = before?.size === size ? before.since : performance.now();
      if (!isFirst && performance.now() - since < COPY_SETTLES_MS && await mayBeCopy(file, earlier)) {
        this.suspects.set(incarnation, { size, since });
      } else this.add({ firstPath: file.path, at: whereaboutsOf(file) });
    }
  }

  private add(file: SavedFile): void {
    const { inputs, spec, options } = this;
    const input = inputs.find(({ path }) => path === file.firstPath) ?? inputs[0]!;
    this.parts.push(new FollowedFile(specOfFile(spec, input, file.firstPath), file, options.warn));
    options.wake();
  }

  /** Says whether the part's file is still there, under any name in its folder, and holds what has been read. */
  private async trace(part: FollowedFile, listed: Map<string, ListedFile>): Promise<boolean> {
    const { path, incarnation, size, modified, isCompressedCopy } = part.at;
    const info = listed.has(incarnation) ? undefined : attempt(() => Deno.statSync(path));
    const file = info && incarnationOf(info) === incarnation
      ? { path, info }
      : listed.get(incarnation) ?? byIncarnation(besideOf(path)).get(incarnation);
    if (file === undefined) return false;
    const at = { ...whereaboutsOf(file), isCompressedCopy };
    const isUnchanged = at.size === size && at.modified === modified;
    if (!isUnchanged) {
      using opened = LogFile.open(at.path, isCompressedCopy);
      // It has been renamed since the listing, and the next will show how.
      if (opened?.incarnation !== incarnation) return true;
      if (!await part.progress.isIn(opened)) return false;
    }
    if (!isUnchanged || at.path !== path) part.moveTo(at);
    return true;
  }

  /** Among the files that are listed, and those beside it whose names start like its own. */
  private async findCopy(
    { at, progress }: FollowedFile,
    listed: Map<string, ListedFile>,
    taken: Set<string>,
  ): Promise<Whereabouts | undefined> {
    if (progress.offset === 0) return undefined;
    const stem = splitPath(at.path)[1].replace(/(?<=.)[.-].*/, "");
    const beside = besideOf(at.path).filter(({ path }) => splitPath(path)[1].startsWith(stem));
    for (const [incarnation, file] of new Map([...listed, ...byIncarnation(beside)])) {
      if (taken.has(incarnation) || this.options.isOutput(file)) continue;
      for (const isCompressedCopy of COMPRESSED.test(file.path) ? [false, true] : [false]) {
        using copy = LogFile.open(file.path, isCompressedCopy);
        if (copy && await unlessDamaged(progress.isIn(copy))) {
          return { ...whereaboutsOf(file), isCompressedCopy };
        }
      }
    }
    return undefined;
  }
}

/** Whether the file may be a copy, whole or in the making, of one of these. */
async function mayBeCopy({ path }: ListedFile, parts: FollowedFile[]): Promise<boolean> {
  if (parts.length === 0) return false;
  using file = LogFile.open(path, COMPRESSED.test(path));
  const start = file && (await unlessDamaged(file.head()))?.start;
  if (start === undefined) return true;
  const head = (await file!.bytesAt(start)).slice(0, HEAD_LENGTH);
  for (const part of parts) {
    const { length, checksum } = part.progress.head;
    if (checksumOf(head.subarray(0, length)) !== checksum) continue;
    if (file!.isGzipped) return true;
    using original = part.openFile();
    const hasJustGone = original === undefined || !await part.progress.isIn(original);
    if (hasJustGone || await original.holds(await file!.tail())) return true;
  }
  return false;
}

/** A compressed file that is still being written looks damaged. */
async function unlessDamaged<T>(reading: Promise<T>): Promise<T | undefined> {
  try {
    return await reading;
  } catch (thrown) {
    if (thrown instanceof RunError) return undefined;
    throw thrown;
  }
}

function besideOf(path: string): ListedFile[] {
  return listFolder(splitPath(path)[0]).files;
}

function byIncarnation(files: ListedFile[]): Map<string, ListedFile> {
  return new Map(files.map((file) => [incarnationOf(file.info), file]));
}
