// The NH hash, under a secret that is new in every run, so that no input can be made to collide.

import { HASH_SECRET, HASH_SECRET_BYTES } from "../lib/record/layout.ts";

/** The first word of the secret is the multiplier. The others each belong to one word of a block of the text. */
const BLOCK_BYTES: usize = HASH_SECRET_BYTES - 8;

export function hashOf(at: usize, length: usize): i32 {
  const multiplier = load<u64>(HASH_SECRET);
  let sum = <u64> length;
  let place: usize = 0;
  for (; length >= 8; at += 8, length -= 8) {
    sum += product(load<u64>(at), place);
    if ((place += 8) < BLOCK_BYTES) continue;
    place = 0;
    sum = mix(sum, multiplier);
  }
  sum += product(load<u64>(at) & (<u64> 1 << 8 * <u64> length) - 1, place);
  // Keys that count upwards would otherwise fill runs of neighbouring slots.
  return <i32> (mix(sum, multiplier) * multiplier >> 32);
}

function product(word: u64, place: usize): u64 {
  const low = <u32> word + load<u32>(place, HASH_SECRET + 8);
  const high = <u32> (word >> 32) + load<u32>(place, HASH_SECRET + 12);
  return <u64> low * <u64> high;
}

function mix(sum: u64, multiplier: u64): u64 {
  const spread = sum * multiplier;
  return spread ^ spread >> 32;
}
