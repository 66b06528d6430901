// `--follow`: a file read as it grows, across truncation and rotation, like `tail -F`. Each file that bears the
// name in turn, and each refilling of one, is a generation, and is decoded on its own. A generation that is
// copied, as by copytruncate or gzip, is read on in the copy.

import { NEWLINE } from "../../bytes.ts";
import { pause } from "../../pause.ts";
import { failure, statIfThere } from "../failure.ts";
import { LogFile, modifiedOf } from "./log_file.ts";
import { ReadProgress, type SavedProgress } from "./read_progress.ts";
import { folderTime } from "./rotated_files.ts";
import { type History, Rotations, TELLING_LENGTH } from "./rotations.ts";
import type { Chunks, LiveInput, OpenOptions } from "../source.ts";
import { decode, plainTextStart, sourceOf, type TextSpec } from "../text.ts";

const LONGEST_POLL = 100;
/** In ms. If the name has gone unwatched for longer, a whole file may have come and gone. */
const LAPSE = 1000;

type Place = SavedProgress & {
  /** The file's inode, or `null` before there is one. */
  file: string | null;
  /** Bytes of text given, if the file has to be decoded from its start. `null` if it is plain. */
  decoded: number | null;
  /** The last byte of text given. */
  lastByte: number;
  /** Absent in checkpoints of version 1. */
  history?: History;
};

export async function followedInput(path: string, spec: TextSpec, options: OpenOptions): Promise<LiveInput> {
  const follower = new Follower(path, spec, options);
  if (options.resumeAt === undefined) await follower.begin();
  return { kind: "live", ...sourceOf(follower.text(), () => follower.close()), place: () => follower.place };
}

class Follower {
  place: Place;
  readonly #closing = new AbortController();
  readonly #rotations: Rotations;
  #file: LogFile | undefined;
  #progress = new ReadProgress();
  /** When the name was last known to hold nothing but the file being read. */
  #watchedAt = -Infinity;
  /** What the last look for unread files went by. Until it changes, another would find the same. */
  #lastLook: string | undefined;

  constructor(readonly path: string, readonly spec: TextSpec, readonly options: OpenOptions) {
    this.#rotations = new Rotations(path, (message) => this.#warn(message), this.#closing.signal);
    this.place = options.resumeAt as Place | undefined ?? this.#placeAfter(NEWLINE, 0);
  }

  /** What has been rotated away by now is no part of the input. */
  async begin(): Promise<void> {
    this.#use(LogFile.open(this.path));
    if (!this.#file) this.#warn("no such file yet; waiting for it");
    await this.#rotations.passUpTo(Infinity, this.#file);
    this.#watchedAt = performance.now();
    this.place = this.#placeAfter(NEWLINE, 0);
  }

  close(): void {
    this.#closing.abort();
    this.#file?.[Symbol.dispose]();
  }

  async *text(): Chunks {
    try {
      if (this.options.resumeAt !== undefined) await this.#resume();
      for (;;) {
        if (this.#file) yield* this.#generationText();
        await this.#openNext();
        const isUnfinished = this.place.lastByte !== NEWLINE;
        this.place = this.#placeAfter(NEWLINE, 0);
        // The last line of one generation must not run into the first of the next.
        if (isUnfinished) yield Uint8Array.of(NEWLINE);
      }
    } catch (thrown) {
      throw failure(this.spec.name, "read", thrown);
    }
  }

  async #resume(): Promise<void> {
    const { place } = this;
    const rotations = this.#rotations;
    this.#progress = new ReadProgress(place);
    if (place.history) rotations.history = place.history;
    if (place.file !== null) this.#use(await this.#findAgain(place.file));
    if (!place.history) {
      await rotations.passUpTo(this.#file ? modifiedOf(this.#file.stat()) : Infinity, this.#file);
    }
    if (this.#file) {
      if (place.decoded !== null) this.#progress = new ReadProgress();
    } else if (place.offset > 0 || (place.file !== null && !await this.#hasUnread())) {
      this.#warn(
        "the file was truncated or replaced since the checkpoint, so lines may be missing; " +
          "going on with what has been written since",
      );
    }
  }

  /** By its inode if possible, because a short content may be that of other files too. */
  async #findAgain(inode: string): Promise<LogFile | undefined> {
    const { isIn, offset } = this.#progress;
    // A remount may change the device's number, which comes first.
    const isSame = (file: LogFile): boolean => file.inode.replace(/^\d+/, "") === inode.replace(/^\d+/, "");
    const file = await this.#openIf(async (file) => isSame(file) && await isIn(file)) ??
      await this.#rotations.findByInode(inode, isIn);
    return file ?? (offset === 0 ? undefined : await this.#findCopy() ?? await this.#openIf(isIn));
  }

  /** Waits for the next generation. */
  async #openNext(): Promise<void> {
    const { head, tail, offset } = this.#progress;
    const incarnation = this.#file?.statAt(this.path) ? undefined : this.#file?.incarnation;
    if (offset > 0 || incarnation) this.#rotations.pass({ incarnation, head, tail });
    this.#progress = new ReadProgress();
    this.#lastLook = undefined;
    for (let polls = 0;; await this.#wait(polls++)) {
      // It is opened first, so that a rotation just now cannot come between the two.
      this.#use(LogFile.open(this.path));
      const unread = await this.#rotations.takeUnread();
      if (unread) this.#use(unread);
      if (this.#file) return;
    }
  }

  /** The text of the generation from `place` on. */
  async *#generationText(): Chunks {
    let isPlain = this.place.decoded === null;
    const given = this.place.decoded ?? 0;
    const text = isPlain
      ? this.#bytes()
      : decode(this.#bytes(), this.spec, (content) => isPlain = plainTextStart(content) !== undefined);
    let decoded = 0;
    for await (const chunk of text) {
      const fresh = chunk.subarray(Math.max(0, given - decoded));
      decoded += chunk.length;
      if (fresh.length === 0) continue;
      this.place = this.#placeAfter(fresh.at(-1)!, isPlain ? null : decoded);
      yield fresh;
    }
  }

  /** Ends when the generation is over and drained. */
  async *#bytes(): Chunks {
    for (let polls = 0, isOver = false;;) {
      const progress = this.#progress;
      const named = this.#file!.statAt(this.path);
      const chunk = await progress.peek(this.#file!);
      // While it looked empty, it may have been filled, copied and truncated.
      if (
        named && progress.offset + this.place.offset === 0 &&
        await this.#hasNewUnread(`${modifiedOf(named)} ${named.size}`)
      ) {
        return;
      }
      if (named && chunk) {
        this.#rotations.moveOnTo(modifiedOf(named));
        this.#watchedAt = performance.now();
      }
      if (chunk === undefined) {
        if (!await this.#survivesTruncation()) return;
        isOver = false;
      } else if (chunk.length > 0) {
        const text = progress.advance(chunk);
        polls = 0;
        if (text.length > 0) yield text;
      } else if (isOver) {
        if (!await this.#survivesReplacement()) return;
        isOver = false;
      } else {
        isOver = !named && await this.#hasSuccessor();
        if (!isOver) await this.#wait(polls++);
      }
    }
  }

  /** Goes on in a copy, if there is one. */
  async #survivesTruncation(): Promise<boolean> {
    const copy = await this.#findCopy();
    if (copy) this.#use(copy);
    else this.#warn("truncated, so its last lines may be missing; reading it from its start");
    return copy !== undefined;
  }

  /** Goes on in the new file if that is the old one again, as after a remount or from rsync. */
  async #survivesReplacement(): Promise<boolean> {
    const { isIn, offset } = this.#progress;
    let fate = await this.#rotations.trace(this.#file!);
    using compressed = fate === "gone" && offset > 0 ? await this.#findCopy() : undefined;
    if (compressed) fate = await this.#rotations.trace(compressed);
    else if (fate === "gone" && offset > 0) {
      const isTelling = (file: LogFile): boolean => offset >= TELLING_LENGTH || file.stat().size > offset;
      const same = await this.#openIf(async (file) => isTelling(file) && await isIn(file));
      if (same) {
        this.#use(same);
        return true;
      }
    }
    if (performance.now() - this.#watchedAt > LAPSE && fate !== "in place") {
      this.#warn(
        "it was rotated while weir was not watching, and a file in between may be gone, so lines may be missing",
      );
    } else this.options.inform(`${this.spec.name}: rotated; following the new file`);
    return false;
  }

  /** A writer goes on with the old file until it is told, so an empty new file does not count yet. */
  async #hasSuccessor(): Promise<boolean> {
    const info = statIfThere(this.path);
    if (info?.isFile && info.size > 0) return true;
    if (await this.#hasNewUnread(`${folderTime(this.path)}`)) return true;
    // A lapse since the last look is not made good by this one.
    if (performance.now() - this.#watchedAt <= LAPSE) this.#watchedAt = performance.now();
    return false;
  }

  async #hasNewUnread(look: string): Promise<boolean> {
    if (look === this.#lastLook) return false;
    this.#lastLook = look;
    return await this.#hasUnread();
  }

  async #hasUnread(): Promise<boolean> {
    const { isIn, offset } = this.#progress;
    const isOurs = async (file: LogFile): Promise<boolean> =>
      this.#file?.statAt(file.path) !== undefined || (offset > 0 && file.isGzipped && await isIn(file));
    using unread = await this.#rotations.findUnread(async (file) => !await isOurs(file));
    return unread !== undefined;
  }

  #findCopy(): Promise<LogFile | undefined> {
    return this.#rotations.findUnread(this.#progress.isIn);
  }

  /** The file that bears the name, if it passes the test. */
  async #openIf(test: (file: LogFile) => Promise<boolean>): Promise<LogFile | undefined> {
    const file = LogFile.open(this.path);
    if (file && await test(file)) return file;
    file?.[Symbol.dispose]();
    return undefined;
  }

  #use(file: LogFile | undefined): void {
    this.#file?.[Symbol.dispose]();
    this.#file = file;
    if (this.#closing.signal.aborted) this.close();
    this.#closing.signal.throwIfAborted();
  }

  #placeAfter(lastByte: number, decoded: number | null): Place {
    const { history } = this.#rotations;
    return { file: this.#file?.inode ?? null, ...this.#progress.save(), decoded, lastByte, history };
  }

  /** A busy file is looked at again soon, and a quiet one less often. */
  async #wait(polls: number): Promise<void> {
    await pause(Math.min(2 ** polls, LONGEST_POLL), this.#closing.signal);
    this.#closing.signal.throwIfAborted();
  }

  #warn(message: string): void {
    this.options.warn(`${this.spec.name}: ${message}`);
  }
}
