// Keeps one copy of each text, numbered in the order in which they are first seen.

import * as layout from "../lib/record/layout.ts";
import { SLOT_SIZE } from "../lib/record/layout.ts";
import { endOf, setSpan, spanAt, startOf } from "./block.ts";
import { copy } from "./copy.ts";
import { sameBytes } from "./json.ts";
import { likelyEntry } from "./prefetch.ts";

// Of the dictionary in hand. Unlike the memory, globals cost no bounds check.
let slots: usize = 0;
let mask: usize = 0;
/** Where the text lies in a copy. */
export let textAt: usize = 0;

export function openDictionary(dictionary: usize): void {
  slots = dictionary + layout.DICTIONARY_SLOTS;
  mask = load<usize>(dictionary, layout.DICTIONARY_MASK);
  textAt = layout.COPY_ROOM + load<usize>(dictionary, layout.DICTIONARY_ROOM);
}

/** Gives the text's copy, or 0 if it is new and the dictionary is full. */
export function intern(dictionary: usize, text: usize, length: usize, hash: usize): usize {
  openDictionary(dictionary);
  const slot = slotOf(text, length, hash);
  const known = endOf(spanAt(slot));
  return known ? known : insert(dictionary, slot, text, length, hash);
}

/** The text's copy, or 0. */
export function lookUp(text: usize, length: usize, hash: usize): usize {
  return endOf(spanAt(slotOf(text, length, hash)));
}

export function homeOf(hash: usize): usize {
  return slots + (hash & mask) * SLOT_SIZE;
}

/** For prefetching: the copy that the hash is likely to lead to. */
export function likelyCopy(hash: usize): usize {
  return likelyEntry(homeOf(hash), hash);
}

/** The slot that has the text, or the empty one where it belongs. */
function slotOf(text: usize, length: usize, hash: usize): usize {
  let index = hash;
  while (true) {
    const slot = homeOf(index++);
    const known = endOf(spanAt(slot));
    if (!known) return slot;
    if (startOf(spanAt(slot)) != hash || load<usize>(known, layout.COPY_LENGTH) != length) continue;
    if (sameBytes(known + textAt, text, length)) return slot;
  }
}

/** @noinline */
function insert(dictionary: usize, slot: usize, text: usize, length: usize, hash: usize): usize {
  const number = load<usize>(dictionary, layout.DICTIONARY_COUNT);
  const known = load<usize>(dictionary, layout.DICTIONARY_FREE);
  const needsSlots = number * 2 > mask;
  if (needsSlots && slots + 2 * (mask + 1) * SLOT_SIZE > load<usize>(dictionary, layout.DICTIONARY_COPIES)) {
    return 0;
  }
  if (sizeOfCopy(length) > load<usize>(dictionary, layout.DICTIONARY_END) - known) return 0;
  store<usize>(known, number, layout.COPY_NUMBER);
  store<usize>(known, length, layout.COPY_LENGTH);
  store<usize>(known, hash, layout.COPY_HASH);
  for (let at = known + layout.COPY_ROOM; at < known + textAt; at += 4) store<u32>(at, 0);
  copy(known + textAt, text, length);
  setSpan(slot, hash, known);
  store<usize>(dictionary, number + 1, layout.DICTIONARY_COUNT);
  store<usize>(dictionary, known + sizeOfCopy(length), layout.DICTIONARY_FREE);
  if (needsSlots) double(dictionary, known + sizeOfCopy(length));
  return known;
}

function sizeOfCopy(length: usize): usize {
  return textAt + length + layout.ALIGNMENT - 1 & -layout.ALIGNMENT;
}

function double(dictionary: usize, end: usize): void {
  store<usize>(dictionary, mask = 2 * mask + 1, layout.DICTIONARY_MASK);
  for (let index: usize = 0; index <= mask; index++) store<u64>(homeOf(index), 0);
  for (let known = load<usize>(dictionary, layout.DICTIONARY_COPIES); known < end;) {
    const hash = load<usize>(known, layout.COPY_HASH);
    const length = load<usize>(known, layout.COPY_LENGTH);
    setSpan(slotOf(known + textAt, length, hash), hash, known);
    known += sizeOfCopy(length);
  }
}
