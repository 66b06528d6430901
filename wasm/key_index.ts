// The index that all keyed buffers share, with linear probing. A buffer marks the top bits of its hashes, so a key's
// slots lie side by side, and looking it up in one buffer brings it into the cache for the others.

import {
  HASH,
  INDEX_KEYS,
  INDEX_MASK,
  INDEX_SLOTS,
  INDEX_SPARE_SLOTS,
  KEY_AT,
  KEY_LENGTH,
  SLOT_ENTRY,
  SLOT_HASH,
  SLOT_SIZE,
} from "../lib/record/layout.ts";
import { splat } from "./constants.ts";
import { sameBytes } from "./json.ts";

/** A search looks at this many at once, so that it seldom has a branch to guess. */
const SLOTS_AT_ONCE: usize = 4;

export function homeOf(hash: u32): usize {
  return load<usize>(INDEX_SLOTS) + (hash & load<u32>(INDEX_MASK)) * SLOT_SIZE;
}

/** Of the slots from this one on, the first that has the hash or is empty, or else the one after those looked at. */
export function nextCandidate(slot: usize, hash: u32): usize {
  const first = v128.load(slot);
  const second = v128.load(slot, 16);
  const hasHash = i32x4.eq(v128.shuffle<i32>(first, second, 0, 2, 4, 6), i32x4.splat(hash));
  const isEmpty = i32x4.eq(v128.shuffle<i32>(first, second, 1, 3, 5, 7), splat(0));
  return slot + ctz(i32x4.bitmask(v128.or(hasHash, isEmpty)) | 1 << SLOTS_AT_ONCE) * SLOT_SIZE;
}

/** The slot that has the key of `probe`, or the empty one where it belongs. */
export function slotOfKey(probe: usize, mark: u32): usize {
  const hash = load<u32>(probe, HASH) ^ mark;
  let slot = homeOf(hash);
  while (true) {
    slot = nextCandidate(slot, hash);
    const entry = load<usize>(slot, SLOT_ENTRY);
    if (!entry || (load<u32>(slot, SLOT_HASH) == hash && sameKey(entry, probe))) return slot;
    slot += SLOT_SIZE;
  }
}

/** For an entry that is the first of its key. */
export function slotOfEntry(entry: usize, mark: u32): usize {
  const hash = load<u32>(entry, HASH) ^ mark;
  let slot = nextCandidate(homeOf(hash), hash);
  while (load<usize>(slot, SLOT_ENTRY) != entry) slot += SLOT_SIZE;
  return slot;
}

/** Says whether the index has become too full. */
export function fillSlot(slot: usize, entry: usize, mark: u32): bool {
  store<u64>(slot, <u64> entry << 32 | load<u32>(entry, HASH) ^ mark);
  const keys = load<u32>(INDEX_KEYS) + 1;
  const mask = load<u32>(INDEX_MASK);
  store<u32>(INDEX_KEYS, keys);
  // Searches do not wrap round, so the last slots must stay empty.
  return keys * 2 > mask || slot > homeOf(mask) + INDEX_SPARE_SLOTS / 2 * SLOT_SIZE;
}

/** Later keys that had to pass this slot move up, so that no search ends early at the gap. */
export function freeSlot(gap: usize): void {
  for (let later = gap + SLOT_SIZE; load<usize>(later, SLOT_ENTRY); later += SLOT_SIZE) {
    if (homeOf(load<u32>(later, SLOT_HASH)) > gap) continue;
    store<u64>(gap, load<u64>(later));
    gap = later;
  }
  store<u64>(gap, 0);
  store<u32>(INDEX_KEYS, load<u32>(INDEX_KEYS) - 1);
}

/** Moves the index to `mask + 1` empty slots, and the spare ones. */
export function reindex(slots: usize, mask: u32): void {
  const old = load<usize>(INDEX_SLOTS);
  const oldEnd = old ? homeOf(-1) + INDEX_SPARE_SLOTS * SLOT_SIZE : 0;
  store<usize>(INDEX_SLOTS, slots);
  store<u32>(INDEX_MASK, mask);
  for (let from = old; from < oldEnd; from += SLOT_SIZE) {
    if (!load<usize>(from, SLOT_ENTRY)) continue;
    let to = homeOf(load<u32>(from, SLOT_HASH));
    while (load<usize>(to, SLOT_ENTRY)) to += SLOT_SIZE;
    store<u64>(to, load<u64>(from));
  }
}

function sameKey(a: usize, b: usize): bool {
  const length = load<usize>(a, KEY_LENGTH);
  return length == load<usize>(b, KEY_LENGTH) &&
    sameBytes(a + load<usize>(a, KEY_AT), b + load<usize>(b, KEY_AT), length);
}
