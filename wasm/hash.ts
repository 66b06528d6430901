// Hashes a key whose id can be read straight off its spelling, as lib/record/key_hash.ts would.

import { BACKSLASH, byteAt, DOT, isDigit, lastEscape, MINUS, QUOTE, skipDigits, ZERO } from "./json.ts";

export const NOT_PLAIN = -1;

const LONGEST_PLAIN_NUMBER: usize = 1024;
const FINAL_ROUNDS: usize = 3;

/** The hash of the valid value in `[start, end)`, or `NOT_PLAIN`. */
export function hashValue(start: usize, end: usize, secret: usize, salt: i32): i32 {
  if (end - start > LONGEST_PLAIN_NUMBER) return NOT_PLAIN;
  if (byteAt(start) == QUOTE) {
    if (end - start == 2 || (lastEscape > start && hasEscape(start, end))) return NOT_PLAIN;
    start++;
    end--;
  } else if (!isPlainNumber(start, end)) return NOT_PLAIN;
  return halfSipHash(start, end - start, secret, salt);
}

function hasEscape(start: usize, end: usize): bool {
  for (let at = start; at < end; at++) if (byteAt(at) == BACKSLASH) return true;
  return false;
}

function isPlainNumber(start: usize, end: usize): bool {
  const digits = byteAt(start) == MINUS ? start + 1 : start;
  if (!isDigit(byteAt(digits))) return false;
  const point = skipDigits(digits);
  if (point == end) return digits == start || byteAt(digits) != ZERO;
  return byteAt(point) == DOT && skipDigits(point + 1) == end && byteAt(end - 1) != ZERO;
}

function halfSipHash(at: usize, length: usize, secret: usize, salt: i32): i32 {
  let v0 = load<u32>(secret);
  let v1 = load<u32>(secret + 4) ^ salt;
  let v2 = v0 ^ 0x6c796765;
  let v3 = v1 ^ 0x74656462;
  const lastWord = length >> 2;
  for (let round: usize = 0; round <= lastWord + FINAL_ROUNDS; round++) {
    let word = round <= lastWord ? load<u32>(at + round * 4) : 0;
    if (round == lastWord) word = (word & ((1 << (<u32> length & 3) * 8) - 1)) | <u32> length << 24;
    if (round == lastWord + 1) v2 ^= 0xff;
    v3 ^= word;
    v0 += v1;
    v1 = rotl(v1, 5) ^ v0;
    v2 += v3;
    v3 = rotl(v3, 8) ^ v2;
    v0 = rotl(v0, 16) + v3;
    v3 = rotl(v3, 7) ^ v0;
    v2 += v1;
    v1 = rotl(v1, 13) ^ v2;
    v2 = rotl(v2, 16);
    v0 ^= word;
  }
  return (v1 ^ v3) >>> 2;
}
