// Merges sorted lists of entries. lib/state/segments/sorter.ts has the same order, and a cursor for each list.

import * as layout from "../lib/record/layout.ts";
import { CURSOR_BYTES, CURSOR_END, CURSOR_NEXT, CURSOR_RANK, ITEM_BYTES } from "../lib/record/layout.ts";
import { entryOf, positionOf } from "./list.ts";

let lastInputFirst = false;
let byNanos = false;

/**
 * The cursors are a heap. Copies items from them until `toEnd` or `limit` is reached, or the first cursor has none left.
 * Gives the end of the copies.
 */
export function merge(
  cursors: usize,
  count: usize,
  limit: f64,
  to: usize,
  toEnd: usize,
  putsLastInputFirst: bool,
  ordersByNanos: bool,
): usize {
  lastInputFirst = putsLastInputFirst;
  byNanos = ordersByNanos;
  while (to < toEnd) {
    const item = load<usize>(cursors, CURSOR_NEXT);
    if (positionOf(item) > limit) break;
    v128.store(to, v128.load(item));
    to += ITEM_BYTES;
    store<usize>(cursors, item + ITEM_BYTES, CURSOR_NEXT);
    if (item + ITEM_BYTES == load<usize>(cursors, CURSOR_END)) break;
    if (count > 1) sinkFirst(cursors, count * CURSOR_BYTES);
  }
  return to;
}

function sinkFirst(cursors: usize, size: usize): void {
  for (let at: usize = 0, child: usize = CURSOR_BYTES; child < size; child = 2 * at + CURSOR_BYTES) {
    const sibling = child + CURSOR_BYTES;
    if (sibling < size && isBefore(cursors + sibling, cursors + child)) child = sibling;
    if (!isBefore(cursors + child, cursors + at)) return;
    swap(cursors + at, cursors + child);
    at = child;
  }
}

function swap(a: usize, b: usize): void {
  for (let at: usize = 0; at < <usize> CURSOR_BYTES; at += 8) {
    const ours = load<u64>(a + at);
    store<u64>(a + at, load<u64>(b + at));
    store<u64>(b + at, ours);
  }
}

function isBefore(a: usize, b: usize): bool {
  const ours = load<usize>(a, CURSOR_NEXT);
  const theirs = load<usize>(b, CURSOR_NEXT);
  const position = positionOf(ours);
  if (position != positionOf(theirs)) return position < positionOf(theirs);
  const byRank = load<f64>(a, CURSOR_RANK) - load<f64>(b, CURSOR_RANK);
  return (isNaN(byRank)
    ? breakTie(entryOf(ours), entryOf(theirs), position, lastInputFirst, byNanos)
    : byRank) < 0;
}

/**
 * Negative if the entry `a` goes before `b` at this position.
 * @noinline
 */
export function breakTie(a: usize, b: usize, position: f64, lastInputFirst: bool, byNanos: bool): f64 {
  const nanos = byNanos ? nanosAt(a, position) - nanosAt(b, position) : 0;
  if (nanos) return nanos;
  const byInput = <i32> load<u16>(a, layout.INPUT) - <i32> load<u16>(b, layout.INPUT);
  if (byInput) return lastInputFirst ? -byInput : byInput;
  return load<f64>(a, layout.ORDINAL) - load<f64>(b, layout.ORDINAL);
}

/** A late record that was placed in another millisecond is at its start. */
function nanosAt(entry: usize, position: f64): i32 {
  return load<f64>(entry, layout.TS) == position
    ? load<i32>(entry, layout.FLAGS_AND_NANOS) >> layout.NANOS_SHIFT
    : 0;
}
