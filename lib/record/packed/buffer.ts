// A keyed buffer of packed records. wasm/buffer.ts does the linking.

import type { Buffer } from "../../state/backend.ts";
import type { Entries } from "./entries.ts";
import { BUFFER_WORDS, type Entry, ENTRY_WORDS, type PackedExports, type PackedSpace } from "./layout.ts";

const { first: FIRST, size: SIZE } = BUFFER_WORDS;
const { newer: NEWER } = ENTRY_WORDS;
const UNSURE = 1;

export class PackedBuffer implements Buffer<Entry> {
  private readonly words: Int32Array;
  private readonly wasm: PackedExports;

  constructor(private readonly address: number, space: PackedSpace, private readonly entries: Entries) {
    this.words = space.words;
    this.wasm = space.wasm;
  }

  get size(): number {
    return this.words[(this.address >> 2) + SIZE]!;
  }

  add(entry: Entry): void {
    this.wasm.add(this.address, entry);
  }

  remove(entry: Entry): void {
    this.wasm.remove(this.address, entry);
  }

  oldest(): Entry | undefined {
    return this.words[(this.address >> 2) + FIRST] || undefined;
  }

  next(entry: Entry): Entry | undefined {
    return this.words[(entry >> 2) + NEWER] || undefined;
  }

  firstOfKey(probe: Entry): Entry | undefined {
    const found = this.wasm.firstOfKey(this.address, probe);
    return found & UNSURE ? this.settle(found, probe) : found || undefined;
  }

  nextOfKey(entry: Entry): Entry | undefined {
    const found = this.wasm.nextOfKey(entry, entry);
    return found & UNSURE ? this.settle(found, entry) : found || undefined;
  }

  markMatched(entry: Entry): void {
    this.entries.markMatched(entry);
  }

  /** Keys that are spelled differently, such as 42 and "42", may still be equal. */
  private settle(found: number, probe: Entry): Entry | undefined {
    const sought = this.entries.unpack(probe);
    for (; found & UNSURE; found = this.wasm.nextOfKey(found - UNSURE, probe)) {
      if (this.entries.unpack(found - UNSURE).sameKey(sought)) return found - UNSURE;
    }
    return found || undefined;
  }
}
