// The quick way to a member of an object that lies in the arena. wasm/outline.ts finds the object's
// own braces and commas, so that only the names after them have to be looked at.

import { COLON, isBlank, OPEN_BRACE, QUOTE } from "../bytes.ts";
import type { Wasm } from "./wasm.ts";

export const OUTLINE_BYTES = 16 * 1024;
/** Each is compared with those before it. */
const MOST_OPEN_NAMES = 256;

/** Bytes that hold valid JSON. They have an outliner if they are the arena's. */
export interface Text {
  readonly bytes: Uint8Array;
  readonly outliner?: Outliner;
}

export class Outliner {
  /** Where the value lies that was found last. */
  start = 0;
  end = 0;
  private listEnd = 0;

  /** `list` is the address of `OUTLINE_BYTES` for it to use. */
  constructor(
    private readonly wasm: Wasm,
    private readonly bytes: Uint8Array,
    private readonly words: Int32Array,
    private readonly list: number,
  ) {}

  /** Says whether the object at `start` has the member, or gives `undefined` if it cannot tell. */
  find(start: number, name: Uint8Array): boolean | undefined {
    return this.outline(start) ? this.has(name) : undefined;
  }

  /** Says whether the value at `start` is an object in which `has` can look. */
  outline(start: number): boolean {
    if (this.bytes[start] !== OPEN_BRACE) return false;
    return (this.listEnd = this.wasm.outline(start, this.list, this.list + OUTLINE_BYTES)) !== 0;
  }

  /** Whether the object or array would be written just as it is spelled, if it were parsed to be kept. */
  isCanonical(start: number, end: number): boolean {
    this.listEnd = 0;
    return this.wasm.isCanonical(start, end, this.list, this.list + MOST_OPEN_NAMES * 4) === 1;
  }

  /** Says whether the object that was outlined last has the member. */
  has(name: Uint8Array): boolean {
    const { bytes, words, list, listEnd } = this;
    // From the end, because of two equal names the last counts.
    for (let mark = (listEnd >> 2) - 2; mark >= list >> 2; mark--) {
      const value = valueAfterName(bytes, words[mark]! + 1, name);
      if (value === undefined) continue;
      this.start = value;
      this.end = words[mark + 1]!;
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
