// A keyed buffer: entries linked by age, a ring of entries for each key, and an index of the rings with linear
// probing. 0 stands for no entry.

import {
  BUFFER_KEYS,
  BUFFER_MASK,
  BUFFER_NEWEST,
  BUFFER_OLDEST,
  BUFFER_SLOTS,
  HASH,
  KEY_AT,
  KEY_LENGTH,
  LAST_OF_KEY,
  NEWER,
  NEXT_OF_KEY,
  OLDER,
  PREVIOUS_OF_KEY,
  SLOT_ENTRY,
  SLOT_HASH,
  SLOT_SIZE,
} from "../lib/record/layout.ts";
import { sameBytes } from "./json.ts";

/** Says whether the index has become too full. */
export function add(buffer: usize, entry: usize): bool {
  const newest = load<usize>(buffer, BUFFER_NEWEST);
  store<usize>(entry, newest, OLDER);
  store<usize>(entry, 0, NEWER);
  store<usize>(newest ? newest + NEWER : buffer + BUFFER_OLDEST, entry);
  store<usize>(buffer, entry, BUFFER_NEWEST);

  const slot = slotOfKey(buffer, entry);
  const found = load<usize>(slot, SLOT_ENTRY);
  const first = found ? found : entry;
  const last = found ? load<usize>(found, PREVIOUS_OF_KEY) : entry;
  store<usize>(last, entry, NEXT_OF_KEY);
  store<usize>(entry, last, PREVIOUS_OF_KEY);
  store<usize>(entry, first | LAST_OF_KEY, NEXT_OF_KEY);
  store<usize>(first, entry, PREVIOUS_OF_KEY);
  if (found) return false;

  store<i32>(slot, load<i32>(entry, HASH), SLOT_HASH);
  store<usize>(slot, entry, SLOT_ENTRY);
  const keys = load<usize>(buffer, BUFFER_KEYS) + 1;
  store<usize>(buffer, keys, BUFFER_KEYS);
  return keys * 2 > load<usize>(buffer, BUFFER_MASK);
}

/** Says whether it was the oldest. */
export function remove(buffer: usize, entry: usize): bool {
  const older = load<usize>(entry, OLDER);
  const newer = load<usize>(entry, NEWER);
  store<usize>(older ? older + NEWER : buffer + BUFFER_OLDEST, newer);
  store<usize>(newer ? newer + OLDER : buffer + BUFFER_NEWEST, older);
  removeFromKey(buffer, entry);
  return older == 0;
}

function removeFromKey(buffer: usize, entry: usize): void {
  const previous = load<usize>(entry, PREVIOUS_OF_KEY);
  if (previous == entry) return freeSlot(buffer, slotOfEntry(buffer, entry));
  const link = load<usize>(entry, NEXT_OF_KEY);
  const next = link & ~LAST_OF_KEY;
  const isFirst = load<usize>(previous, NEXT_OF_KEY) & LAST_OF_KEY;
  store<usize>(previous, link | isFirst, NEXT_OF_KEY);
  store<usize>(next, previous, PREVIOUS_OF_KEY);
  if (isFirst) store<usize>(slotOfEntry(buffer, entry), next, SLOT_ENTRY);
}

/** The oldest entry with the key of `probe`. */
export function firstOfKey(buffer: usize, probe: usize): usize {
  return load<usize>(slotOfKey(buffer, probe), SLOT_ENTRY);
}

/** Puts a copy of `entry` in its place. */
export function replace(buffer: usize, entry: usize, copy: usize): void {
  const older = load<usize>(entry, OLDER);
  const newer = load<usize>(entry, NEWER);
  store<usize>(older ? older + NEWER : buffer + BUFFER_OLDEST, copy);
  store<usize>(newer ? newer + OLDER : buffer + BUFFER_NEWEST, copy);

  const isAlone = load<usize>(entry, PREVIOUS_OF_KEY) == entry;
  const previous = isAlone ? copy : load<usize>(entry, PREVIOUS_OF_KEY);
  const next = isAlone ? copy : load<usize>(entry, NEXT_OF_KEY) & ~LAST_OF_KEY;
  const isFirst = load<usize>(previous, NEXT_OF_KEY) & LAST_OF_KEY;
  store<usize>(previous, copy | isFirst, NEXT_OF_KEY);
  store<usize>(next, copy, PREVIOUS_OF_KEY);
  if (isFirst) store<usize>(slotOfEntry(buffer, entry), copy, SLOT_ENTRY);
}

/** Moves the index to `mask + 1` empty slots. */
export function reindex(buffer: usize, slots: usize, mask: usize): void {
  const old = load<usize>(buffer, BUFFER_SLOTS);
  const oldEnd = old + (load<usize>(buffer, BUFFER_MASK) + 1) * SLOT_SIZE;
  store<usize>(buffer, slots, BUFFER_SLOTS);
  store<usize>(buffer, mask, BUFFER_MASK);
  for (let from = old; from < oldEnd; from += SLOT_SIZE) {
    if (!load<usize>(from, SLOT_ENTRY)) continue;
    let index = load<usize>(from, SLOT_HASH);
    while (load<usize>(slotAt(buffer, index), SLOT_ENTRY)) index++;
    store<u64>(slotAt(buffer, index), load<u64>(from));
  }
}

function slotAt(buffer: usize, index: usize): usize {
  return load<usize>(buffer, BUFFER_SLOTS) + (index & load<usize>(buffer, BUFFER_MASK)) * SLOT_SIZE;
}

/** The slot that has the key, or the empty one where it belongs. */
function slotOfKey(buffer: usize, probe: usize): usize {
  const hash = load<usize>(probe, HASH);
  let index = hash;
  while (true) {
    const slot = slotAt(buffer, index++);
    const entry = load<usize>(slot, SLOT_ENTRY);
    if (!entry || (load<usize>(slot, SLOT_HASH) == hash && sameKey(entry, probe))) return slot;
  }
}

/** For an entry that is the first of its key. */
function slotOfEntry(buffer: usize, entry: usize): usize {
  let index = load<usize>(entry, HASH);
  while (load<usize>(slotAt(buffer, index), SLOT_ENTRY) != entry) index++;
  return slotAt(buffer, index);
}

function sameKey(a: usize, b: usize): bool {
  const length = load<usize>(a, KEY_LENGTH);
  return length == load<usize>(b, KEY_LENGTH) &&
    sameBytes(a + load<usize>(a, KEY_AT), b + load<usize>(b, KEY_AT), length);
}

/** Later keys that had to pass this slot move up, so that no search ends early at the gap. */
function freeSlot(buffer: usize, slot: usize): void {
  const mask = load<usize>(buffer, BUFFER_MASK);
  let gap = (slot - load<usize>(buffer, BUFFER_SLOTS)) / SLOT_SIZE;
  for (let index = gap + 1; load<usize>(slotAt(buffer, index), SLOT_ENTRY); index++) {
    const later = slotAt(buffer, index);
    if ((index - load<usize>(later, SLOT_HASH) & mask) < index - gap) continue;
    store<u64>(slotAt(buffer, gap), load<u64>(later));
    gap = index;
  }
  store<usize>(slotAt(buffer, gap), 0, SLOT_ENTRY);
  store<usize>(buffer, load<usize>(buffer, BUFFER_KEYS) - 1, BUFFER_KEYS);
}
