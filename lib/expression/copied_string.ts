// A string of a record that goes into a result as it is spelled.

import { decode } from "../bytes.ts";
import { bytes } from "../record/memory.ts";

/** Where it lies in the arena, with its quotes. It has no escapes, and is good until the next record is read. */
export class CopiedString {
  start = 0;
  length = 0;

  toJSON(): string {
    return decode(bytes, this.start + 1, this.start + this.length - 1);
  }
}
