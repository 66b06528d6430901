// Reads ahead what the operator is about to need. It would wait for each of these cache misses in turn, whereas
// a loop that does nothing else has many under way at once.

import { bucketOf } from "./buffer.ts";
import { HASH, LENGTH, TEXT } from "./entry.ts";
import { PAIR } from "./layout.ts";

/** For the entries of a list, and their likely partners in a buffer. The result only keeps the reads from being dropped. */
export function warm(list: usize, end: usize, buffer: usize): i32 {
  let sum = 0;
  for (let at = list; at < end; at += PAIR) {
    const entry = load<usize>(at, 4);
    const head = load<usize>(bucketOf(buffer, entry));
    const partner = select(head, entry, load<i32>(head, HASH) == load<i32>(entry, HASH));
    sum += touchText(entry) + touchText(partner);
  }
  return sum;
}

function touchText(entry: usize): i32 {
  const text = load<usize>(entry, TEXT);
  const length = load<usize>(entry, LENGTH);
  return <i32> load<u8>(text) + <i32> load<u8>(text + (length >> 1)) + <i32> load<u8>(text + length);
}
