// The sorters' runs on disk. All lie in one file of equal blocks, and a block that has been read is used again, so a
// sort whose results are sorted once more needs no further disk, nor pages in the system's cache.

import { SpillFile, type SpillFolder } from "./spill_folder.ts";

/** A usual page fills one. */
const BLOCK_BYTES = 64 * 1024;

interface StoredPage {
  length: number;
  /** Their offsets. */
  blocks: number[];
}

export class RunFile {
  private file: SpillFile;
  private freeBlocks: number[] = [];
  private end = 0;

  constructor(private readonly folder: SpillFolder) {
    this.file = new SpillFile(folder);
  }

  newRun(): StoredRun {
    return new StoredRun(this);
  }

  write(page: Uint8Array): StoredPage {
    const blocks = [];
    for (let at = 0; at < page.length; at += BLOCK_BYTES) {
      const block = this.freeBlocks.pop() ?? (this.end += BLOCK_BYTES) - BLOCK_BYTES;
      this.file.write(page.subarray(at, at + BLOCK_BYTES), block);
      blocks.push(block);
    }
    return { length: page.length, blocks };
  }

  read({ blocks }: StoredPage, into: Uint8Array): Uint8Array {
    for (const [index, block] of blocks.entries()) {
      this.file.read(into.subarray(index * BLOCK_BYTES, (index + 1) * BLOCK_BYTES), block);
    }
    return into;
  }

  /** With its last page, the file's space is given back. */
  free({ blocks }: StoredPage): void {
    for (const block of blocks) this.freeBlocks.push(block);
    if (this.freeBlocks.length * BLOCK_BYTES < this.end) return;
    this.file.close();
    this.file = new SpillFile(this.folder);
    this.freeBlocks = [];
    this.end = 0;
  }
}

/** Pages that are read back once, in the order in which they were written. */
export class StoredRun {
  private readonly pages: StoredPage[] = [];
  private next = 0;

  constructor(private readonly file: RunFile) {}

  append(page: Uint8Array): void {
    this.pages.push(this.file.write(page));
  }

  /** The page is read into what `roomFor` gives. */
  takeNext(roomFor: (length: number) => Uint8Array): Uint8Array | undefined {
    const stored = this.pages[this.next++];
    if (stored === undefined) return undefined;
    const page = this.file.read(stored, roomFor(stored.length));
    this.file.free(stored);
    return page;
  }

  /** The pages that have not been taken. */
  *peekAll(): Iterable<Uint8Array> {
    for (const stored of this.pages.slice(this.next)) {
      yield this.file.read(stored, new Uint8Array(stored.length));
    }
  }
}
