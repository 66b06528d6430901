// Finds the one copy of a text that mostly repeats, such as a key. wasm/dictionary.ts keeps the copies.

import type { Arena } from "./arena.ts";
import { decodeId } from "./key.ts";
import * as layout from "./layout.ts";
import * as memory from "./memory.ts";

// V8 folds a module's own constants into its code, but not imported ones.
const { bytes, wasm, words } = memory;
const { COPY_NUMBER } = layout;

const MOST_SHARE_OF_SLOTS = 1 / 3;
export const BYTES_FOR_IDS = 20 << 20;

export class Dictionary {
  readonly address: number;

  /** It takes up to `size` bytes, of which each copy has `room` for its owner. */
  constructor(arena: Arena, size: number, room = 0) {
    const address = this.address = arena.reserve(size + layout.OVERRUN_BYTES);
    const slotBytes = 2 ** Math.floor(Math.log2(size * MOST_SHARE_OF_SLOTS));
    words[address + layout.DICTIONARY_ROOM >> 2] = room;
    words[address + layout.DICTIONARY_COPIES >> 2] = address + layout.DICTIONARY_SLOTS + slotBytes;
    words[address + layout.DICTIONARY_END >> 2] = address + size;
    this.clear();
  }

  get count(): number {
    return words[this.address + layout.DICTIONARY_COUNT >> 2]!;
  }

  /** Its address, or 0 if it is new and the dictionary is full. */
  copyOf(start: number, length: number, hash: number): number {
    return wasm.intern(this.address, start, length, hash);
  }

  clear(): void {
    const { address } = this;
    words[address + layout.DICTIONARY_COUNT >> 2] = 0;
    words[address + layout.DICTIONARY_FREE >> 2] = words[address + layout.DICTIONARY_COPIES >> 2]!;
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
    this.dictionary = new Dictionary(arena, BYTES_FOR_IDS);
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
