// A value of a record that goes into a result without being read.

import { parseToKeep } from "../record/value_parser.ts";

/** Where its JSON lies in the arena's `bytes`, spelled as it would be written. It is good until the next record is read. */
export class CopiedValue {
  start = 0;
  length = 0;

  constructor(private readonly bytes: Uint8Array) {}

  at(start: number, length: number): this {
    this.start = start;
    this.length = length;
    return this;
  }

  toJSON(): unknown {
    return parseToKeep(this.bytes, this.start, this.start + this.length);
  }
}
