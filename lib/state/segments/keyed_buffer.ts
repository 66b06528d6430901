// Waiting entries, oldest first, both as a whole and key by key. Every step takes constant time, for a hot key
// too. wasm/buffer.ts keeps those in memory; older ones may have been spilled.

import type { Entries, Entry } from "../../record/entries.ts";
import { EntryList } from "../../record/entry_list.ts";
import * as layout from "../../record/layout.ts";
import * as memory from "../../record/memory.ts";
import { type Buffer, supersedeIn } from "../backend.ts";
import type { Collection } from "./collection.ts";
import type { Evacuation } from "./evacuation.ts";
import type { KeyIndex } from "./key_index.ts";
import { writePages } from "./pages.ts";
import { PREFETCHED, type Prefetcher } from "./prefetcher.ts";
import type { SpilledBuffer } from "./spilled_buffer.ts";

// V8 folds these into its code, but not imports.
const { BUFFER_BYTES, BUFFER_MARK, BUFFER_OLDEST, LAST_OF_KEY, NEWER, NEXT_OF_KEY } = layout;
const { wasm, words } = memory;

export class KeyedBuffer implements Buffer<Entry>, Collection {
  sizeInMemory = 0;
  readonly address: number;
  /** How many more of its oldest entries may leave before the next are prefetched. */
  private prefetched = PREFETCHED;
  private spilled: SpilledBuffer | undefined = undefined;

  constructor(
    private readonly entries: Entries,
    private readonly index: KeyIndex,
    private readonly prefetcher: Prefetcher,
    readonly isGathering: boolean,
  ) {
    this.address = entries.arena.keep(new Uint8Array(BUFFER_BYTES));
    words[this.address + BUFFER_MARK >> 2] = index.newMark();
    prefetcher.buffers.push(this);
  }

  get size(): number {
    return this.sizeInMemory + (this.spilled?.size ?? 0);
  }

  add(entry: Entry): void {
    this.sizeInMemory++;
    if (wasm.add(this.address, entry)) this.index.grow();
  }

  remove(entry: Entry): void {
    if (this.spilled?.has(entry)) return this.spilled.remove(entry);
    if (wasm.remove(this.address, entry)) this.noteExpiry();
    this.sizeInMemory--;
  }

  supersede(entry: Entry): boolean {
    if (this.spilled !== undefined) return supersedeIn(this, entry);
    const outcome = wasm.supersede(this.address, entry);
    if (outcome < 0) return true;
    if (outcome > 0) this.index.grow();
    this.sizeInMemory++;
    return false;
  }

  removeKey(first: Entry): void {
    if (this.spilled?.has(first)) {
      this.spilled.removeKey(first);
      const rest = this.firstInMemory(first);
      return rest === undefined ? undefined : this.removeKey(rest);
    }
    const wasOldest = first === this.oldestInMemory();
    this.sizeInMemory -= wasm.removeKey(this.address, first);
    if (wasOldest) this.noteExpiry();
  }

  oldest(): Entry | undefined {
    return this.spilled?.oldest() ?? this.oldestInMemory();
  }

  next(entry: Entry): Entry | undefined {
    if (this.spilled?.has(entry)) return this.spilled.next(entry) ?? this.oldestInMemory();
    return words[entry + NEWER >> 2] || undefined;
  }

  firstOfKey(probe: Entry): Entry | undefined {
    return this.spilled?.firstOfKey(probe) ?? this.firstInMemory(probe);
  }

  nextOfKey(entry: Entry): Entry | undefined {
    if (this.spilled?.has(entry)) return this.spilled.nextOfKey(entry) ?? this.firstInMemory(entry);
    const link = words[entry + NEXT_OF_KEY >> 2]!;
    return link & LAST_OF_KEY ? undefined : link;
  }

  markMatched(entry: Entry): void {
    this.entries.markMatched(entry);
    if (this.spilled?.has(entry)) this.spilled.markMatched(entry);
  }

  /** Moves so many of the oldest entries in memory to disk. */
  *spill(count: number, open: () => SpilledBuffer): Iterable<void> {
    if (count > 0) yield* (this.spilled ??= open()).append(this.takeOldest(count));
  }

  /** Gives back the disk space of removed entries, if that is most of it. No handle of a spilled entry stays good. */
  *rewriteSpilled(open: () => SpilledBuffer): Iterable<void> {
    const old = this.spilled;
    if (!old?.isMostlyRemoved) return;
    const rewritten = open();
    yield* rewritten.append(this.listsFrom(old.oldest(), (entry) => old.next(entry)));
    old.close();
    this.spilled = rewritten;
  }

  /** Before a sweep. With `isBetweenSteps`, the operator has no handle that could lead to the spilled part. */
  forgetLoaded(isBetweenSteps: boolean): void {
    this.spilled?.forgetLoaded();
    if (!isBetweenSteps || this.spilled?.size !== 0) return;
    this.spilled.close();
    this.spilled = undefined;
  }

  relocate(evacuation: Evacuation): void {
    const list = new EntryList(this.entries.arena);
    list.reserve(PREFETCHED + 1);
    for (
      let entry = this.oldestInMemory();
      entry !== undefined;
      entry = this.next(list.record(list.count - 1))
    ) {
      list.count = wasm.listByAge(this.address, entry, list.start, PREFETCHED);
      evacuation.relocate(list.start, list.end, this.address);
    }
    list.free();
  }

  pages(): Iterable<Uint8Array> {
    return writePages(this.entries.arena, this.listsFrom(this.oldest(), (entry) => this.next(entry)));
  }

  restore(page: EntryList): void {
    for (let index = 0; index < page.count; index++) this.add(page.record(index));
    page.free();
  }

  private *takeOldest(count: number): Iterable<EntryList> {
    const list = new EntryList(this.entries.arena);
    list.reserve(PREFETCHED + 1);
    for (; count > 0; count -= list.count) {
      list.count = wasm.listByAge(this.address, 0, list.start, Math.min(count, PREFETCHED));
      wasm.prefetchSlots(list.start, list.end);
      for (let index = 0; index < list.count; index++) wasm.remove(this.address, list.record(index));
      this.sizeInMemory -= list.count;
      yield list;
    }
    list.free();
  }

  /** Walks through entries, and frees those that it has read from disk as it goes. */
  private *listsFrom(
    entry: Entry | undefined,
    next: (entry: Entry) => Entry | undefined,
  ): Iterable<EntryList> {
    const { arena } = this.entries;
    const list = new EntryList(arena);
    while (entry !== undefined) {
      list.count = 0;
      do {
        list.push(entry, 0);
        entry = next(entry);
      } while (entry !== undefined && list.count < PREFETCHED && !arena.needsSweep);
      yield list;
      if (!arena.needsSweep) continue;
      this.spilled?.forgetLoaded();
      using _ = arena.pin([entry]);
      arena.sweep();
    }
    list.free();
  }

  private noteExpiry(): void {
    if (--this.prefetched > 0) return;
    this.prefetcher.beforeExpiry(this.address);
    this.prefetched = PREFETCHED;
  }

  private oldestInMemory(): Entry | undefined {
    return words[this.address + BUFFER_OLDEST >> 2] || undefined;
  }

  private firstInMemory(probe: Entry): Entry | undefined {
    return wasm.firstOfKey(this.address, probe) || undefined;
  }
}
