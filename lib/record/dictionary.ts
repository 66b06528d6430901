// Gives the same number and string for the same bytes, without decoding them again. Keys and the values of `--distinct`
// mostly repeat, and decoding would cost more than all else that is done with them.

import type { Arena } from "./arena.ts";
import { decodeId } from "./key.ts";
import { DICTIONARY_SLOT_COUNT, DICTIONARY_SLOTS, DICTIONARY_TEXT_BYTES, SLOT_SIZE } from "./layout.ts";
import * as memory from "./memory.ts";

// V8 folds a module's own constants into its code, but not imported ones.
const { bytes, wasm } = memory;

const TEXTS_AT = DICTIONARY_SLOTS + DICTIONARY_SLOT_COUNT * SLOT_SIZE;

export class Dictionary {
  /** Counts the times that it was full, and so began its numbers anew. */
  generation = 0;
  readonly address: number;
  /** By number, as far as they have been asked for. */
  private strings: (string | undefined)[] = [];

  constructor(arena: Arena) {
    this.address = arena.reserveZeroed(TEXTS_AT, DICTIONARY_TEXT_BYTES);
  }

  /** -1 if it had to be emptied instead. */
  numberOf(start: number, length: number, hash: number): number {
    const number = wasm.intern(this.address, start, length, hash);
    if (number < 0) this.clear();
    return number;
  }

  stringOf(start: number, length: number, hash: number): string {
    const number = this.numberOf(start, length, hash);
    const { strings } = this;
    while (strings.length <= number) strings.push(undefined);
    if (number < 0) return decodeId(bytes, start, start + length);
    return strings[number] ??= decodeId(bytes, start, start + length);
  }

  private clear(): void {
    bytes.fill(0, this.address, this.address + TEXTS_AT);
    this.strings = [];
    this.generation++;
  }
}
