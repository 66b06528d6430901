// Touches the memory that a buffer is about to need. Reads that do not depend on one another wait for memory
// together, and not in turn. Each function gives a sum of what it read, only so that the reads are not left out.

import {
  BUFFER_MARK,
  BUFFER_OLDEST,
  HASH,
  INPUT,
  ITEM_BYTES,
  ITEM_ENTRY,
  ITEM_SPARE,
  NEWER,
  NEXT_OF_KEY,
  OLDER,
  PREVIOUS_OF_KEY,
  SLOT_ENTRY,
  SLOT_HASH,
} from "../lib/record/layout.ts";
import { homeOf, nextCandidate } from "./key_index.ts";
import { entryOf } from "./list.ts";

const CACHE_LINE: usize = 64;
/** Where an entry lies this near to the one before it, those that follow are likely to lie just beyond. */
const NEAR: usize = 1024;
const TOUCHED_AHEAD: usize = 4096;

/** Lists up to `most` of a buffer's entries, from `entry` on or else from the oldest. Gives how many. */
export function listByAge(buffer: usize, entry: usize, list: usize, most: usize): usize {
  const start = list;
  const end = list + most * ITEM_BYTES;
  if (!entry) entry = load<usize>(buffer, BUFFER_OLDEST);
  let touched: usize = 0;
  let sum = 0;
  for (; entry && list < end; list += ITEM_BYTES) {
    store<usize>(list, entry, ITEM_ENTRY);
    const newer = load<usize>(entry, NEWER);
    if (newer - entry < NEAR && touched - newer > TOUCHED_AHEAD) {
      sum ^= prefetchRange(newer, touched = newer + TOUCHED_AHEAD);
    }
    entry = newer;
  }
  store<i32>(list, sum);
  return (list - start) / ITEM_BYTES;
}

export function prefetchEntries(list: usize, end: usize): i32 {
  let sum = 0;
  for (; list < end; list += ITEM_BYTES) sum ^= touch(entryOf(list));
  return sum;
}

function prefetchRange(at: usize, end: usize): i32 {
  let sum = 0;
  for (; at < end; at += CACHE_LINE) sum ^= load<i32>(at);
  return sum;
}

/** For the places in the index of the listed entries' keys. */
export function prefetchSlots(list: usize, end: usize): i32 {
  let sum = 0;
  for (; list < end; list += ITEM_BYTES) sum ^= touchSlot(entryOf(list));
  return sum;
}

/** After that, for what the listed entries will meet in a buffer: the first of their keys, and those linked to it. */
export function prefetchVisits(buffer: usize, list: usize, end: usize, isGathering: bool): i32 {
  findFirsts(buffer, list, end);
  const input = load<u16>(load<usize>(buffer, BUFFER_OLDEST), INPUT);
  let sum = 0;
  for (let item = list; item < end; item += ITEM_BYTES) {
    const isMet = <i32> !isGathering | <i32> (load<u16>(entryOf(item), INPUT) == input);
    const first = select(load<usize>(item, ITEM_SPARE), 0, isMet);
    store<usize>(item, first, ITEM_SPARE);
    sum ^= touch(first);
  }
  for (let item = list; item < end; item += ITEM_BYTES) {
    const first = load<usize>(item, ITEM_SPARE);
    sum ^= load<i32>(load<usize>(first, PREVIOUS_OF_KEY), NEXT_OF_KEY);
    if (!isGathering) sum ^= touchNeighbours(first);
  }
  return sum;
}

/** Or for a buffer's first entry of each of those keys and, with a `depth` over 1, its next ones, which are to leave. */
export function prefetchKeys(buffer: usize, list: usize, end: usize, depth: i32): i32 {
  findFirsts(buffer, list, end);
  let sum = 0;
  for (const hasSeveral = depth > 1; depth > 0; depth--) {
    for (let item = list; item < end; item += ITEM_BYTES) {
      const found = load<usize>(item, ITEM_SPARE);
      sum ^= touch(found);
    }
    for (let item = list; item < end && hasSeveral; item += ITEM_BYTES) {
      const found = load<usize>(item, ITEM_SPARE);
      sum ^= touchNeighbours(found);
      store<usize>(item, load<usize>(found, NEXT_OF_KEY) & -8, ITEM_SPARE);
    }
  }
  return sum;
}

/** Puts them beside the listed entries. */
function findFirsts(buffer: usize, item: usize, end: usize): void {
  for (const mark = load<u32>(buffer, BUFFER_MARK); item < end; item += ITEM_BYTES) {
    const hash = load<u32>(entryOf(item), HASH) ^ mark;
    store<usize>(item, likelyEntry(homeOf(hash), hash), ITEM_SPARE);
  }
}

/** What a search is likely to find, or else 0, which is harmless to read. Branches would stop the reads from overlapping. */
export function likelyEntry(home: usize, hash: u32): usize {
  const slot = nextCandidate(home, hash);
  return select(load<usize>(slot, SLOT_ENTRY), 0, load<u32>(slot, SLOT_HASH) == hash);
}

export function touchSlot(entry: usize): i32 {
  const home = homeOf(load<u32>(entry, HASH));
  return load<i32>(home) ^ load<i32>(home, CACHE_LINE / 2 - 4);
}

/** Its header, and as far as its key mostly lies. */
export function touch(entry: usize): i32 {
  return load<i32>(entry) ^ load<i32>(entry, 52) ^ load<i32>(entry, 104);
}

/** As much of it as a usual record has. */
export function touchText(entry: usize): i32 {
  return load<i32>(entry, 36) ^ load<i32>(entry, 100) ^ load<i32>(entry, 164) ^ load<i32>(entry, 200);
}

export function touchNeighbours(entry: usize): i32 {
  return load<i32>(load<usize>(entry, OLDER), NEWER) ^ load<i32>(load<usize>(entry, NEWER), OLDER);
}
