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
  hold(entry, 1);
  const newest = load<usize>(buffer, BUFFER_NEWEST);
  store<usize>(entry, newest, OLDER);
  store<usize>(entry, 0, NEWER);
  store<usize>(newest ? newest + NEWER : buffer + BUFFER_OLDEST, entry);
  store<usize>(buffer, entry, BUFFER_NEWEST);

  const slot = slotOfKey(entry, markOf(buffer));
  const found = load<usize>(slot, SLOT_ENTRY);
  const first = found ? found : entry;
  const last = found ? load<usize>(found, PREVIOUS_OF_KEY) : entry;
  store<usize>(last, entry, NEXT_OF_KEY);
  store<usize>(entry, last, PREVIOUS_OF_KEY);
  store<usize>(entry, first | LAST_OF_KEY, NEXT_OF_KEY);
  store<usize>(first, entry, PREVIOUS_OF_KEY);
  if (found) return false;
  countKeys(buffer, 1);
  return fillSlot(slot, entry, markOf(buffer));
}

/** Says whether it was the oldest. */
export function remove(buffer: usize, entry: usize): bool {
  const older = load<usize>(entry, OLDER);
  const newer = load<usize>(entry, NEWER);
  store<usize>(older ? older + NEWER : buffer + BUFFER_OLDEST, newer);
  store<usize>(newer ? newer + OLDER : buffer + BUFFER_NEWEST, older);
  removeFromKey(buffer, entry);
  hold(entry, -1);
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
