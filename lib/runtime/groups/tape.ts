// Items that are written to a spill file and read back in the same order. An item is a few numbers, and some bytes of
// the arena. Many tapes share one file, in which each has its own pages.

import type { Arena } from "../../record/arena.ts";
import { OVERRUN_BYTES } from "../../record/layout.ts";
import { bytes, doubles, wasm } from "../../record/memory.ts";
import type { SpillFile } from "../../state/segments/spill_folder.ts";

/** Every tape that is being written or read has a page in memory. Only one with a single large item is larger. */
const PAGE_BYTES = 32 * 1024 - OVERRUN_BYTES;
const NUMBER_BYTES = 8;

export interface Page {
  file: SpillFile;
  offset: number;
  length: number;
}

export function writePage(file: SpillFile, page: Uint8Array): Page {
  const offset = file.bytes;
  file.write(page);
  return { file, offset, length: page.length };
}

export function readPage({ file, offset, length }: Page): Uint8Array {
  const page = new Uint8Array(length);
  file.read(page, offset);
  return page;
}

/** An item's numbers are followed by its length, and its bytes are padded so that the next numbers are aligned. */
const sizeOf = (numbers: number, length: number): number => NUMBER_BYTES * (numbers + 1) + (length + 7 & -8);

export class Tape {
  private readonly pages: Page[] = [];
  private address = 0;
  private length = 0;

  constructor(private readonly arena: Arena, private readonly file: SpillFile) {}

  append(numbers: readonly number[], start: number, length: number): void {
    const size = sizeOf(numbers.length, length);
    if (this.length + size > PAGE_BYTES) this.flush();
    this.address ||= this.arena.reserve(Math.max(size, PAGE_BYTES) + OVERRUN_BYTES);
    let cell = this.address + this.length >> 3;
    for (let index = 0; index < numbers.length; index++) doubles[cell++] = numbers[index]!;
    doubles[cell++] = length;
    wasm.copy(cell << 3, start, length);
    this.length += size;
  }

  /** Writes what it has in memory, and gives that memory back. */
  flush(): void {
    if (this.length === 0) return;
    this.pages.push(writePage(this.file, bytes.subarray(this.address, this.address + this.length)));
    this.arena.unreserve(this.address);
    this.address = this.length = 0;
  }

  /** For a tape that gets no more items, each of which has so many numbers. */
  reader(numberCount: number): TapeReader {
    this.flush();
    return new TapeReader(this.arena, this.pages.values(), numberCount);
  }
}

export class TapeReader {
  // The item that `next` has found. Its bytes are good until the next call.
  readonly numbers: Float64Array;
  start = 0;
  length = 0;
  private address = 0;
  private at = 0;
  private end = 0;

  constructor(private readonly arena: Arena, private readonly pages: Iterator<Page>, numberCount: number) {
    this.numbers = new Float64Array(numberCount);
  }

  /** Says whether there was another item. */
  next(): boolean {
    if (this.at === this.end && !this.loadPage()) return false;
    const { numbers } = this;
    let cell = this.at >> 3;
    for (let index = 0; index < numbers.length; index++) numbers[index] = doubles[cell++]!;
    this.length = doubles[cell++]! | 0;
    this.start = cell << 3;
    this.at += sizeOf(numbers.length, this.length);
    return true;
  }

  private loadPage(): boolean {
    if (this.address !== 0) this.arena.unreserve(this.address);
    const { done, value: page } = this.pages.next();
    this.at = this.end = this.address = done ? 0 : this.arena.reserve(page.length + OVERRUN_BYTES);
    if (done) return false;
    page.file.read(bytes.subarray(this.address, this.end += page.length), page.offset);
    return true;
  }
}
