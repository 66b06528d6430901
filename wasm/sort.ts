// A stable radix sort of a list by its positions, which are whole numbers. The lowest digit goes first.

import { DIGIT_COUNTS, ITEM_BYTES, ITEM_SPARE, MOST_DIGIT_BITS } from "../lib/record/layout.ts";
import { greater, lesser, positionOf } from "./list.ts";

/** `spare` has room for as many items. Gives the one of the two places that has the sorted list. */
export function sortByPosition(list: usize, end: usize, spare: usize): usize {
  if (isAscending(list, end)) return list;
  let least = Infinity;
  let greatest = -Infinity;
  for (let item = list; item < end; item += ITEM_BYTES) {
    least = lesser(least, positionOf(item));
    greatest = greater(greatest, positionOf(item));
  }
  const size = end - list;
  const bits = 64 - <i32> clz(<i64> greatest - <i64> least);
  // A short list does not repay many counts.
  const mostBits = min(33 - <i32> clz(size / ITEM_BYTES), MOST_DIGIT_BITS);
  const passes = (bits + mostBits - 1) / mostBits;
  const digitBits = (bits + passes - 1) / passes;
  for (let shift = 0; shift < bits; shift += digitBits) {
    countDigits(list, list + size, <i64> least, shift, (1 << digitBits) - 1);
    placeByDigit(list, list + size, spare, 1 << digitBits);
    const sorted = spare;
    spare = list;
    list = sorted;
  }
  return list;
}

function isAscending(item: usize, end: usize): bool {
  for (let last = -Infinity; item < end; item += ITEM_BYTES) {
    if (positionOf(item) < last) return false;
    last = positionOf(item);
  }
  return true;
}

/** Each item notes where its digit's count lies. The counts are of bytes. */
function countDigits(item: usize, end: usize, least: i64, shift: i32, mask: u32): void {
  for (let digit: u32 = 0; digit <= mask; digit++) store<u32>(digit * 4, 0, DIGIT_COUNTS);
  for (; item < end; item += ITEM_BYTES) {
    const count = (<u32> (<u64> (<i64> positionOf(item) - least) >> shift) & mask) * 4;
    store<usize>(item, count, ITEM_SPARE);
    store<usize>(count, load<usize>(count, DIGIT_COUNTS) + ITEM_BYTES, DIGIT_COUNTS);
  }
}

function placeByDigit(item: usize, end: usize, to: usize, digits: usize): void {
  for (let count: usize = 0; count < digits * 4; count += 4) {
    const size = load<usize>(count, DIGIT_COUNTS);
    store<usize>(count, to, DIGIT_COUNTS);
    to += size;
  }
  for (; item < end; item += ITEM_BYTES) {
    const whole = v128.load(item);
    const count = <usize> i32x4.extract_lane(whole, 3);
    const place = load<usize>(count, DIGIT_COUNTS);
    v128.store(place, whole);
    store<usize>(count, place + ITEM_BYTES, DIGIT_COUNTS);
  }
}
