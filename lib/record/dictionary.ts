// Gives the same number and string for the same bytes, without decoding them again. Keys and the values of `--distinct`
// mostly repeat, and decoding would cost more than all else that is done with them.

import { PREFETCHED } from "../state/backend.ts";
import type { Arena } from "./arena.ts";
import { decodeId } from "./key.ts";
import { DICTIONARY_SLOT_COUNT, DICTIONARY_SLOTS, DICTIONARY_TEXT_BYTES, SLOT_SIZE } from "./layout.ts";

const TEXTS_AT = DICTIONARY_SLOTS + DICTIONARY_SLOT_COUNT * SLOT_SIZE;

export class Dictionary {
  /** Counts the times that it was full, and so began its numbers anew. */
  generation = 0;
  private readonly address: number;
  private readonly hashList: number;
  /** By number, as far as they have been asked for. */
  private strings: (string | undefined)[] = [];

  constructor(private readonly arena: Arena) {
    this.address = arena.reserveZeroed(TEXTS_AT, DICTIONARY_TEXT_BYTES);
    this.hashList = arena.keep(new Int32Array(PREFETCHED));
  }

  /** -1 if it had to be emptied instead. */
  numberOf(start: number, length: number, hash: number): number {
    const number = this.arena.wasm.intern(this.address, start, length, hash);
    if (number < 0) this.clear();
    return number;
  }

  stringOf(start: number, length: number, hash: number): string {
    const number = this.numberOf(start, length, hash);
    const { strings } = this;
    while (strings.length <= number) strings.push(undefined);
    if (number < 0) return decodeId(this.arena.bytes, start, start + length);
    return strings[number] ??= decodeId(this.arena.bytes, start, start + length);
  }

  /** Replaces each hash by the number that its text is likely to have, which brings the texts into the cache. */
  guessNumbers(hashes: Int32Array): void {
    const { arena: { words, wasm }, hashList } = this;
    words.set(hashes, hashList >> 2);
    wasm.guessNumbers(this.address, hashList, hashList + hashes.byteLength);
    for (let index = 0; index < hashes.length; index++) hashes[index] = words[(hashList >> 2) + index]!;
  }

  private clear(): void {
    this.arena.bytes.fill(0, this.address, this.address + TEXTS_AT);
    this.strings = [];
    this.generation++;
  }
}
