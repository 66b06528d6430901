// A string or a number of a record that goes into a result without being read.

import { decode } from "../bytes.ts";

/** Where its JSON lies in the arena's `bytes`, spelled as `JSON.stringify` would. It is good until the next record is read. */
export class CopiedValue {
  start = 0;
  length = 0;

  constructor(private readonly bytes: Uint8Array) {}

  at(start: number, length: number): this {
    this.start = start;
    this.length = length;
    return this;
  }

  toJSON(): string | number {
    return JSON.parse(decode(this.bytes, this.start, this.start + this.length));
  }
}
