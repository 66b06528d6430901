// Numbers texts in the order in which they are first seen, so that each needs to become a string only once.

import {
  DICTIONARY_COUNT,
  DICTIONARY_DOUBLINGS,
  DICTIONARY_SLOT_COUNT,
  DICTIONARY_SLOTS,
  DICTIONARY_TEXT_BYTES,
  DICTIONARY_USED,
  HASH as ENTRY_HASH,
  ITEM_BYTES,
  OVERRUN_BYTES,
  SLOT_ENTRY,
  SLOT_HASH,
  SLOT_SIZE,
} from "../lib/record/layout.ts";
import { copy } from "./copy.ts";
import { sameBytes } from "./json.ts";
import { entryOf } from "./list.ts";
import { likelyEntry } from "./prefetch.ts";

// A text's copy.
const NUMBER: usize = 0;
const LENGTH: usize = 4;
const HASH: usize = 8;
const TEXT: usize = 12;

/** It uses no more of its slots than it needs, so that those stay in the processor's cache. */
const FIRST_SLOT_COUNT: usize = 1024;

/** Gives the text's number, or -1 if it is new and the dictionary is full. */
export function intern(dictionary: usize, text: usize, length: usize, hash: usize): i32 {
  const slot = slotOf(dictionary, text, length, hash);
  const known = load<usize>(slot, SLOT_ENTRY);
  return known ? load<i32>(known, NUMBER) : insert(dictionary, slot, text, length, hash);
}

/** The text's number, or -1 if it has none. */
export function knownNumber(dictionary: usize, text: usize, length: usize, hash: usize): i32 {
  const known = load<usize>(slotOf(dictionary, text, length, hash), SLOT_ENTRY);
  return known ? load<i32>(known, NUMBER) : -1;
}

/** For prefetching: the slots of the listed entries' keys. */
export function touchSlots(dictionary: usize, item: usize, end: usize): i32 {
  let sum = 0;
  for (const mask = slotCount(dictionary) - 1; item < end; item += ITEM_BYTES) {
    sum ^= load<i32>(
      dictionary + (load<usize>(entryOf(item), ENTRY_HASH) & mask) * SLOT_SIZE,
      DICTIONARY_SLOTS,
    );
  }
  return sum;
}

/** And then the copy that the hash is likely to lead to. */
export function likelyText(dictionary: usize, hash: usize): usize {
  return likelyEntry(dictionary + DICTIONARY_SLOTS + (hash & slotCount(dictionary) - 1) * SLOT_SIZE, hash);
}

export function guessNumber(likely: usize): i32 {
  return load<i32>(likely, NUMBER);
}

function slotCount(dictionary: usize): usize {
  return FIRST_SLOT_COUNT << load<usize>(dictionary, DICTIONARY_DOUBLINGS);
}

function copies(dictionary: usize): usize {
  return dictionary + DICTIONARY_SLOTS + DICTIONARY_SLOT_COUNT * SLOT_SIZE;
}

function sizeOfCopy(length: usize): usize {
  return TEXT + length + 3 & -4;
}

/** The slot that has the text, or the empty one where it belongs. */
function slotOf(dictionary: usize, text: usize, length: usize, hash: usize): usize {
  const mask = slotCount(dictionary) - 1;
  let index = hash;
  while (true) {
    const slot = dictionary + DICTIONARY_SLOTS + (index++ & mask) * SLOT_SIZE;
    const known = load<usize>(slot, SLOT_ENTRY);
    if (!known) return slot;
    if (load<usize>(slot, SLOT_HASH) != hash || load<usize>(known, LENGTH) != length) continue;
    if (sameBytes(known + TEXT, text, length)) return slot;
  }
}

function insert(dictionary: usize, slot: usize, text: usize, length: usize, hash: usize): i32 {
  const number = load<usize>(dictionary, DICTIONARY_COUNT);
  const used = load<usize>(dictionary, DICTIONARY_USED);
  const needsSlots = number * 2 >= slotCount(dictionary);
  if (needsSlots && slotCount(dictionary) == DICTIONARY_SLOT_COUNT) return -1;
  if (used + length + OVERRUN_BYTES > <usize> DICTIONARY_TEXT_BYTES) return -1;
  const known = copies(dictionary) + used;
  store<usize>(known, number, NUMBER);
  store<usize>(known, length, LENGTH);
  store<usize>(known, hash, HASH);
  copy(known + TEXT, text, length);
  fill(slot, known);
  store<usize>(dictionary, number + 1, DICTIONARY_COUNT);
  store<usize>(dictionary, used + sizeOfCopy(length), DICTIONARY_USED);
  if (needsSlots) double(dictionary);
  return <i32> number;
}

function fill(slot: usize, known: usize): void {
  store<usize>(slot, load<usize>(known, HASH), SLOT_HASH);
  store<usize>(slot, known, SLOT_ENTRY);
}

function double(dictionary: usize): void {
  const slots = dictionary + DICTIONARY_SLOTS;
  for (let slot = slots; slot < slots + slotCount(dictionary) * SLOT_SIZE; slot += SLOT_SIZE) {
    store<u64>(slot, 0);
  }
  store<i32>(dictionary, load<i32>(dictionary, DICTIONARY_DOUBLINGS) + 1, DICTIONARY_DOUBLINGS);
  const end = copies(dictionary) + load<usize>(dictionary, DICTIONARY_USED);
  for (let known = copies(dictionary); known < end; known += sizeOfCopy(load<usize>(known, LENGTH))) {
    fill(slotOf(dictionary, known + TEXT, load<usize>(known, LENGTH), load<usize>(known, HASH)), known);
  }
}
