// Framing for connections that follow one another, so that no line of one runs into a line of another.

import { BROKEN_LINE_END, concat, NEWLINE, NO_BYTES } from "../../bytes.ts";
import type { Chunks } from "../source.ts";

/** How much of a line is kept beyond the limit, so that it is too long with or without a CR. */
const EXCESS = 8;
const LINE_END = Uint8Array.of(NEWLINE);

/** The start of a line, gathered in linear time. */
class PartialLine {
  #buffer = NO_BYTES;
  length = 0;

  add(bytes: Uint8Array): void {
    const length = this.length + bytes.length;
    if (length > this.#buffer.length) {
      const larger = new Uint8Array(Math.max(length, this.#buffer.length * 2));
      larger.set(this.#buffer);
      this.#buffer = larger;
    }
    this.#buffer.set(bytes, this.length);
    this.length = length;
  }

  finish(ending: Uint8Array): Uint8Array {
    const line = concat([this.#buffer.subarray(0, this.length), ending]);
    this.#buffer = NO_BYTES;
    this.length = 0;
    return line;
  }
}

/** Chunks that each end with a newline. A line past `maxRecord` is cut to a little over that. */
export async function* wholeLines(text: Chunks, maxRecord: number): Chunks {
  const partial = new PartialLine();
  let skipping = false;
  try {
    for await (let chunk of text) {
      if (skipping) {
        const lineEnd = chunk.indexOf(NEWLINE);
        if (lineEnd < 0) continue;
        chunk = chunk.subarray(lineEnd + 1);
        skipping = false;
      }
      const whole = chunk.lastIndexOf(NEWLINE) + 1;
      if (whole > 0) yield partial.finish(chunk.subarray(0, whole));
      partial.add(chunk.subarray(whole, whole + maxRecord + EXCESS - partial.length));
      skipping = partial.length === maxRecord + EXCESS;
      if (skipping) yield partial.finish(LINE_END);
    }
  } catch (thrown) {
    if (partial.length > 0) yield partial.finish(BROKEN_LINE_END);
    throw thrown;
  }
  if (partial.length > 0) yield partial.finish(LINE_END);
}
