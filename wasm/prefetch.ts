// Touches the memory that the buffers are about to need. Reads that do not depend on one another wait for memory
// together, and the shorter a loop, the more of its turns are under way at once. Each function gives a sum of what it
// read, only so that the reads are not left out.

import * as layout from "../lib/record/layout.ts";
import { ITEM_BYTES, SLOT_ENTRY, SLOT_HASH, SLOT_SIZE } from "../lib/record/layout.ts";
import { homeOf, nextCandidate } from "./key_index.ts";
import { entryOf } from "./list.ts";

const CACHE_LINE: usize = 64;
/** Where an entry lies this near to the one before it, those that follow are likely to lie just beyond. */
const NEAR: usize = 1024;
const TOUCHED_AHEAD: usize = 4096;

/** Lists up to `most` of a buffer's entries, from `entry` on or else from the oldest. Gives how many. */
export function listByAge(buffer: usize, entry: usize, list: usize, most: usize): usize {
  if (!entry) entry = load<usize>(buffer, layout.BUFFER_OLDEST);
  let touched: usize = 0;
  let sum = 0;
  let item = list;
  for (; entry && item < list + most * ITEM_BYTES; item += ITEM_BYTES) {
    store<usize>(item, entry, layout.ITEM_ENTRY);
    const newer = load<usize>(entry, layout.NEWER);
    if (newer - entry < NEAR && touched - newer > TOUCHED_AHEAD) {
      touched = newer + TOUCHED_AHEAD;
      for (let at = newer; at < touched; at += CACHE_LINE) sum ^= load<i32>(at);
    }
    entry = newer;
  }
  store<i32>(item, sum);
  return (item - list) / ITEM_BYTES;
}

/** For the listed entries' headers, first columns and keys. */
export function prefetchEntries(list: usize, end: usize): i32 {
  let sum = 0;
  for (let item = list; item < end; item += ITEM_BYTES) {
    sum ^= load<i32>(entryOf(item)) ^ load<i32>(entryOf(item), CACHE_LINE);
  }
  for (let item = list; item < end; item += ITEM_BYTES) {
    const key = load<u64>(entryOf(item), layout.KEY_AT);
    sum ^= load<i32>(entryOf(item) + <usize> key, 12) ^ load<i32>(entryOf(item), layout.HEADER_BYTES + 12);
  }
  return sum;
}

/** For the whole of usual entries. */
export function prefetchTexts(item: usize, end: usize): i32 {
  let sum = 0;
  for (; item < end; item += ITEM_BYTES) sum ^= load<i32>(entryOf(item)) ^ touchText(entryOf(item));
  return sum;
}

/** After `prefetchEntries`, for their keys' places in the index. */
export function prefetchSlots(item: usize, end: usize): i32 {
  let sum = 0;
  for (; item < end; item += ITEM_BYTES) sum ^= touchSlot(entryOf(item));
  return sum;
}

/**
 * After that, lists the entries that the index is likely to have for those keys. `wanted` has a bit for the mark of each
 * buffer that records of the first input look at, and 16 bits higher those of the second. Gives the list's end.
 */
export function listFirsts(item: usize, end: usize, wanted: u32, to: usize): usize {
  for (; item < end; item += ITEM_BYTES) {
    const hash = load<u32>(entryOf(item), layout.HASH);
    const marks = wanted >> 16 * load<u16>(entryOf(item), layout.INPUT);
    const home = homeOf(hash);
    const hashes = v128.shuffle<i32>(v128.load(home), v128.load(home, 16), 0, 2, 4, 6);
    const unlike = i32x4.shl(v128.xor(hashes, i32x4.splat(hash)), 32 - layout.MARK_SHIFT);
    let matches = i32x4.bitmask(i32x4.eq(unlike, i32x4.splat(0)));
    // The first turn is taken in any case, as a branch on whether there is one would mostly be guessed wrongly.
    do {
      const slot = load<u64>(home + (ctz(matches) & 3) * SLOT_SIZE);
      const mark = (<u32> slot ^ hash) >> layout.MARK_SHIFT;
      store<usize>(to, <usize> (slot >> 32), layout.ITEM_ENTRY);
      to += (<u32> (matches != 0) & marks >> mark) * ITEM_BYTES;
    } while ((matches &= matches - 1));
  }
  return to;
}

/** For the entries whose links change if the listed ones are removed. */
export function prefetchNeighbours(item: usize, end: usize): i32 {
  let sum = 0;
  for (; item < end; item += ITEM_BYTES) {
    const links = load<u64>(entryOf(item), layout.OLDER);
    sum ^= load<i32>(<usize> links, layout.NEWER) ^ load<i32>(<usize> (links >> 32), layout.OLDER);
  }
  return sum;
}

/** Puts in each listed entry's place the one that `link` leads to in its key's ring, unless that has come round. */
export function followLinks(item: usize, end: usize, link: usize): usize {
  let to = item;
  for (; item < end; item += ITEM_BYTES) {
    const linked = load<usize>(entryOf(item) + link);
    const isNew = <usize> (linked != entryOf(item)) & ~linked & layout.LAST_OF_KEY;
    store<usize>(to, linked, layout.ITEM_ENTRY);
    to += isNew * ITEM_BYTES;
  }
  return to;
}

/** For the listed entries' links alone. */
export function prefetchLinks(item: usize, end: usize): i32 {
  let sum = 0;
  for (; item < end; item += ITEM_BYTES) sum ^= load<i32>(entryOf(item), layout.NEXT_OF_KEY);
  return sum;
}

/** What a search is likely to find, or else 0, which is harmless to read. Branches would stop the reads from overlapping. */
export function likelyEntry(home: usize, hash: u32): usize {
  const slot = nextCandidate(home, hash);
  return select(load<usize>(slot, SLOT_ENTRY), 0, load<u32>(slot, SLOT_HASH) == hash);
}

export function touchSlot(entry: usize): i32 {
  const home = homeOf(load<u32>(entry, layout.HASH));
  return load<i32>(home) ^ load<i32>(home, CACHE_LINE / 2 - 4);
}

/** As much of it as a usual record has. */
export function touchText(entry: usize): i32 {
  return load<i32>(entry, 36) ^ load<i32>(entry, 100) ^ load<i32>(entry, 164) ^ load<i32>(entry, 200);
}
