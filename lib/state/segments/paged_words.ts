// Arrays of 32-bit integers of any length, which share a cache and keep on disk what does not fit it.

import { SpillFile, type SpillFolder } from "./spill_folder.ts";

const PAGE_WORDS = 1024;
const PAGE_BYTES = 4 * PAGE_WORDS;

/** Frames of memory, each for one page. When all are in use, they are taken over in turn. */
export class PageCache {
  readonly words: Int32Array;
  readonly isDirty: Uint8Array;
  /** For each frame, whose page it has. */
  private readonly users: ({ array: PagedWords; page: number } | undefined)[] = [];
  private readonly freeFrames: number[] = [];
  private nextTakenOver = 0;

  /** Memory is touched only as frames come into use. */
  constructor(readonly folder: SpillFolder, bytes: number) {
    this.isDirty = new Uint8Array(Math.ceil(bytes / PAGE_BYTES));
    this.words = new Int32Array(this.isDirty.length * PAGE_WORDS);
  }

  get bytes(): number {
    return (this.users.length - this.freeFrames.length) * PAGE_BYTES;
  }

  take(array: PagedWords, page: number): number {
    const { users, isDirty } = this;
    let frame = this.freeFrames.pop() ?? users.length;
    if (frame === isDirty.length) {
      frame = this.nextTakenOver = (this.nextTakenOver + 1) % isDirty.length;
      users[frame]!.array.evict(users[frame]!.page);
    }
    users[frame] = { array, page };
    isDirty[frame] = 0;
    return frame;
  }

  free(frame: number): void {
    this.users[frame] = undefined;
    this.freeFrames.push(frame);
  }

  bytesOf(frame: number): Uint8Array {
    return new Uint8Array(this.words.buffer, frame * PAGE_BYTES, PAGE_BYTES);
  }
}

const NO_FRAME = -1;

/** All its words are 0 at first. */
export class PagedWords {
  /** By page. */
  private readonly frames: number[] = [];
  private readonly file: SpillFile;

  constructor(private readonly cache: PageCache) {
    this.file = new SpillFile(cache.folder);
  }

  get(index: number): number {
    return this.cache.words[this.frameOf(index) * PAGE_WORDS + (index & PAGE_WORDS - 1)]!;
  }

  set(index: number, value: number): void {
    const frame = this.frameOf(index);
    this.cache.isDirty[frame] = 1;
    this.cache.words[frame * PAGE_WORDS + (index & PAGE_WORDS - 1)] = value;
  }

  /** For the cache, which wants the page's frame back. */
  evict(page: number): void {
    const frame = this.frames[page]!;
    if (this.cache.isDirty[frame]) this.file.write(this.cache.bytesOf(frame), page * PAGE_BYTES);
    this.frames[page] = NO_FRAME;
  }

  close(): void {
    for (const frame of this.frames.splice(0)) if (frame !== NO_FRAME) this.cache.free(frame);
    this.file.close();
  }

  private frameOf(index: number): number {
    const page = index / PAGE_WORDS | 0;
    return page < this.frames.length && this.frames[page] !== NO_FRAME ? this.frames[page]! : this.load(page);
  }

  private load(page: number): number {
    const { cache, file, frames } = this;
    while (frames.length <= page) frames.push(NO_FRAME);
    const frame = frames[page] = cache.take(this, page);
    if (page * PAGE_BYTES < file.bytes) file.read(cache.bytesOf(frame), page * PAGE_BYTES);
    else cache.bytesOf(frame).fill(0);
    return frame;
  }
}
