// The command line's state: every collection of entries is made here, so that counting, compacting, spilling and
// saving reach them all without the operators' help. All of that happens between two steps of the operator.

import type { Entries, Entry } from "../../record/entries.ts";
import { EntryList } from "../../record/entry_list.ts";
import { SEGMENT_BYTES } from "../../record/layout.ts";
import type { Copies, StateBackend } from "../backend.ts";
import type { Collection } from "./collection.ts";
import { KeyIndex } from "./key_index.ts";
import { KeyedBuffer } from "./keyed_buffer.ts";
import { Prefetcher } from "./prefetcher.ts";
import { Sorter } from "./sorter.ts";
import type { SpillDatabase } from "./spill_database.ts";
import type { SpillFolder } from "./spill_folder.ts";

/** What a held entry costs besides itself: its place in an index or a list, which are never full. */
const BYTES_PER_PLACE = 32;
/** A segment that is held to this share or less is emptied by compaction. */
const SPARSE_SHARE = 0.7;

export class SegmentBackend implements StateBackend<Entry> {
  generation = 0;
  /** By name. */
  readonly collections = new Map<string, Collection>();
  private readonly index: KeyIndex;
  private readonly prefetcher: Prefetcher;
  private readonly sorters: Sorter[] = [];
  private readonly buffers: KeyedBuffer[] = [];
  private readonly ofCopies = new Set<Collection>();
  private database: SpillDatabase | undefined = undefined;

  readonly copies = {
    of: (entry, slice) => this.records.copy(entry, slice),
    keyOnly: (entry, slice) => this.records.copyKey(entry, slice),
    buffer: (name) => this.forCopies(this.buffer(name)),
    sorter: (name, ...order) => this.forCopies(this.sorter(name, ...order)),
  } satisfies Copies<Entry>;

  constructor(readonly records: Entries) {
    this.index = new KeyIndex(records.arena);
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
    return this.records.arena.heldBytes + count * BYTES_PER_PLACE;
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

  buffer(name: string): KeyedBuffer {
    const buffer = new KeyedBuffer(this.records, this.index, this.prefetcher);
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

  /** Moves entries out of segments that are mostly dead, so that a few long-lived ones do not keep them all. */
  compact(): void {
    const { records, records: { arena } } = this;
    let unswept = 0;
    const move = (entry: Entry): Entry => {
      if (!arena.isSparse(entry, SPARSE_SHARE)) return entry;
      // Sweeping as it goes lets the copies reuse the segments that they leave.
      if ((unswept += records.size(entry)) > SEGMENT_BYTES) {
        arena.sweep();
        unswept = 0;
      }
      const copy = records.copy(entry);
      arena.hold(copy);
      arena.release(entry);
      return copy;
    };
    for (const collection of this.collections.values()) collection.relocate(move);
    this.generation++;
    arena.sweep();
  }

  /** Until at most `bytes` are left. Sorters go first, because they are written and read in order. */
  async spill(folder: SpillFolder, bytes: number): Promise<void> {
    const { arena } = this.records;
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
