// Gives items back in order of position; ties go by input, then by ordinal. Each batch is sorted into a
// run and the runs are merged, which is cheap for nearly sorted input and, with runs on disk, is an
// external sort.

import { type Before, heapOf, heapPop, heapPush, heapSinkTop } from "./heap.ts";
import type { Holder, Item } from "./item.ts";
import { type Page, sortPage } from "./page.ts";

/** The pages of a run on disk that are still to be read. */
export interface StoredPages<T> {
  takeNext(): Page<T> | undefined;
  peekAll(): Iterable<Page<T>>;
}

/** Calls back with items in order. */
export type RunSource<T> = (put: (item: T, position: number) => void) => void;

/** Each run on disk keeps a page in memory and a file open, so this many of one generation are merged into one. */
const MERGE_WIDTH = 64;

class Run<T extends Item> {
  items: T[];
  positions: number[];
  at = 0;
  position: number;

  /** `generation` is 0 in memory, 1 once spilled, and one more for each merge after that. */
  constructor(page: Page<T>, readonly generation: number, readonly stored?: StoredPages<T>) {
    this.items = page.items;
    this.positions = page.positions;
    this.position = page.positions[0]!;
  }

  get head(): T {
    return this.items[this.at]!;
  }

  /** A straggler must not keep the records before it, and their text, from being collected. */
  dropTaken(): void {
    this.items = this.items.slice(this.at);
    this.positions = this.positions.slice(this.at);
    this.at = 0;
  }

  advance(): boolean {
    if (++this.at === this.items.length) {
      const page = this.stored?.takeNext();
      if (page === undefined) return false;
      this.items = page.items;
      this.positions = page.positions;
      this.at = 0;
    }
    this.position = this.positions[this.at]!;
    return true;
  }
}

export class Sorter<T extends Item> implements Holder<T> {
  size = 0;
  sizeInMemory = 0;
  private runs: Run<T>[] = [];
  private staged: Page<T> = { items: [], positions: [] };
  private stagedInput = -1;
  private readonly before: Before<Run<T>>;

  constructor(lastInputFirst = false) {
    this.before = (a, b) => {
      if (a.position !== b.position) return a.position < b.position;
      const { input, ordinal } = a.head;
      return input === b.head.input ? ordinal < b.head.ordinal : input < b.head.input !== lastInputFirst;
    };
  }

  add(item: T, position: number): void {
    if (item.input !== this.stagedInput) {
      this.seal();
      this.stagedInput = item.input;
    }
    item.hold();
    this.staged.items.push(item);
    this.staged.positions.push(position);
    this.size++;
    this.sizeInMemory++;
  }

  /** The position of the item that `take` would give, or `Infinity` if there is none. */
  nextPosition(): number {
    if (this.stagedInput !== -1) this.seal();
    return this.runs.length > 0 ? this.runs[0]!.position : Infinity;
  }

  /** Like `take`, this must follow a call of `nextPosition` that found an item. */
  peek(): T {
    return this.runs[0]!.head;
  }

  take(): T {
    this.size--;
    return this.takeFrom(this.runs);
  }

  /** Ends a batch. Sorting now, while it is still in the cache, is cheaper than later. */
  seal(): void {
    if (this.stagedInput === -1) return;
    heapPush(this.runs, new Run(sortPage(this.staged), 0), this.before);
    this.staged = { items: [], positions: [] };
    this.stagedInput = -1;
  }

  spill(write: (source: RunSource<T>) => StoredPages<T>): void {
    this.seal();
    for (let generation = 0;; generation++) {
      const merged = heapOf(this.runs.filter((run) => run.generation === generation), this.before);
      if (merged.length < (generation === 0 ? 1 : MERGE_WIDTH)) return;
      this.runs = heapOf(this.runs.filter((run) => run.generation !== generation), this.before);
      const stored = write((put) => {
        while (merged.length > 0) {
          const { position } = merged[0]!;
          put(this.takeFrom(merged), position);
        }
      });
      heapPush(this.runs, new Run(stored.takeNext()!, generation + 1, stored), this.before);
    }
  }

  forEachInMemory(visit: (item: T) => void): void {
    this.seal();
    for (const run of this.runs) {
      if (run.generation > 0) continue;
      run.dropTaken();
      for (const item of run.items) visit(item);
    }
  }

  *pages(): Iterable<Page<T>> {
    this.seal();
    for (const run of this.runs) {
      run.dropTaken();
      yield run;
      yield* run.stored?.peekAll() ?? [];
    }
  }

  restore(page: Page<T>): void {
    for (const item of page.items) item.hold();
    this.size += page.items.length;
    this.sizeInMemory += page.items.length;
    heapPush(this.runs, new Run(page, 0), this.before);
  }

  private takeFrom(runs: Run<T>[]): T {
    const run = runs[0]!;
    const item = run.head;
    if (run.generation === 0) {
      item.release();
      this.sizeInMemory--;
    }
    if (run.advance()) heapSinkTop(runs, this.before);
    else heapPop(runs, this.before);
    return item;
  }
}
