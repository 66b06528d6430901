// Sorts packed records that are due. A list holds pairs of words: an entry's distance from the least position
// that is due, and its address.

import { ENTRY_SIZE, POSITION } from "./entry.ts";
import { PAIR } from "./layout.ts";

const DIGIT_BITS = 12;
const DIGITS: u32 = 1 << DIGIT_BITS;

let leastLeft: f64 = 0;

/** Appends the entries with a position from `least` to `limit` to a list, and gives the list's new end. */
export function collect(entry: usize, count: usize, least: f64, limit: f64, list: usize): usize {
  let left = Infinity;
  for (const end = entry + count * ENTRY_SIZE; entry < end; entry += ENTRY_SIZE) {
    const position = load<f64>(entry, POSITION);
    if (position > limit) {
      if (position < left) left = position;
    } else if (position >= least) {
      store<u32>(list, <u32> <i64> (position - least));
      store<usize>(list, entry, 4);
      list += PAIR;
    }
  }
  leastLeft = left;
  return list;
}

/** The least position past the limit that the last `collect` saw. */
export function leastUncollected(): f64 {
  return leastLeft;
}

/** A stable radix sort. `spare` is as large as the list, and the result is in whichever of them this gives. */
export function sortList(list: usize, size: usize, spare: usize, counts: usize): usize {
  let greatest: u32 = 0;
  for (let at = list; at < list + size; at += PAIR) greatest = max(greatest, load<u32>(at));
  for (let shift = 0; shift < 32 && greatest >> shift; shift += DIGIT_BITS) {
    sortByDigit(list, size, spare, counts, shift, min((greatest >> shift) + 1, DIGITS));
    const sorted = spare;
    spare = list;
    list = sorted;
  }
  return list;
}

function sortByDigit(from: usize, size: usize, to: usize, counts: usize, shift: i32, digits: u32): void {
  const countsEnd = counts + 4 * digits;
  for (let at = counts; at < countsEnd; at += 4) store<usize>(at, 0);
  for (let at = from; at < from + size; at += PAIR) {
    const count = counts + 4 * (load<u32>(at) >> shift & DIGITS - 1);
    store<usize>(count, load<usize>(count) + PAIR);
  }
  for (let at = counts; at < countsEnd; at += 4) {
    const count = load<usize>(at);
    store<usize>(at, to);
    to += count;
  }
  for (let at = from; at < from + size; at += PAIR) {
    const count = counts + 4 * (load<u32>(at) >> shift & DIGITS - 1);
    const place = load<usize>(count);
    store<u64>(place, load<u64>(at));
    store<usize>(count, place + PAIR);
  }
}
