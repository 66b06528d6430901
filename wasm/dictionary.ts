// Numbers texts in the order in which they are first seen, so that each needs to become a string only once.

import {
  DICTIONARY_COUNT,
  DICTIONARY_SLOT_COUNT,
  DICTIONARY_SLOTS,
  DICTIONARY_TEXT_BYTES,
  DICTIONARY_USED,
  OVERRUN_BYTES,
  SLOT_ENTRY,
  SLOT_HASH,
  SLOT_SIZE,
} from "../lib/record/layout.ts";
import { copy } from "./copy.ts";
import { sameBytes } from "./json.ts";

// A text's copy.
const NUMBER: usize = 0;
const LENGTH: usize = 4;
const TEXT: usize = 8;

/** Gives the text's number, or -1 if it is new and the dictionary is full. */
export function intern(dictionary: usize, text: usize, length: usize, hash: usize): i32 {
  let index = hash;
  while (true) {
    const slot = dictionary + DICTIONARY_SLOTS + (index++ & DICTIONARY_SLOT_COUNT - 1) * SLOT_SIZE;
    const known = load<usize>(slot, SLOT_ENTRY);
    if (!known) return insert(dictionary, slot, text, length, hash);
    const isSame = load<usize>(slot, SLOT_HASH) == hash && load<usize>(known, LENGTH) == length &&
      sameBytes(known + TEXT, text, length);
    if (isSame) return load<i32>(known, NUMBER);
  }
}

function insert(dictionary: usize, slot: usize, text: usize, length: usize, hash: usize): i32 {
  const number = load<i32>(dictionary, DICTIONARY_COUNT);
  const used = load<usize>(dictionary, DICTIONARY_USED);
  if (2 * number >= DICTIONARY_SLOT_COUNT || used + length + OVERRUN_BYTES > <usize> DICTIONARY_TEXT_BYTES) {
    return -1;
  }
  const known = dictionary + DICTIONARY_SLOTS + DICTIONARY_SLOT_COUNT * SLOT_SIZE + used;
  store<i32>(known, number, NUMBER);
  store<usize>(known, length, LENGTH);
  copy(known + TEXT, text, length);
  store<usize>(slot, hash, SLOT_HASH);
  store<usize>(slot, known, SLOT_ENTRY);
  store<i32>(dictionary, number + 1, DICTIONARY_COUNT);
  store<usize>(dictionary, used + (TEXT + length + 3 & -4), DICTIONARY_USED);
  return number;
}
