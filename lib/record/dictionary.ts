// Gives the same number and string for the same bytes, without decoding them again. Keys and the values of `--distinct`
// mostly repeat, and decoding would cost more than all else that is done with them.

import { decode } from "../bytes.ts";
import type { Arena } from "./arena.ts";
import { DICTIONARY_SLOT_COUNT, DICTIONARY_SLOTS, DICTIONARY_TEXT_BYTES, SLOT_SIZE } from "./layout.ts";

const TEXTS_AT = DICTIONARY_SLOTS + DICTIONARY_SLOT_COUNT * SLOT_SIZE;
/** UTF-8 has no form for a lone surrogate, so `idBytes` gives it the three bytes that would be its own. */
const SURROGATE_LEAD = 0xed;

export class Dictionary {
  /** Counts the times that it was full, and so began its numbers anew. */
  generation = 0;
  private readonly address: number;
  /** By number, as far as they have been asked for. */
  private strings: (string | undefined)[] = [];

  constructor(private readonly arena: Arena) {
    this.address = arena.reserveZeroed(TEXTS_AT, DICTIONARY_TEXT_BYTES);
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

  private clear(): void {
    this.arena.bytes.fill(0, this.address, this.address + TEXTS_AT);
    this.strings = [];
    this.generation++;
  }
}

function decodeId(bytes: Uint8Array, start: number, end: number): string {
  let text = "";
  for (let at = start; at < end; at++) {
    if (bytes[at] !== SURROGATE_LEAD) continue;
    const code = 0xd000 | (bytes[at + 1]! & 0x3f) << 6 | bytes[at + 2]! & 0x3f;
    text += decode(bytes, start, at) + String.fromCharCode(code);
    start = at + 3;
  }
  return text + decode(bytes, start, end);
}
