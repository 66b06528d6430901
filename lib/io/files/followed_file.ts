// One file of a followed folder or pattern. It stays the same part when it is renamed, copied or compressed.

import { NO_BYTES } from "../../bytes.ts";
import type { InputSpec } from "../../job.ts";
import { failure } from "../failure.ts";
import type { FollowedPart } from "../parts.ts";
import type { Chunks, LiveInput } from "../source.ts";
import { decode, plainTextStart, sourceOf } from "../text.ts";
import { incarnationOf, LogFile, modifiedOf } from "./log_file.ts";
import type { ListedFile } from "./listing.ts";
import { ReadProgress, type SavedProgress } from "./read_progress.ts";

/** Plain data, which a checkpoint keeps. */
export interface Whereabouts {
  path: string;
  incarnation: string;
  /** As last seen. */
  size: number;
  modified: number;
  /** Whether this is a compressed copy of the file that was first read. */
  isCompressedCopy?: boolean;
  isGone?: true;
}

export interface SavedFile {
  /** Its path when it was first seen, which names it. */
  firstPath: string;
  at: Whereabouts;
  progress?: SavedProgress;
  /** The length of its byte-order mark, or `null` if it has to be decoded from its start. */
  markLength?: number | null;
}

export function whereaboutsOf({ path, info }: ListedFile): Whereabouts {
  return { path, incarnation: incarnationOf(info), size: info.size, modified: modifiedOf(info) };
}

export class FollowedFile implements FollowedPart {
  readonly kind = "followed";
  isCaughtUp = false;
  writtenAt: number;
  /** As far as any opening has read. */
  readonly progress: ReadProgress;
  private changed = Promise.withResolvers<void>();

  constructor(
    readonly spec: InputSpec,
    private readonly state: SavedFile,
    private readonly warn: (message: string) => void,
  ) {
    this.progress = new ReadProgress(state.progress);
    this.writtenAt = Math.min(state.at.modified, Date.now());
  }

  get at(): Whereabouts {
    return this.state.at;
  }

  /** After a look has shown that it has grown, moved or gone. */
  moveTo(at: Whereabouts): void {
    if (at.size > this.at.size && !at.isCompressedCopy) this.writtenAt = Date.now();
    this.state.at = at;
    this.isCaughtUp = false;
    this.changed.resolve();
    this.changed = Promise.withResolvers();
  }

  save(): SavedFile {
    return { ...this.state, progress: this.progress.save() };
  }

  /** `undefined` if another file bears its path by now. */
  openFile(): LogFile | undefined {
    const file = LogFile.open(this.at.path, this.at.isCompressedCopy);
    if (file?.incarnation === this.at.incarnation) return file;
    file?.[Symbol.dispose]();
    return undefined;
  }

  open(offset: number): Promise<LiveInput> {
    const { state } = this;
    const opening = { file: undefined, isClosed: false } as Opening;
    const text = typeof state.markLength === "number" && offset > 0
      ? this.bytes(state.markLength + offset, opening)
      : skip(
        decode(
          this.bytes(0, opening),
          this.spec,
          (content) => state.markLength = plainTextStart(content) ?? null,
        ),
        offset,
      );
    this.isCaughtUp = false;
    const close = (): void => {
      opening.isClosed = true;
      opening.file?.[Symbol.dispose]();
      this.changed.resolve();
      this.changed = Promise.withResolvers();
    };
    return Promise.resolve({
      kind: "live",
      ...sourceOf(text, close),
      isPlain: () => state.markLength !== null,
    });
  }

  /** `from` counts from the end of any hole at the file's start. */
  private async *bytes(from: number, opening: Opening): Chunks {
    const { progress } = this;
    let offset = progress.head.start + from;
    try {
      while (!opening.isClosed) {
        const { at, changed } = this;
        if (!at.isGone && opening.file?.incarnation !== at.incarnation) {
          opening.file?.[Symbol.dispose]();
          opening.file = this.openFile();
        }
        const chunk = opening.file && await this.readAt(opening.file, offset);
        if (opening.isClosed) return;
        if (chunk !== undefined && chunk.length > 0) {
          const text = offset === progress.offset ? progress.advance(chunk) : chunk;
          offset += chunk.length;
          if (text.length > 0) yield text;
        } else if (at.isGone) {
          if (offset >= Math.max(progress.offset, at.isCompressedCopy ? 0 : at.size)) return;
          return this.warn(
            `${this.spec.name}: it was removed or truncated before all of it was read, so lines are missing`,
          );
        } else if (changed === this.changed) {
          this.isCaughtUp = chunk !== undefined;
          await changed.promise;
        }
      }
    } catch (thrown) {
      throw failure(this.spec.name, "read", thrown);
    }
  }

  /** `undefined` if the file no longer holds what has been read of it. */
  private async readAt(file: LogFile, offset: number): Promise<Uint8Array | undefined> {
    const { progress } = this;
    if (offset >= progress.offset) return await progress.peek(file);
    const again = (await file.bytesAt(offset)).slice(0, progress.offset - offset);
    // A compressed copy was checked when it was found, and a look at its end would inflate all of it.
    const isIntact = again.length > 0 && (file.isGzipped || await progress.isIn(file));
    return isIntact ? again : undefined;
  }
}

interface Opening {
  file: LogFile | undefined;
  isClosed: boolean;
}

async function* skip(text: Chunks, length: number): Chunks {
  for await (const chunk of text) {
    const rest = length >= chunk.length ? NO_BYTES : chunk.subarray(length);
    length -= chunk.length - rest.length;
    if (rest.length > 0) yield rest;
  }
}
