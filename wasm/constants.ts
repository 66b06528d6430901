// Tables at fixed addresses, which each thread fills alike when it starts.

import { BYTE_MASKS, DIGIT_WEIGHTS, POWERS_OF_TEN, SPLATS } from "../lib/record/layout.ts";

for (let byte = 0; byte < 256; byte++) v128.store(byte * 16, i8x16.splat(<i8> byte), SPLATS);
for (let exponent = 0, power: u64 = 1; exponent <= 16; exponent++, power *= 10) {
  store<u64>(exponent * 8, power, POWERS_OF_TEN);
}
v128.store(BYTE_MASKS, i8x16.splat(0));
v128.store(BYTE_MASKS + 16, i8x16.splat(-1));
v128.store(BYTE_MASKS + 32, i8x16.splat(0));
v128.store(DIGIT_WEIGHTS, i16x8.splat(10 << 8 | 1));
v128.store(DIGIT_WEIGHTS + 16, i32x4.splat(1 << 16 | 100));
v128.store(DIGIT_WEIGHTS + 32, i32x4.splat(1 << 16 | 10_000));

/** Sixteen of the byte. V8 would build a constant vector anew at each use, in three steps instead of one. */
export function splat(byte: i32): v128 {
  return v128.load(SPLATS + (byte & 0xff) * 16);
}

/** These have all bits set in 0 to 16 of their bytes. */
export function firstBytes(count: usize): v128 {
  return v128.load(BYTE_MASKS + 32 - count);
}

export function lastBytes(count: usize): v128 {
  return v128.load(BYTE_MASKS + count);
}

/** What joins neighbouring digits in the first round, pairs of them in the second, and fours in the third. */
export function digitWeights(round: usize): v128 {
  return v128.load(DIGIT_WEIGHTS + round * 16);
}

export function powerOfTen(exponent: usize): i64 {
  return load<i64>(exponent * 8, POWERS_OF_TEN);
}
