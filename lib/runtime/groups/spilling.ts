// Keeps a table of groups within `--memory`, whatever its windows and measures.
//
// Groups of different keys have nothing to do with each other. So when the table is full, its rows go to disk in
// partitions of their keys' hashes, and further records only join their partition's backlog. To catch up, each partition
// in turn is loaded, given its backlog, and stored again. Its results go to a tape, and the tapes are merged into the
// order that the results would have had. A partition that is too large is divided in the same way.
//
// Catching up takes as long as the state is large, so it is put off for as long as that is fair.

import type { Grouping } from "../../../ops/groups/grouping.ts";
import type { Row, Span } from "../../../ops/groups/table.ts";
import type { SavedGroup } from "../../../ops/groups/totals.ts";
import { type Feed, type Occasion, type Operator, Pacing } from "../../../ops/shared/operator.ts";
import { RunError } from "../../errors.ts";
import type { Entry } from "../../record/entries.ts";
import { heapOf, heapPop, heapSinkTop } from "../../state/heap.ts";
import type { SegmentBackend } from "../../state/segments/backend.ts";
import { SpillFile } from "../../state/segments/spill_folder.ts";
import type { Admission } from "../../time/admission.ts";
import { type GroupedResults, isEarlierResult, RESULT_NUMBERS } from "./results.ts";
import { groupsIn, pageOf, pagesOf } from "./saved_groups.ts";
import { type Page, readPage, Tape, type TapeReader, writePage } from "./tape.ts";

/** Of `--memory`. The rest is for records that wait to be sorted. */
const TABLE_SHARE = 0.6;
/** However small `--memory` is, the groups of one key may take this, and deep partitions half of it. */
const LEAST_BYTES_ALLOWED = 16 << 20;
/** So many bits of a hash choose among the parts of a partition. */
const PARTITION_BITS = 5;
/** Each level of partitions may be this much larger than the one above, so that a tiny limit does not make millions. */
const GROWTH_PER_LEVEL = 16;
/** Results wait for this many times as long as the last catching up took. */
const WAIT_PER_WORK = 2;
/** The backlog may be this many times as large as the groups. */
const BACKLOG_PER_STATE = 16;
/** The groups return to memory once they need no more than this share of their limit. */
const RETURN_SHARE = 0.25;
const RECORDS_PER_STEP = 4096;

interface Partition {
  depth: number;
  /** Once it has been divided, it has nothing but these. */
  parts?: Map<number, Partition>;
  groups: Page[];
  /** Records with their position and the watermark before them. */
  backlog?: Tape;
}

export interface SpillingContext {
  backend: SegmentBackend;
  results: GroupedResults;
  memory: number;
  /** The command's name, for messages. */
  command: string;
  upgrade?(state: object): Iterable<SavedGroup>;
}

export class SpillingGroups implements Operator<Entry> {
  readonly order: Operator<Entry>["order"];
  readonly admission: Admission;
  readonly lag: number;
  /** While it is undivided, its groups are in memory. */
  private root: Partition = { depth: 0, groups: [] };
  private file: SpillFile | undefined = undefined;
  private readonly limit: number;
  private readonly pacing: Pacing;
  /** The feed's watermark, and that up to which results have been written. */
  private watermark = -Infinity;
  private caughtUpTo = -Infinity;
  private backlogBytes = 0;
  /** What the stored groups took in memory. */
  private storedBytes = 0;
  private nextCatchUp = 0;

  constructor(private readonly grouping: Grouping<Entry>, private readonly context: SpillingContext) {
    ({ order: this.order, admission: this.admission, lag: this.lag } = grouping);
    const limit = this.limit = TABLE_SHARE * context.memory;
    this.pacing = new Pacing(context.results);
    context.backend.pagedStates.set("groups", {
      // One key may take more, and the records must not be spilled at every step for that.
      get bytes() {
        return Math.min(grouping.bytes, limit);
      },
      pages: () => this.pages(),
      restore: (page) => this.restoreGroups(groupsIn(page)),
    });
  }

  get needsWatermarks(): boolean {
    return this.grouping.needsWatermarks;
  }

  /** Only checkpoints of formats 1 and 2 have a state besides the pages. */
  restore(state: object): void {
    this.restoreGroups([...this.context.upgrade!(state)]);
  }

  watermarkHold(): number {
    return this.isSpilled ? this.caughtUpTo - this.lag : Infinity;
  }

  *step(feed: Feed<Entry>): Iterable<void> {
    if (!this.isSpilled) {
      yield* this.grouping.step(feed);
      this.watermark = this.caughtUpTo = feed.watermark;
      return yield* this.divideIfFull(this.root);
    }
    this.putOff(feed);
    this.watermark = feed.watermark;
    if (feed.watermark === Infinity) yield* this.workOffBacklog();
  }

  deferredWork(occasion: Occasion): Iterable<void> | undefined {
    if (!this.isSpilled) return undefined;
    const owesResults = this.lag < Infinity && (this.backlogBytes > 0 || this.watermark > this.caughtUpTo);
    const isDue = (owesResults && (occasion !== "step" || performance.now() >= this.nextCatchUp)) ||
      (occasion === "checkpoint" && this.backlogBytes > 0) ||
      this.backlogBytes > BACKLOG_PER_STATE * Math.max(this.storedBytes, LEAST_BYTES_ALLOWED);
    return isDue ? this.workOffBacklog() : undefined;
  }

  private get isSpilled(): boolean {
    return this.root.parts !== undefined;
  }

  /** Puts the feed's records on the backlogs of their partitions. */
  private putOff(feed: Feed<Entry>): void {
    const { grouping, context: { backend: { records } } } = this;
    for (let entry = feed.next(); entry !== undefined; entry = feed.next()) {
      const partition = this.partitionOf(
        grouping.totals.access.keyOf(entry),
        grouping.shardAt(feed.position),
      );
      partition.backlog ??= new Tape(records.arena, this.currentFile());
      partition.backlog.append([feed.position, feed.watermark], entry, records.size(entry));
      this.backlogBytes += records.size(entry);
    }
  }

  private *workOffBacklog(): Iterable<void> {
    const { grouping, context: { backend, results } } = this;
    const started = performance.now();
    const [old, resultFile] = [this.file, new SpillFile(backend.folder)];
    const tapes: Tape[] = [];
    this.file = undefined;
    this.storedBytes = 0;
    for (const partition of leavesOf(this.root)) {
      tapes.push(results.tape = new Tape(backend.records.arena, resultFile));
      yield* this.workOff(partition);
      results.tape.flush();
    }
    results.tape = undefined;
    old?.close();
    yield* this.merge(tapes.map((tape) => tape.reader(RESULT_NUMBERS)));
    resultFile.close();
    this.caughtUpTo = this.watermark;
    this.backlogBytes = 0;
    this.nextCatchUp = performance.now() + WAIT_PER_WORK * (performance.now() - started);
    if (this.storedBytes > RETURN_SHARE * this.limit) return;
    for (const page of this.pages()) for (const group of groupsIn(page)) grouping.adopt(group);
    this.root = { depth: 0, groups: [] };
    this.currentFile().close();
    this.file = undefined;
    this.storedBytes = 0;
  }

  /** If the partition has to be divided on the way, its parts are left with what remains to be done. */
  private *workOff(partition: Partition): Iterable<void> {
    const { grouping } = this;
    const backlog = new Backlog(partition.backlog?.reader(2), this.watermark);
    partition.backlog = undefined;
    for (const page of partition.groups.splice(0)) yield* this.takeUp(partition, groupsIn(readPage(page)));
    while (!backlog.hasEnded && partition.parts === undefined) {
      yield* grouping.step(backlog.forStep());
      if (!backlog.hasEnded) yield* this.divideIfFull(partition);
    }
    for (; !backlog.hasEnded; yield) this.putOff(backlog.forStep());
    if (partition.parts !== undefined) return;
    this.storedBytes += grouping.bytes;
    yield* this.store(partition, grouping.rows());
    grouping.clear();
  }

  private *merge(tapes: TapeReader[]): Iterable<void> {
    const heap = heapOf(tapes.filter((tape) => tape.next()), isEarlierResult);
    while (heap.length > 0) {
      this.context.results.replay(heap[0]!);
      if (heap[0]!.next()) heapSinkTop(heap, isEarlierResult);
      else heapPop(heap, isEarlierResult);
      if (this.pacing.isDue()) yield;
    }
  }

  /** For the partition whose groups are in memory, or would be if it had not been divided. */
  private *takeUp(partition: Partition, groups: SavedGroup[]): Iterable<void> {
    const { grouping, grouping: { totals: { access } } } = this;
    if (partition.parts === undefined) {
      for (const group of groups) grouping.adopt(group);
      yield* this.divideIfFull(partition);
    } else {
      const byPart = Map.groupBy(
        groups,
        ({ id, from }) => this.partitionOf(access.idFrom(id), grouping.shardOf(from)),
      );
      for (const [part, ofPart] of byPart) part.groups.push(writePage(this.currentFile(), pageOf(ofPart)));
    }
    yield;
  }

  /** For the partition whose groups are in memory. */
  private *divideIfFull(partition: Partition): Iterable<void> {
    const { grouping, grouping: { bytes, totals: { table, fromAt } }, limit } = this;
    if (
      bytes <= Math.max(limit, Math.min(limit * GROWTH_PER_LEVEL ** partition.depth, LEAST_BYTES_ALLOWED / 2))
    ) return;
    const shardOf = (row: Row): number => grouping.shardOf(table.cells[row + fromAt]!);
    let first: number | undefined;
    const isDivisible = Iterator.from(grouping.rows()).some((row) => {
      const hash = hashOf(table.idOf(row), shardOf(row));
      return hash !== (first ??= hash);
    });
    if (!isDivisible) return this.checkLoneKey(bytes);
    partition.parts = new Map();
    const byPart = Map.groupBy(grouping.rows(), (row) => this.partitionOf(table.idOf(row), shardOf(row)));
    for (const [part, rows] of byPart) yield* this.store(part, rows);
    if (partition === this.root) this.storedBytes = bytes;
    grouping.clear();
  }

  private checkLoneKey(bytes: number): void {
    const { memory, command } = this.context;
    if (bytes <= Math.max(memory, LEAST_BYTES_ALLOWED)) return;
    throw new RunError(
      `what ${command} holds for one key has outgrown --memory, and cannot be spilled; ` +
        "raise --memory, or use a finer key or a shorter window",
    );
  }

  private *store(partition: Partition, rows: Iterable<Row>): Iterable<void> {
    for (const page of pagesOf(this.grouping, rows)) {
      partition.groups.push(writePage(this.currentFile(), page));
      yield;
    }
  }

  /** `deferredWork` must have left no backlog. */
  private *pages(): Iterable<Uint8Array> {
    if (!this.isSpilled) return yield* pagesOf(this.grouping, this.grouping.rows());
    for (const { groups } of leavesOf(this.root)) yield* groups.values().map(readPage);
  }

  private restoreGroups(groups: SavedGroup[]): void {
    for (const _ of this.takeUp(this.root, groups));
  }

  private partitionOf(id: Span, shard: number): Partition {
    let partition = this.root;
    for (let hash = hashOf(id, shard); partition.parts !== undefined;) {
      const { parts, depth } = partition;
      const digit = hash >>> 32 - PARTITION_BITS;
      hash = hash << PARTITION_BITS | digit;
      if (!parts.has(digit)) parts.set(digit, { depth: depth + 1, groups: [] });
      partition = parts.get(digit)!;
    }
    return partition;
  }

  private currentFile(): SpillFile {
    return this.file ??= new SpillFile(this.context.backend.folder);
  }
}

/** Its high bits choose the partition, and say nothing of the low bits of the id's hash, which choose a slot. */
function hashOf(id: Span, shard: number): number {
  return Math.imul(id.hash + shard | 0, 0x85ebca6b);
}

/** A partition that is divided while it is visited is followed by its parts. */
function* leavesOf(partition: Partition): Iterable<Partition> {
  if (partition.parts === undefined) yield partition;
  for (const part of partition.parts?.values() ?? []) yield* leavesOf(part);
}

/** Feeds the records of a backlog as they first came, and then the watermark of now. */
class Backlog implements Feed<Entry> {
  watermark = -Infinity;
  position = NaN;
  readonly horizon = NaN;
  hasEnded = false;
  private stepLeft = 0;

  constructor(private readonly tape: TapeReader | undefined, private readonly lastWatermark: number) {}

  forStep(): this {
    this.stepLeft = RECORDS_PER_STEP;
    return this;
  }

  next(): Entry | undefined {
    const { tape } = this;
    if (this.stepLeft-- <= 0) return undefined;
    this.hasEnded = tape?.next() !== true;
    this.watermark = this.hasEnded ? this.lastWatermark : tape!.numbers[1]!;
    if (this.hasEnded) return undefined;
    this.position = tape!.numbers[0]!;
    return tape!.start;
  }

  lookAhead(): void {}
}
