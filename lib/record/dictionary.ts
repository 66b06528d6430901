// Finds the one copy of a text that mostly repeats, such as a key. wasm/dictionary.ts keeps the copies.

import type { Arena } from "./arena.ts";
import { decodeId } from "./key.ts";
import {
  COPY_NUMBER,
  DICTIONARY_COPIES,
  DICTIONARY_COUNT,
  DICTIONARY_END,
  DICTIONARY_FREE,
  DICTIONARY_MASK,
  DICTIONARY_ROOM,
  DICTIONARY_SLOTS,
  FEWEST_SLOTS,
  OVERRUN_BYTES,
  SLOT_SIZE,
} from "./layout.ts";
import { bytes, wasm, words } from "./memory.ts";

const MOST_SHARE_OF_SLOTS = 1 / 3;
export const BYTES_FOR_IDS = 20 << 20;

export class Dictionary {
  readonly address: number;

  /** It takes up to `size` bytes, of which each copy has `room` for its owner. */
  constructor(arena: Arena, size: number, room = 0) {
    const address = this.address = arena.reserve(size + OVERRUN_BYTES);
    const slotBytes = 2 ** Math.floor(Math.log2(size * MOST_SHARE_OF_SLOTS));
    words[address + DICTIONARY_ROOM >> 2] = room;
    words[address + DICTIONARY_COPIES >> 2] = address + DICTIONARY_SLOTS + slotBytes;
    words[address + DICTIONARY_END >> 2] = address + size;
    this.clear();
  }

  get count(): number {
    return words[this.address + DICTIONARY_COUNT >> 2]!;
  }

  /** Its address, or 0 if it is new and the dictionary is full. */
  copyOf(start: number, length: number, hash: number): number {
    return wasm.intern(this.address, start, length, hash);
  }

  clear(): void {
    const { address } = this;
    words[address + DICTIONARY_COUNT >> 2] = 0;
    words[address + DICTIONARY_FREE >> 2] = words[address + DICTIONARY_COPIES >> 2]!;
    words[address + DICTIONARY_MASK >> 2] = FEWEST_SLOTS - 1;
    const slots = address + DICTIONARY_SLOTS;
    bytes.fill(0, slots, slots + FEWEST_SLOTS * SLOT_SIZE);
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
