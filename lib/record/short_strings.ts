// Short values such as a status or a level mostly repeat. Giving the same string again spares its decoding, and lets
// V8 remember its value as a number.

import { decode } from "../bytes.ts";

export const LONGEST_SHORT_STRING = 8;
const SLOT_BITS = 10;

export class ShortStrings {
  private readonly view: DataView;
  /** For each slot, the bytes of its string in two words. No string's bytes are 0, so they also tell its length. */
  private readonly keys = new Int32Array(2 << SLOT_BITS);
  private readonly strings = new Array<string>(1 << SLOT_BITS).fill("");

  /** Eight bytes can be read at any place that is asked for. */
  constructor(private readonly bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer);
  }

  decode(start: number, end: number): string {
    const { view, keys, strings } = this;
    const length = end - start;
    const low = view.getInt32(start, true) & maskOf(length);
    const high = view.getInt32(start + 4, true) & maskOf(length - 4);
    const slot = Math.imul(low ^ Math.imul(high, 0x85ebca6b), 0x9e3779b1) >>> 32 - SLOT_BITS;
    if (keys[2 * slot] === low && keys[2 * slot + 1] === high) return strings[slot]!;
    keys[2 * slot] = low;
    keys[2 * slot + 1] = high;
    return strings[slot] = decode(this.bytes, start, end);
  }
}

function maskOf(bytes: number): number {
  return bytes >= 4 ? -1 : bytes <= 0 ? 0 : (1 << 8 * bytes) - 1;
}
