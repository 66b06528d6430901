// The quick way to a member of an object that lies in the scanner's memory. wasm/outline.ts finds the object's
// own braces and commas, so that only the names after them have to be looked at.

import * as syntax from "../bytes.ts";
import type { ScannerExports } from "./scan/layout.ts";

// The engine folds constants of this module into the loops, but not imported ones.
const { COLON, isBlank, OPEN_BRACE, QUOTE } = syntax;

export const OUTLINE_BYTES = 16 * 1024;

/** Valid JSON, which has an outliner if it has ever lain in the scanner's memory. */
export interface Text {
  bytes: Uint8Array;
  /** Where it lies in the scanner's memory, or 0. */
  address: number;
  outliner: Outliner | undefined;
}

export class Outliner {
  /** Where the value lies that was found last. */
  start = 0;
  end = 0;

  /** `list` is the address of `OUTLINE_BYTES` for it to use. */
  constructor(
    private readonly outline: ScannerExports["outline"],
    private readonly words: Int32Array,
    private readonly list: number,
  ) {}

  /** Says whether the object at `start` has the member, or gives `undefined` if it cannot tell. */
  find({ bytes, address }: Text, start: number, name: Uint8Array): boolean | undefined {
    const { words, list } = this;
    if (address === 0 || bytes[start] !== OPEN_BRACE) return undefined;
    const listEnd = this.outline(address + start, list, list + OUTLINE_BYTES);
    if (listEnd === 0) return undefined;
    // From the end, because of two equal names the last counts.
    for (let mark = (listEnd >> 2) - 2; mark >= list >> 2; mark--) {
      const value = valueAfterName(bytes, words[mark]! - address + 1, name);
      if (value === undefined) continue;
      this.start = value;
      this.end = words[mark + 1]! - address;
      while (isBlank(bytes[this.end - 1])) this.end--;
      return true;
    }
    return false;
  }
}

/** Where the value starts, if a member with this name follows `at`. An outlined object has no escapes. */
function valueAfterName(bytes: Uint8Array, at: number, name: Uint8Array): number | undefined {
  while (isBlank(bytes[at])) at++;
  if (bytes[at++] !== QUOTE) return undefined;
  for (let i = 0; i < name.length; i++, at++) {
    if (bytes[at] !== name[i] || name[i] === QUOTE) return undefined;
  }
  if (bytes[at++] !== QUOTE) return undefined;
  while (bytes[at] === COLON || isBlank(bytes[at])) at++;
  return at;
}
