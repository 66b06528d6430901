// Waiting entries, oldest first, both as a whole and key by key. Every step takes constant time, for a hot key
// too. wasm/buffer.ts keeps those in memory; older ones may have been spilled.

import type { Entries, Entry } from "../../record/entries.ts";
import { EntryList } from "../../record/entry_list.ts";
import * as layout from "../../record/layout.ts";
import * as memory from "../../record/memory.ts";
import { type Buffer, removeKeyFrom, supersedeIn } from "../backend.ts";
import type { Collection } from "./collection.ts";
import type { Evacuation } from "./evacuation.ts";
import type { KeyIndex } from "./key_index.ts";
import { type Placed, writePages } from "./pages.ts";
import { PREFETCHED, type Prefetcher } from "./prefetcher.ts";

// V8 folds a module's own constants into its code, but not imported ones.
const { wasm, words } = memory;
const { BUFFER_OLDEST, LAST_OF_KEY, NEWER, NEXT_OF_KEY } = layout;

/** The part of a buffer that is on disk. Its entries are negative numbers. */
export interface SpilledPart {
  readonly size: number;
  add(entry: Entry): void;
  /** The entry after `previous`, or the first; among those with the key of `sameKeyAs`, if that is given. */
  after(previous: Entry | undefined, sameKeyAs?: Entry): Entry | undefined;
  remove(entry: Entry): void;
}

export class KeyedBuffer implements Buffer<Entry>, Collection {
  sizeInMemory = 0;
  readonly address: number;
  /** How many more of its oldest entries may leave before the next are prefetched. */
  private prefetched = PREFETCHED;
  private spilled: SpilledPart | undefined = undefined;

  constructor(
    private readonly entries: Entries,
    private readonly index: KeyIndex,
    private readonly prefetcher: Prefetcher,
    readonly isGathering: boolean,
  ) {
    this.address = entries.arena.keep(new Uint8Array(layout.BUFFER_BYTES));
    words[this.address + layout.BUFFER_MARK >> 2] = index.newMark();
    prefetcher.buffers.push(this);
  }

  get size(): number {
    return this.sizeInMemory + (this.spilled?.size ?? 0);
  }

  add(entry: Entry): void {
    if (entry < 0) entry = this.entries.spilled!.bringBack(entry);
    this.sizeInMemory++;
    if (wasm.add(this.address, entry)) this.index.grow();
  }

  remove(entry: Entry): void {
    if (entry < 0 && (entry = this.located(entry)) < 0) return this.spilled!.remove(entry);
    if (wasm.remove(this.address, entry)) this.noteExpiry();
    this.sizeInMemory--;
  }

  supersede(entry: Entry): boolean {
    if (this.spilled !== undefined || entry < 0) return supersedeIn(this, entry);
    const outcome = wasm.supersede(this.address, entry);
    if (outcome < 0) return true;
    if (outcome > 0) this.index.grow();
    this.sizeInMemory++;
    return false;
  }

  removeKey(first: Entry): void {
    if (first < 0) return removeKeyFrom(this, first);
    const wasOldest = first === this.oldestInMemory();
    this.sizeInMemory -= wasm.removeKey(this.address, first);
    if (wasOldest) this.noteExpiry();
  }

  oldest(): Entry | undefined {
    return this.spilled?.after(undefined) ?? this.oldestInMemory();
  }

  next(entry: Entry): Entry | undefined {
    if (entry < 0 && (entry = this.located(entry)) < 0) {
      return this.spilled!.after(entry) ?? this.oldestInMemory();
    }
    return words[entry + NEWER >> 2] || undefined;
  }

  firstOfKey(probe: Entry): Entry | undefined {
    return this.spilled?.after(undefined, probe) ?? this.firstInMemory(probe);
  }

  nextOfKey(entry: Entry): Entry | undefined {
    if (entry < 0 && (entry = this.located(entry)) < 0) {
      return this.spilled!.after(entry, entry) ?? this.firstInMemory(entry);
    }
    const link = words[entry + NEXT_OF_KEY >> 2]!;
    return link & LAST_OF_KEY ? undefined : link;
  }

  markMatched(entry: Entry): void {
    this.entries.markMatched(entry);
  }

  spill(open: () => SpilledPart): void {
    for (let entry; (entry = this.oldestInMemory()) !== undefined;) {
      (this.spilled ??= open()).add(entry);
      this.remove(entry);
    }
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
    return writePages(this.entries, this.all());
  }

  restore(page: EntryList): void {
    for (let index = 0; index < page.count; index++) this.add(page.record(index));
    page.free();
  }

  private *all(): Iterable<Placed> {
    for (let entry = this.oldest(); entry !== undefined; entry = this.next(entry)) yield [entry, 0];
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
    return wasm.firstOfKey(this.address, this.entries.addressOf(probe)) || undefined;
  }

  private located(entry: Entry): Entry {
    return this.entries.spilled!.locate(entry);
  }
}
