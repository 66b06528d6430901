// The command line's state: every collection of entries is made here, so that counting, compacting, spilling and
// saving reach them all without the operators' help. All of that happens between two steps of the operator, or
// where it has said which entries it has in hand.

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
import { SpillFolder } from "./spill_folder.ts";

/** What a held entry costs besides itself: its place in an index or a list, which are never full. */
const BYTES_PER_PLACE = 32;
/** A compaction empties the segments that are held to one of these shares or less: the first that frees enough. */
const SPARSE_SHARES = [0.1, 0.25, 0.45];
const MOST_SPARSE_SHARE = 0.7;

export class SegmentBackend implements StateBackend<Entry> {
  generation = 0;
  isCrowded = false;
  /** By name. */
  readonly collections = new Map<string, Collection>();
  /** By name, which checkpoints keep. Whoever makes one enters it here, before the run starts. */
  readonly pagedStates = new Map<string, PagedState>();
  readonly folder: SpillFolder;
  /** Set once there is one. */
  spiller: { readonly bytes: number } | undefined = undefined;
  private readonly index: KeyIndex;
  private readonly prefetcher: Prefetcher;
  private readonly lastingCopies: LastingCopies;
  readonly sorters: Sorter[] = [];
  readonly buffers: KeyedBuffer[] = [];
  private readonly ofCopies = new Set<Collection>();

  readonly copies = {
    of: (entry, slice) => this.records.copy(entry, slice),
    bucketed: (entry, bucket) => {
      const { records } = this;
      return records.hasKey(entry)
        ? records.copy(entry, bucket)
        : records.withKey(entry, ["null"], "\0", bucket);
    },
    prefetch: (copies) => this.prefetcher.beforeLookingUp(copies),
    keyOnly: (entry, slice) => this.records.copyKey(entry, slice),
    withKey: (entry, parts, id) => this.records.withKey(entry, parts, id),
    lasting: (entry) => this.lastingCopies.of(entry),
    buffer: (name) => this.forCopies(this.buffer(name)),
    sorter: (name, ...order) => this.forCopies(this.sorter(name, ...order)),
  } satisfies Copies<Entry>;

  constructor(readonly records: Entries, spillDir?: string) {
    this.folder = new SpillFolder(spillDir);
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

  /** What the state needs of memory. */
  get bytes(): number {
    const paged = this.pagedStates.values().reduce((sum, { bytes = 0 }) => sum + bytes, 0);
    return this.bytesOf(this.collections.values()) + paged + (this.spiller?.bytes ?? 0);
  }

  /** About how much of that is in keyed buffers. */
  get bufferedBytes(): number {
    return this.bytesOf(this.buffers);
  }

  get needsSweep(): boolean {
    return this.records.arena.needsSweep;
  }

  get hasSpilledBuffers(): boolean {
    return this.buffers.some(({ size, sizeInMemory }) => size > sizeInMemory);
  }

  /** What the held entries keep from being used again besides, because it shares their segments. */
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

  /** Frees the entries that nothing holds, and that are not pinned. */
  sweep(isBetweenSteps = true): void {
    if (this.hasSpilledBuffers) this.generation++;
    for (const buffer of this.buffers) buffer.forgetLoaded(isBetweenSteps);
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

  /** Entries count as being of one size. */
  private bytesOf(collections: Iterable<Collection>): number {
    const countIn = (some: Iterable<Collection>): number =>
      Iterator.from(some).reduce((count, { sizeInMemory }) => count + sizeInMemory, 0);
    const count = countIn(collections);
    const { heldBytes } = this.records.arena;
    return count &&
      Math.round(count / countIn(this.collections.values()) * heldBytes) + count * BYTES_PER_PLACE;
  }

  private forCopies<C extends Collection>(collection: C): C {
    this.ofCopies.add(collection);
    return collection;
  }
}
