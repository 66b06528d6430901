// Puts a pair's result together from its entries, and from the text between them that
// lib/runtime/write/stamp.ts keeps.

import {
  FLAGS_AND_NANOS,
  KEY_AT,
  KEY_IN_QUOTES,
  KEY_LENGTH,
  TEXT_AT,
  TEXT_LENGTH,
} from "../lib/record/layout.ts";
import { copy } from "./copy.ts";

/** `{"key":`, `,"right"` and `null`, with their first letter in the lowest byte. */
const BEFORE_KEY: u64 = 0x003a2279656b227b;
const BEFORE_RIGHT: u64 = 0x227468676972222c;
const COLON = 0x3a;
const NULL: u32 = 0x6c6c756e;
/** For the labels, and for copying to run over. */
const ROOM_TO_SPARE: usize = 64;

/**
 * Writes all but the closing brace. `middle` is the text between the key and the left record, and a missing record
 * is 0. Gives the end, or if that might lie past `limit`, the room that is needed as a negative number.
 */
export function splicePair(
  to: usize,
  limit: usize,
  middle: usize,
  length: usize,
  left: usize,
  right: usize,
): i32 {
  const first = left ? left : right;
  const longest = spellingBound(first) + length + textLength(left) + textLength(right) + ROOM_TO_SPARE;
  if (to + longest > limit) return -(<i32> longest);
  to = putRecord(copy(spliceKey(to, first), middle, length), left);
  store<u64>(to, BEFORE_RIGHT);
  store<u8>(to, COLON, 8);
  return <i32> putRecord(to + 9, right);
}

function spliceKey(to: usize, entry: usize): usize {
  store<u64>(to, BEFORE_KEY);
  to += 7;
  const keyAt = load<usize>(entry, KEY_AT);
  const keyLength = load<usize>(entry, KEY_LENGTH);
  if (!keyLength) return putRecord(to, 0);
  const afterText = <usize> load<u16>(entry, TEXT_AT) + textLength(entry) + 1;
  if (keyAt >= afterText) return copy(to, entry + afterText, keyAt - afterText);
  const quotes = <usize> ((load<u8>(entry, FLAGS_AND_NANOS) & KEY_IN_QUOTES) != 0);
  return copy(to, entry + keyAt - quotes, keyLength + quotes * 2);
}

function spellingBound(entry: usize): usize {
  return load<usize>(entry, KEY_AT) + load<usize>(entry, KEY_LENGTH);
}

function textLength(entry: usize): usize {
  return entry ? load<usize>(entry, TEXT_LENGTH) : 0;
}

function putRecord(to: usize, entry: usize): usize {
  if (entry) return copy(to, entry + load<u16>(entry, TEXT_AT), textLength(entry));
  store<u32>(to, NULL);
  return to + 4;
}
