// Gives entries back in order of position; ties go by input, then by ordinal. New entries wait unsorted until some
// are due. Those are then sorted into a run, and the runs are merged. For nearly sorted input there is mostly
// just one; with runs on disk it is an external sort.

import type { Entries, Entry } from "../../record/entries.ts";
import { EntryList } from "../../record/entry_list.ts";
import { CURSOR_BYTES, CURSOR_END, CURSOR_NEXT, CURSOR_NUMBER, CURSOR_RANK } from "../../record/layout.ts";
import { doubles, wasm, words } from "../../record/memory.ts";
import type { Ordering } from "../backend.ts";
import { type Before, heapOf, heapPop, heapPush, heapSinkTop } from "../heap.ts";
import type { Collection } from "./collection.ts";
import type { Evacuation } from "./evacuation.ts";
import { listPage, roomForPage, writePages } from "./pages.ts";
import { PREFETCHED, type Prefetcher } from "./prefetcher.ts";
import type { RunFile, StoredRun } from "./run_file.ts";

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
  stored: StoredRun | undefined;
}

/** Each run on disk keeps a page in memory, so this many of one generation are merged into one. */
const MERGE_WIDTH = 64;
const MOST_UNSORTED = 1 << 19;
/** If under this share of the unsorted entries are due, all are sorted, so that none is passed over again and again. */
const LEAST_SHARE_SORTED = 1 / 8;
/** With more runs, as after a checkpoint is resumed, setting up a merge would cost more than it saves. */
const MOST_CURSORS = 2 * PREFETCHED;
const RANKS_PER_INPUT = 2 ** 36;

export class Sorter implements Ordering<Entry>, Collection {
  size = 0;
  /** A heap. */
  private runs: Run[] = [];
  /** By input, so that a stable sort by position puts them in order. */
  private readonly unsorted: EntryList[] = [];
  private unsortedCount = 0;
  private leastUnsorted = Infinity;
  /** By input, the ordinal of the entry that was added last. */
  private readonly lastOrdinals: number[] = [];
  /** Set once the order in which entries were added does not settle their ties: by nanoseconds, or by a falling ordinal. */
  private comparesTies = false;
  private runsSorted = 0;
  /** How many more entries may be taken singly before the next are prefetched. */
  private prefetched = 0;
  /** For a merge: the address of its cursors, and the runs by their numbers there. */
  private cursors = 0;
  private readonly merged: Run[] = [];
  private readonly before: Before<Run> = (a, b) => {
    if (a.position !== b.position) return a.position < b.position;
    const byRank = this.comparesTies ? NaN : a.rank - b.rank;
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
    const { entries } = this;
    this.listFor(entry, entry).push(entry, position);
    wasm.hold(entry, 1);
    if (this.byNanos && entries.nanos(entry) > 0) this.comparesTies = true;
    this.noteAdded(1, position);
  }

  addAll(added: EntryList): void {
    this.listFor(added.record(0), added.record(added.count - 1)).pushAll(this.hold(added));
    this.comparesTies ||= this.byNanos && wasm.hasNanos(added.start, added.end) === 1;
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
    if (--this.prefetched <= 0) this.prefetch(this.runs[0]!);
    const entry = this.peek();
    wasm.hold(entry, -1);
    this.size--;
    this.moveTo(this.runs, this.runs[0]!.next + 1);
    return entry;
  }

  takeSome(limit: number, taken: EntryList): void {
    this.takeFrom(this.runs, limit, taken);
    this.prefetcher.beforeTaking(taken);
    wasm.holdAll(taken.start, taken.end, -1);
    this.size -= taken.count;
  }

  private prefetch({ list, next }: Run): void {
    this.prefetched = Math.min(list.count - next, PREFETCHED);
    this.prefetcher.beforeTaking({
      start: list.addressOf(next),
      end: list.addressOf(next + this.prefetched),
    });
  }

  /** Writes all that is in memory as one run, and merges the runs on disk when they are many. */
  *spill(file: RunFile): Iterable<void> {
    this.sortUpTo(Infinity);
    for (let generation = 0;; generation++) {
      const merged = heapOf(this.runs.filter((run) => run.generation === generation), this.before);
      if (merged.length < (generation === 0 ? 1 : MERGE_WIDTH)) return;
      this.runs = heapOf(this.runs.filter((run) => run.generation !== generation), this.before);
      const stored = file.newRun();
      for (const page of writePages(this.entries.arena, this.drain(merged))) yield stored.append(page);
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
      yield* writePages(this.entries.arena, this.restOf(run));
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

  /** The list for entries of one input, from `first` to `last`, that are being added. */
  private listFor(first: Entry, last: Entry): EntryList {
    const { entries, unsorted, lastOrdinals } = this;
    const input = entries.input(first);
    while (unsorted.length <= input) {
      unsorted.push(new EntryList(entries.arena));
      lastOrdinals.push(-Infinity);
    }
    if (entries.ordinal(first) < lastOrdinals[input]!) this.comparesTies = true;
    lastOrdinals[input] = entries.ordinal(last);
    return unsorted[input]!;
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
    if (this.comparesTies) this.sortTies(due);
    const input = filled.length === 1 ? this.unsorted.indexOf(filled[0]!) : NaN;
    this.addRun(due, (this.lastInputFirst ? -input : input) * RANKS_PER_INPUT + ++this.runsSorted);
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
    return wasm.breakTie(a, b, position, this.lastInputFirst, this.byNanos);
  }

  private addRun(list: EntryList, rank = NaN, generation = 0, stored?: StoredRun): void {
    heapPush(
      this.runs,
      { list, next: 0, position: list.position(0), rank, generation, stored },
      this.before,
    );
  }

  /** Fills an empty list with entries up to `limit`, which are still held. It stops early if it has read much from disk. */
  private takeFrom(runs: Run[], limit: number, taken: EntryList): void {
    const { arena } = this.entries;
    taken.reserve(PREFETCHED);
    do {
      const { list, next, position } = runs[0]!;
      if (runs.length <= MOST_CURSORS) this.merge(runs, limit, taken);
      else {
        taken.push(list.record(next), position);
        this.moveTo(runs, next + 1);
      }
    } while (taken.count < PREFETCHED && runs.length > 0 && runs[0]!.position <= limit && !arena.needsSweep);
  }

  /** Takes entries until the list is full, `limit` is reached, or a run's page ends. */
  private merge(runs: Run[], limit: number, taken: EntryList): void {
    const { merged, lastInputFirst, byNanos } = this;
    const cursors = this.cursors ||= this.entries.arena.reserve(MOST_CURSORS * CURSOR_BYTES);
    for (let index = 0, at = cursors; index < runs.length; index++, at += CURSOR_BYTES) {
      const { list, next, rank } = merged[index] = runs[index]!;
      words[at + CURSOR_NEXT >> 2] = list.addressOf(next);
      words[at + CURSOR_END >> 2] = list.end;
      words[at + CURSOR_NUMBER >> 2] = index;
      doubles[at + CURSOR_RANK >> 3] = this.comparesTies ? NaN : rank;
    }
    const full = taken.addressOf(PREFETCHED);
    taken.count = taken.indexAt(
      wasm.merge(cursors, runs.length, limit, taken.end, full, lastInputFirst, byNanos),
    );
    for (let index = 0, at = cursors; index < runs.length; index++, at += CURSOR_BYTES) {
      const run = runs[index] = merged[words[at + CURSOR_NUMBER >> 2]!]!;
      run.next = run.list.indexAt(words[at + CURSOR_NEXT >> 2]!);
      run.position = run.list.position(run.next);
    }
    if (runs[0]!.next === runs[0]!.list.count) this.moveTo(runs, runs[0]!.next);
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

  private *drain(runs: Run[]): Iterable<EntryList> {
    const { arena } = this.entries;
    const taken = new EntryList(arena);
    for (; runs.length > 0; taken.count = 0) {
      this.takeFrom(runs, Infinity, taken);
      yield taken;
      wasm.holdAll(taken.start, taken.end, -1);
      if (arena.needsSweep) arena.sweep();
    }
    taken.free();
  }

  private *restOf({ list, next }: Run): Iterable<EntryList> {
    const rest = new EntryList(this.entries.arena);
    for (; next < list.count; rest.count = 0) {
      next = rest.pushUpTo(list, next, Math.min(list.count, next + PREFETCHED), Infinity);
      yield rest;
    }
    rest.free();
  }

  private loadNext(stored: StoredRun): EntryList | undefined {
    const { arena } = this.entries;
    const page = stored.takeNext((length) => roomForPage(arena, length));
    return page && this.hold(listPage(arena, page));
  }

  private hold(list: EntryList): EntryList {
    wasm.holdAll(list.start, list.end, 1);
    return list;
  }
}
