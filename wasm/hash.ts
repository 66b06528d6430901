// The NH hash, under a secret that is new in every run, so that no input can be made to collide.

import { HASH_SECRET, HASH_SECRET_BYTES } from "../lib/record/layout.ts";
import { firstBytes } from "./constants.ts";

/** The secret starts with the multiplier. The rest has a byte for each byte of a round of the text. */
const ROUND_BYTES: usize = HASH_SECRET_BYTES - 16;

export function hashOf(at: usize, length: usize): i32 {
  const multiplier = load<u64>(HASH_SECRET);
  let sum = <u64> length;
  let place: usize = 0;
  for (; length > 16; at += 16, length -= 16) {
    sum += products(v128.load(at), place);
    if ((place += 16) < ROUND_BYTES) continue;
    place = 0;
    sum = mix(sum, multiplier);
  }
  sum += products(v128.and(v128.load(at), firstBytes(length)), place);
  // Keys that count upwards would otherwise fill runs of neighbouring slots.
  return <i32> (mix(sum, multiplier) * multiplier >> 32);
}

function products(bytes: v128, place: usize): u64 {
  const words = i32x4.add(bytes, v128.load(place, HASH_SECRET + 16));
  const first = <u64> i64x2.extract_lane(words, 0);
  const second = <u64> i64x2.extract_lane(words, 1);
  return <u64> <u32> first * (first >> 32) + <u64> <u32> second * (second >> 32);
}

function mix(sum: u64, multiplier: u64): u64 {
  const spread = sum * multiplier;
  return spread ^ spread >> 32;
}
