// A keyed buffer: entries linked by age, and a ring of entries for each key, which the index leads to. 0 stands for no
// entry.

import {
  BUFFER_KEYS,
  BUFFER_MARK,
  BUFFER_NEWEST,
  BUFFER_OLDEST,
  LAST_OF_KEY,
  NEWER,
  NEXT_OF_KEY,
  OLDER,
  PREVIOUS_OF_KEY,
  SLOT_ENTRY,
} from "../lib/record/layout.ts";
import { fillSlot, freeSlot, slotOfEntry, slotOfKey } from "./key_index.ts";
import { hold } from "./list.ts";

/** Says whether the index has become too full. */
export function add(buffer: usize, entry: usize): bool {
  return addAt(buffer, entry, slotOfKey(entry, markOf(buffer)));
}

/** For a buffer that has one entry of a key at most. Gives -1 if it has taken the place of one, and else what `add` does. */
export function supersede(buffer: usize, entry: usize): i32 {
  const slot = slotOfKey(entry, markOf(buffer));
  const known = load<usize>(slot, SLOT_ENTRY);
  if (!known) return <i32> addAt(buffer, entry, slot);
  unlink(buffer, known);
  append(buffer, entry);
  standAlone(entry);
  store<usize>(slot, entry, SLOT_ENTRY);
  return -1;
}

function addAt(buffer: usize, entry: usize, slot: usize): bool {
  append(buffer, entry);
  const found = load<usize>(slot, SLOT_ENTRY);
  if (!found) {
    standAlone(entry);
    countKeys(buffer, 1);
    return fillSlot(slot, entry, markOf(buffer));
  }
  const last = load<usize>(found, PREVIOUS_OF_KEY);
  store<usize>(last, entry, NEXT_OF_KEY);
  store<usize>(entry, last, PREVIOUS_OF_KEY);
  store<usize>(entry, found | LAST_OF_KEY, NEXT_OF_KEY);
  store<usize>(found, entry, PREVIOUS_OF_KEY);
  return false;
}

function standAlone(entry: usize): void {
  store<usize>(entry, entry, PREVIOUS_OF_KEY);
  store<usize>(entry, entry | LAST_OF_KEY, NEXT_OF_KEY);
}

/** Says whether it was the oldest. */
export function remove(buffer: usize, entry: usize): bool {
  removeFromKey(buffer, entry);
  return unlink(buffer, entry);
}

/** Gives how many entries the key had. */
export function removeKey(buffer: usize, first: usize): i32 {
  countKeys(buffer, -1);
  freeSlot(slotOfEntry(first, markOf(buffer)));
  let count = 0;
  for (let link = first; !(link & LAST_OF_KEY); link = load<usize>(link, NEXT_OF_KEY), count++) {
    unlink(buffer, link);
  }
  return count;
}

function append(buffer: usize, entry: usize): void {
  hold(entry, 1);
  const newest = load<usize>(buffer, BUFFER_NEWEST);
  // Its link to a newer one follows, and is 0.
  store<u64>(entry, newest, OLDER);
  store<usize>(newest ? newest + NEWER : buffer + BUFFER_OLDEST, entry);
  store<usize>(buffer, entry, BUFFER_NEWEST);
}

/** Takes it out of the order of age, and says whether it was the oldest. */
function unlink(buffer: usize, entry: usize): bool {
  hold(entry, -1);
  const older = load<usize>(entry, OLDER);
  const newer = load<usize>(entry, NEWER);
  store<usize>(older ? older + NEWER : buffer + BUFFER_OLDEST, newer);
  store<usize>(newer ? newer + OLDER : buffer + BUFFER_NEWEST, older);
  return older == 0;
}

function removeFromKey(buffer: usize, entry: usize): void {
  const previous = load<usize>(entry, PREVIOUS_OF_KEY);
  if (previous == entry) {
    countKeys(buffer, -1);
    return freeSlot(slotOfEntry(entry, markOf(buffer)));
  }
  const link = load<usize>(entry, NEXT_OF_KEY);
  const next = link & ~LAST_OF_KEY;
  const isFirst = load<usize>(previous, NEXT_OF_KEY) & LAST_OF_KEY;
  store<usize>(previous, link | isFirst, NEXT_OF_KEY);
  store<usize>(next, previous, PREVIOUS_OF_KEY);
  if (isFirst) store<usize>(slotOfEntry(entry, markOf(buffer)), next, SLOT_ENTRY);
}

/** The oldest entry with the key of `probe`. */
export function firstOfKey(buffer: usize, probe: usize): usize {
  return load<usize>(slotOfKey(probe, markOf(buffer)), SLOT_ENTRY);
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
  if (isFirst) store<usize>(slotOfEntry(entry, markOf(buffer)), copy, SLOT_ENTRY);
}

function markOf(buffer: usize): u32 {
  return load<u32>(buffer, BUFFER_MARK);
}

function countKeys(buffer: usize, change: i32): void {
  store<i32>(buffer, load<i32>(buffer, BUFFER_KEYS) + change, BUFFER_KEYS);
}
