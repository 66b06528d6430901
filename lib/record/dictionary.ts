// Finds the one copy of a text that mostly repeats, such as a key. wasm/dictionary.ts keeps the copies.

import type { Arena } from "./arena.ts";
import { decodeId } from "./key.ts";
import * as layout from "./layout.ts";
import * as memory from "./memory.ts";

// V8 folds a module's own constants into its code, but not imported ones.
const { bytes, wasm, words } = memory;
const { COPY_NUMBER } = layout;

export class Dictionary {
  readonly address: number;

  /** Each copy has so many bytes of `room` for its owner. */
  constructor(arena: Arena, room = 0) {
    this.address = arena.reserve(layout.DICTIONARY_BYTES);
    words[this.address + layout.DICTIONARY_ROOM >> 2] = room;
    this.clear();
  }

  /** Its address, or 0 if it is new and the dictionary is full. */
  copyOf(start: number, length: number, hash: number): number {
    return wasm.intern(this.address, start, length, hash);
  }

  clear(): void {
    const { address } = this;
    words[address + layout.DICTIONARY_COUNT >> 2] = words[address + layout.DICTIONARY_USED >> 2] = 0;
    words[address + layout.DICTIONARY_MASK >> 2] = layout.FEWEST_SLOTS - 1;
    const slots = address + layout.DICTIONARY_SLOTS;
    bytes.fill(0, slots, slots + layout.FEWEST_SLOTS * layout.SLOT_SIZE);
  }
}

/** Gives the same string for the same bytes of an id, as decoding would cost more than all else that is done with it. */
export class IdStrings {
  private readonly dictionary: Dictionary;
  /** By the number of their copy. */
  private strings: string[] = [];

  constructor(arena: Arena) {
    this.dictionary = new Dictionary(arena);
  }

  of(start: number, length: number, hash: number): string {
    const copy = this.dictionary.copyOf(start, length, hash);
    if (copy !== 0) {
      return this.strings[words[copy + COPY_NUMBER >> 2]!] ??= decodeId(bytes, start, start + length);
    }
    this.dictionary.clear();
    this.strings = [];
    return decodeId(bytes, start, start + length);
  }
}
