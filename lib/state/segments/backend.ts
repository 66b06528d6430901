// The command line's state: every collection of entries is made here, so that counting, compacting, spilling and
// saving reach them all without the operators' help. All of that happens between two steps of the operator.

import type { Entries, Entry } from "../../record/entries.ts";
import { EntryList } from "../../record/entry_list.ts";
import { layoutsOf } from "../../record/layouts.ts";
import type { Copies, StateBackend } from "../backend.ts";
import type { Collection, PagedState } from "./collection.ts";
import { Evacuation } from "./evacuation.ts";
import { KeyIndex } from "./key_index.ts";
import { KeyedBuffer } from "./keyed_buffer.ts";
import { LastingCopies } from "./lasting_copies.ts";
import { Prefetcher } from "./prefetcher.ts";
import { Sorter } from "./sorter.ts";
import type { SpillDatabase } from "./spill_database.ts";
import type { SpillFolder } from "./spill_folder.ts";

/** What a held entry costs besides itself: its place in an index or a list, which are never full. */
const BYTES_PER_PLACE = 32;
/** A compaction empties the segments that are held to one of these shares or less: the first that frees enough. */
const SPARSE_SHARES = [0.1, 0.25, 0.45];
const MOST_SPARSE_SHARE = 0.7;

export class SegmentBackend implements StateBackend<Entry> {
  generation = 0;
  /** By name. */
  readonly collections = new Map<string, Collection>();
  /** By name, which checkpoints keep. Whoever makes one enters it here, before the run starts. */
  readonly pagedStates = new Map<string, PagedState>();
  private readonly index: KeyIndex;
  private readonly prefetcher: Prefetcher;
  private readonly lastingCopies: LastingCopies;
  private readonly sorters: Sorter[] = [];
  private readonly buffers: KeyedBuffer[] = [];
  private readonly ofCopies = new Set<Collection>();
  private database: SpillDatabase | undefined = undefined;

  readonly copies = {
    of: (entry, slice) => this.records.copy(entry, slice),
    bucketed: (entry, bucket) => {
      const { records } = this;
      return records.copy(records.hasKey(entry) ? entry : records.withKey(entry, ["null"], "\0"), bucket);
    },
    keyOnly: (entry, slice) => this.records.copyKey(entry, slice),
    withKey: (entry, parts, id) => this.records.withKey(entry, parts, id),
    lasting: (entry) => this.lastingCopies.of(entry),
    buffer: (name) => this.forCopies(this.buffer(name)),
    sorter: (name, ...order) => this.forCopies(this.sorter(name, ...order)),
  } satisfies Copies<Entry>;

  constructor(readonly records: Entries) {
    this.pagedStates.set("layouts", layoutsOf(records.arena));
    this.index = new KeyIndex(records.arena);
    this.lastingCopies = new LastingCopies(records);
    this.prefetcher = new Prefetcher(records.arena);
  }

  /** How many records are held. None is counted twice. */
  get held(): number {
    return this.collections.values().reduce(
      (count, each) => count + (this.ofCopies.has(each) ? 0 : each.size),
      0,
    );
  }

  /** What the held entries need of memory. */
  get bytes(): number {
    const count = this.collections.values().reduce((count, { sizeInMemory }) => count + sizeInMemory, 0);
    const paged = this.pagedStates.values().reduce((sum, { bytes = 0 }) => sum + bytes, 0);
    return this.records.arena.heldBytes + count * BYTES_PER_PLACE + paged;
  }

  /** What they keep from being used again besides, because it shares their segments. */
  get wastedBytes(): number {
    return this.records.arena.filledBytes - this.records.arena.heldBytes;
  }

  sorter(name: string, lastInputFirst = false, byNanos = false): Sorter {
    const sorter = new Sorter(this.records, this.prefetcher, lastInputFirst, byNanos);
    this.sorters.push(sorter);
    this.collections.set(name, sorter);
    return sorter;
  }

  buffer(name: string, isGathering = false): KeyedBuffer {
    const buffer = new KeyedBuffer(this.records, this.index, this.prefetcher, isGathering);
    this.buffers.push(buffer);
    this.collections.set(name, buffer);
    return buffer;
  }

  list(): EntryList {
    return new EntryList(this.records.arena);
  }

  /** Frees the entries that nothing holds. */
  endStep(): void {
    if (this.database?.endStep()) this.generation++;
    this.records.arena.sweep();
  }

  /** Closes gaps, the largest first. Says whether it could stop at `enough` bytes of them. */
  compact(enough = Infinity): boolean {
    const { arena } = this.records;
    arena.resumeFreeing();
    const share = SPARSE_SHARES.find((share) => arena.gainOfEmptying(share) >= enough);
    using evacuation = new Evacuation(arena, share ?? MOST_SPARSE_SHARE);
    for (const collection of this.collections.values()) collection.relocate(evacuation);
    this.generation++;
    return share !== undefined;
  }

  /** Until at most `bytes` are left. Sorters go first, because they are written and read in order. */
  async spill(folder: SpillFolder, bytes: number): Promise<void> {
    const { arena } = this.records;
    arena.resumeFreeing();
    const { RunFile } = await import("./run_file.ts");
    for (const sorter of this.sorters) {
      sorter.spill((pages) => {
        const file = new RunFile(folder);
        for (const page of pages) {
          file.append(page);
          arena.sweep();
        }
        return file;
      });
    }
    for (const state of this.pagedStates.values()) {
      if (this.bytes > bytes) { for (const _ of state.spill?.(() => new RunFile(folder)) ?? []); }
    }
    for (const buffer of this.buffers.toSorted((a, b) => b.sizeInMemory - a.sizeInMemory)) {
      arena.sweep();
      if (this.bytes <= bytes || buffer.sizeInMemory === 0) break;
      const { SpillDatabase } = await import("./spill_database.ts");
      const database = this.records.spilled = this.database ??= new SpillDatabase(this.records, folder);
      buffer.spill(() => database.newTable());
      this.generation++;
    }
    arena.sweep();
  }

  private forCopies<C extends Collection>(collection: C): C {
    this.ofCopies.add(collection);
    return collection;
  }
}
