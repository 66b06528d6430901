// Gives entries back in order of position; ties go by input, then by ordinal. New entries wait unsorted until some
// are due. Those are then sorted into a run, and the runs are merged. For nearly sorted input there is mostly
// just one; with runs on disk it is an external sort.

import type { Entries, Entry } from "../../record/entries.ts";
import { EntryList } from "../../record/entry_list.ts";
import * as memory from "../../record/memory.ts";
import type { Ordering } from "../backend.ts";
import { type Before, heapOf, heapPop, heapPush, heapSinkTop } from "../heap.ts";
import type { Collection } from "./collection.ts";
import type { Evacuation } from "./evacuation.ts";
import { type Placed, readPage, writePages } from "./pages.ts";
import { PREFETCHED, type Prefetcher } from "./prefetcher.ts";

// V8 folds a module's own constants into its code, but not imported ones.
const { wasm } = memory;

/** The pages of a run on disk that are still to be read. */
export interface StoredPages {
  takeNext(): Uint8Array | undefined;
  peekAll(): Iterable<Uint8Array>;
}

interface Run {
  /** Of a run on disk, the page that is being taken. */
  list: EntryList;
  /** The next entry's index in the list, and its position. */
  next: number;
  position: number;
  /** If its entries are all of one input: its place among such runs on a tie, so that no entry need be read. Else `NaN`. */
  rank: number;
  /** 0 in memory, 1 once spilled, and one more for each merge after that. */
  generation: number;
  stored: StoredPages | undefined;
}

/** Each run on disk keeps a page in memory and a file open, so this many of one generation are merged into one. */
const MERGE_WIDTH = 64;
const MOST_UNSORTED = 1 << 19;
/** If under this share of the unsorted entries are due, all are sorted, so that none is passed over again and again. */
const LEAST_SHARE_SORTED = 1 / 8;
const RANKS_PER_INPUT = 2 ** 36;

export class Sorter implements Ordering<Entry>, Collection {
  size = 0;
  /** A heap. */
  private runs: Run[] = [];
  /** By input, so that a stable sort by position puts them in order. */
  private readonly unsorted: EntryList[] = [];
  private unsortedCount = 0;
  private leastUnsorted = Infinity;
  private hasNanos = false;
  private runsSorted = 0;
  private readonly before: Before<Run> = (a, b) => {
    if (a.position !== b.position) return a.position < b.position;
    const byRank = this.hasNanos ? NaN : a.rank - b.rank;
    return (byRank || this.breakTie(a.list.record(a.next), b.list.record(b.next), a.position)) < 0;
  };

  constructor(
    private readonly entries: Entries,
    private readonly prefetcher: Prefetcher,
    private readonly lastInputFirst: boolean,
    private readonly byNanos: boolean,
  ) {}

  get sizeInMemory(): number {
    return this.runs.reduce((size, { list, next }) => size + list.count - next, this.unsortedCount);
  }

  add(entry: Entry, position: number): void {
    if (entry < 0) entry = this.entries.spilled!.bringBack(entry);
    this.listOf(this.entries.input(entry)).push(entry, position);
    wasm.hold(entry, 1);
    if (this.byNanos && this.entries.nanos(entry) > 0) this.hasNanos = true;
    this.noteAdded(1, position);
  }

  addAll(added: EntryList): void {
    this.listOf(this.entries.input(added.record(0))).pushAll(this.hold(added));
    this.hasNanos ||= this.byNanos && wasm.hasNanos(added.start, added.end) === 1;
    this.noteAdded(added.count, added.leastPosition());
  }

  nextPosition(limit = Infinity): number {
    if (this.leastUnsorted <= limit) this.sortUpTo(limit);
    return this.runs.length > 0 ? this.runs[0]!.position : Infinity;
  }

  /** Like `take`, this must follow a call of `nextPosition` that found an entry. */
  peek(): Entry {
    const { list, next } = this.runs[0]!;
    return list.record(next);
  }

  take(): Entry {
    this.size--;
    return this.takeFrom(this.runs);
  }

  takeSome(limit: number, taken: EntryList): void {
    const { runs } = this;
    while (taken.count < PREFETCHED && runs.length > 0 && runs[0]!.position <= limit) {
      // The first run goes on without a look at the others for as long as it is clearly before them.
      const run = runs[0]!;
      const { list, next } = run;
      const bound = Math.min(limit, this.boundBy(runs.at(1), run), this.boundBy(runs.at(2), run));
      const end = Math.min(list.count, next + PREFETCHED - taken.count);
      if (next + 1 < end && list.position(next + 1) <= bound) {
        this.moveTo(runs, taken.pushUpTo(list, next, end, bound));
      } else {
        taken.push(list.record(next), run.position);
        this.moveTo(runs, next + 1);
      }
    }
    this.prefetcher.beforeTaking(taken);
    wasm.holdAll(taken.start, taken.end, -1);
    this.size -= taken.count;
  }

  spill(store: (pages: Iterable<Uint8Array>) => StoredPages): void {
    this.sortUpTo(Infinity);
    for (let generation = 0;; generation++) {
      const merged = heapOf(this.runs.filter((run) => run.generation === generation), this.before);
      if (merged.length < (generation === 0 ? 1 : MERGE_WIDTH)) return;
      this.runs = heapOf(this.runs.filter((run) => run.generation !== generation), this.before);
      const stored = store(writePages(this.entries, this.drain(merged)));
      this.addRun(this.loadNext(stored)!, NaN, generation + 1, stored);
    }
  }

  relocate(evacuation: Evacuation): void {
    for (const { list, next } of this.runs) evacuation.relocate(list.addressOf(next), list.end);
    for (const { start, end } of this.unsorted) evacuation.relocate(start, end);
  }

  *pages(): Iterable<Uint8Array> {
    this.sortUpTo(Infinity);
    for (const run of this.runs) {
      yield* writePages(this.entries, restOf(run));
      yield* run.stored?.peekAll() ?? [];
    }
  }

  restore(page: EntryList): void {
    this.size += page.count;
    this.addRun(this.hold(page));
  }

  private noteAdded(count: number, leastPosition: number): void {
    this.size += count;
    if (leastPosition < this.leastUnsorted) this.leastUnsorted = leastPosition;
    if ((this.unsortedCount += count) >= MOST_UNSORTED) this.sortUpTo(Infinity, true);
  }

  private listOf(input: number): EntryList {
    while (this.unsorted.length <= input) this.unsorted.push(new EntryList(this.entries.arena));
    return this.unsorted[input]!;
  }

  /** Where runs must be merged anyway, each input gets its own, which has a rank. */
  private sortUpTo(limit: number, byInput = this.runs.length > 1): void {
    const filled = this.unsorted.filter(({ count }) => count > 0);
    if (filled.length === 0) return;
    if (this.lastInputFirst) filled.reverse();
    this.leastUnsorted = Infinity;
    const width = byInput ? 1 : filled.length;
    for (let at = 0; at < filled.length; at += width) this.sortIntoRun(filled.slice(at, at + width), limit);
  }

  private sortIntoRun(filled: EntryList[], limit: number): void {
    const due = new EntryList(this.entries.arena);
    let count = 0;
    for (const list of filled) count += list.count;
    due.reserve(count);
    for (const list of filled) list.moveUpTo(limit, due);
    // Those moved second all lie after those moved first, so ties stay in order.
    const takesAll = due.count < count * LEAST_SHARE_SORTED;
    for (const list of filled) {
      if (takesAll) list.moveUpTo(Infinity, due);
      this.leastUnsorted = Math.min(this.leastUnsorted, list.leastPosition());
    }
    this.unsortedCount -= due.count;
    due.sort();
    if (this.hasNanos) this.sortTies(due);
    const input = filled.length === 1 ? this.unsorted.indexOf(filled[0]!) : NaN;
    this.addRun(due, (this.lastInputFirst ? -input : input) * RANKS_PER_INPUT + ++this.runsSorted);
  }

  /** The entries of `run` whose positions are at most this come before those of `rival`. */
  private boundBy(rival: Run | undefined, run: Run): number {
    if (rival === undefined) return Infinity;
    return !this.hasNanos && run.rank < rival.rank ? rival.position : rival.position - 1;
  }

  private sortTies(list: EntryList): void {
    for (let from = 0, to = 1; from < list.count; from = to++) {
      const position = list.position(from);
      let isSorted = true;
      for (; to < list.count && list.position(to) === position; to++) {
        isSorted &&= this.breakTie(list.record(to - 1), list.record(to), position) < 0;
      }
      if (isSorted) continue;
      const tied = Array.from({ length: to - from }, (_, index) => list.record(from + index));
      tied.sort((a, b) => this.breakTie(a, b, position));
      tied.forEach((entry, index) => list.set(from + index, entry, position));
    }
  }

  private breakTie(a: Entry, b: Entry, position: number): number {
    const { entries, byNanos, lastInputFirst } = this;
    const byInput = entries.input(a) - entries.input(b);
    return (byNanos && this.nanosAt(a, position) - this.nanosAt(b, position)) ||
      (lastInputFirst ? -byInput : byInput) || entries.ordinal(a) - entries.ordinal(b);
  }

  /** A late record that was placed in another millisecond is at its start. */
  private nanosAt(entry: Entry, position: number): number {
    return this.entries.ts(entry) === position ? this.entries.nanos(entry) : 0;
  }

  private addRun(list: EntryList, rank = NaN, generation = 0, stored?: StoredPages): void {
    heapPush(
      this.runs,
      { list, next: 0, position: list.position(0), rank, generation, stored },
      this.before,
    );
  }

  private takeFrom(runs: Run[]): Entry {
    const { list, next } = runs[0]!;
    const entry = list.record(next);
    wasm.hold(entry, -1);
    this.moveTo(runs, next + 1);
    return entry;
  }

  /** After the first run's entries up to `next` have been taken. */
  private moveTo(runs: Run[], next: number): void {
    const run = runs[0]!;
    run.next = next;
    if (next < run.list.count) run.position = run.list.position(next);
    else this.refill(runs);
    if (runs.length > 1) heapSinkTop(runs, this.before);
  }

  /** Gives the first run its next page or, if it has none, drops it. */
  private refill(runs: Run[]): void {
    const run = runs[0]!;
    run.list.free();
    const page = run.stored && this.loadNext(run.stored);
    if (page !== undefined) {
      return void Object.assign(run, { list: page, next: 0, position: page.position(0) });
    }
    heapPop(runs, this.before);
  }

  private *drain(runs: Run[]): Iterable<Placed> {
    while (runs.length > 0) {
      const { position } = runs[0]!;
      yield [this.takeFrom(runs), position];
    }
  }

  private loadNext(stored: StoredPages): EntryList | undefined {
    const page = stored.takeNext();
    return page && this.hold(readPage(this.entries, page));
  }

  private hold(list: EntryList): EntryList {
    wasm.holdAll(list.start, list.end, 1);
    return list;
  }
}

function* restOf({ list, next }: Run): Iterable<Placed> {
  for (let index = next; index < list.count; index++) yield [list.record(index), list.position(index)];
}
