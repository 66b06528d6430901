// The loops over a list of entries and their positions. Each takes the addresses where its items start and end.

import {
  FLAGS_AND_NANOS,
  HELD_BYTES,
  ITEM_BYTES,
  ITEM_ENTRY,
  ITEM_POSITION,
  NANOS_SHIFT,
  SEGMENT_SHIFT,
  SIZE,
} from "../lib/record/layout.ts";

export function entryOf(item: usize): usize {
  return load<usize>(item, ITEM_ENTRY);
}

export function positionOf(item: usize): f64 {
  return load<f64>(item, ITEM_POSITION);
}

// Unlike `min` and `max`, these are one instruction and have no branch. They keep `a` if `b` is NaN.

export function lesser(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmin(f64x2.splat(a), f64x2.splat(b)), 0);
}

export function greater(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}

/** Counts the entry as held once more, or with -1 once less. */
export function hold(entry: usize, times: i32): void {
  const count = (entry >> SEGMENT_SHIFT) * 4;
  store<i32>(count, load<i32>(count, HELD_BYTES) + times * load<i32>(entry, SIZE), HELD_BYTES);
}

export function holdAll(item: usize, end: usize, times: i32): void {
  for (; item < end; item += ITEM_BYTES) hold(entryOf(item), times);
}

export function hasNanos(item: usize, end: usize): bool {
  let all: u32 = 0;
  for (; item < end; item += ITEM_BYTES) all |= load<u32>(entryOf(item), FLAGS_AND_NANOS);
  return all >> NANOS_SHIFT != 0;
}

export function leastPosition(item: usize, end: usize): f64 {
  let least = Infinity;
  for (; item < end; item += ITEM_BYTES) least = lesser(least, positionOf(item));
  return least;
}

export function setPositions(item: usize, end: usize, position: f64, step: f64): void {
  for (; item < end; item += ITEM_BYTES, position += step) store<f64>(item, position, ITEM_POSITION);
}

/** Stops at the first item that lies past `limit`. Gives how many it has copied. */
export function copyUpTo(start: usize, end: usize, limit: f64, to: usize): usize {
  let item = start;
  for (; item < end; item += ITEM_BYTES, to += ITEM_BYTES) {
    const whole = v128.load(item);
    if (f64x2.extract_lane(whole, 0) > limit) break;
    v128.store(to, whole);
  }
  return (item - start) / ITEM_BYTES;
}

/** Moves out the items up to `limit`, and the others up. Gives how many have left. `to` has room for all. */
export function moveUpTo(item: usize, end: usize, limit: f64, to: usize): usize {
  let kept = item;
  for (; item < end; item += ITEM_BYTES) {
    const whole = v128.load(item);
    const step = <usize> (f64x2.extract_lane(whole, 0) <= limit) * ITEM_BYTES;
    v128.store(to, whole);
    v128.store(kept, whole);
    to += step;
    kept += ITEM_BYTES - step;
  }
  return (end - kept) / ITEM_BYTES;
}
