// Gives items back in order of position; ties go by input, then by ordinal. New items wait unsorted until some
// are due. Those are then sorted into a run, and the runs are merged. For nearly sorted input there is mostly
// just one; with runs on disk it is an external sort.

import { type Before, heapOf, heapPop, heapPush, heapSinkTop } from "./heap.ts";
import type { Ordering } from "./backend.ts";
import type { Holder, Item } from "./item.ts";
import { emptyPage, type Page, sortPage } from "./page.ts";
import { Unsorted } from "./unsorted.ts";

/** The pages of a run on disk that are still to be read. */
export interface StoredPages<T> {
  takeNext(): Page<T> | undefined;
  peekAll(): Iterable<Page<T>>;
}

/** Calls back with items in order. */
export type RunSource<T> = (put: (item: T, position: number) => void) => void;

/** Each run on disk keeps a page in memory and a file open, so this many of one generation are merged into one. */
const MERGE_WIDTH = 64;
const MOST_UNSORTED = 16_384;
const MOST_SPARE_RUNS = 2;

class Run<T extends Item> implements Page<T> {
  items: T[];
  positions: Float64Array;
  /** The part of the page that is still to be taken, and the position at its start. */
  at = 0;
  end = 0;
  position = Infinity;

  /** `generation` is 0 in memory, 1 once spilled, and one more for each merge after that. */
  constructor(page: Page<T>, readonly generation: number, readonly stored?: StoredPages<T>) {
    this.items = page.items;
    this.positions = page.positions;
    this.rewind(page.items.length);
  }

  rewind(end: number): void {
    this.at = 0;
    this.end = end;
    this.position = this.positions[0]!;
  }

  /** A straggler must not keep the records before it, and their text, from being collected. */
  dropTaken(): void {
    if (this.end - this.at === this.items.length) return;
    this.turnTo({
      items: this.items.slice(this.at, this.end),
      positions: this.positions.slice(this.at, this.end),
    });
  }

  turnTo(page: Page<T>): void {
    this.items = page.items;
    this.positions = page.positions;
    this.rewind(page.items.length);
  }
}

export class Sorter<T extends Item> implements Ordering<T>, Holder<T> {
  size = 0;
  sizeInMemory = 0;
  /** A heap. */
  private runs: Run<T>[] = [];
  /** Used up, and kept to be filled again: new memory is memory that the cache does not hold. */
  private readonly spareRuns: Run<T>[] = [];
  private readonly unsorted: Unsorted<T>;
  private readonly before: Before<Run<T>> = (a, b) => this.isBefore(a, b);

  constructor(private readonly lastInputFirst = false) {
    this.unsorted = new Unsorted(lastInputFirst);
  }

  add(item: T, position: number): void {
    item.hold();
    this.size++;
    this.sizeInMemory++;
    if (this.unsorted.add(item, position) === MOST_UNSORTED) this.sortUpTo(Infinity);
  }

  nextPosition(limit = Infinity): number {
    if (this.unsorted.least <= limit && this.unsorted.least < Infinity) this.sortUpTo(limit);
    return this.runs.length > 0 ? this.runs[0]!.position : Infinity;
  }

  /** Like `take`, this must follow a call of `nextPosition` that found an item. */
  peek(): T {
    const run = this.runs[0]!;
    return run.items[run.at]!;
  }

  take(): T {
    this.size--;
    return this.takeFrom(this.runs);
  }

  spill(write: (source: RunSource<T>) => StoredPages<T>): void {
    this.sortUpTo(Infinity);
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
    this.sortUpTo(Infinity);
    for (const run of this.runs) {
      if (run.generation > 0) continue;
      run.dropTaken();
      for (const item of run.items) visit(item);
    }
  }

  *pages(): Iterable<Page<T>> {
    this.sortUpTo(Infinity);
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

  private sortUpTo(limit: number): void {
    const { page, count } = this.unsorted.takeUpTo(limit);
    if (count === 0) return;
    let run = this.spareRuns.pop();
    if (run === undefined || run.items.length < count) run = new Run<T>(emptyPage(count + (count >> 2)), 0);
    sortPage(page, count, run);
    run.rewind(count);
    heapPush(this.runs, run, this.before);
  }

  private takeFrom(runs: Run<T>[]): T {
    const run = runs[0]!;
    const item = run.items[run.at]!;
    if (run.generation === 0) {
      item.release();
      this.sizeInMemory--;
    }
    if (++run.at < run.end) run.position = run.positions[run.at]!;
    else this.refill(runs);
    if (runs.length > 1) heapSinkTop(runs, this.before);
    return item;
  }

  /** Gives the first run its next page or, if it has none, drops it. */
  private refill(runs: Run<T>[]): void {
    const run = runs[0]!;
    const page = run.stored?.takeNext();
    if (page !== undefined) return run.turnTo(page);
    heapPop(runs, this.before);
    if (run.generation === 0 && this.spareRuns.length < MOST_SPARE_RUNS) this.spareRuns.push(run);
  }

  private isBefore(a: Run<T>, b: Run<T>): boolean {
    if (a.position !== b.position) return a.position < b.position;
    const ours = a.items[a.at]!;
    const theirs = b.items[b.at]!;
    return ours.input === theirs.input
      ? ours.ordinal < theirs.ordinal
      : ours.input < theirs.input !== this.lastInputFirst;
  }
}
