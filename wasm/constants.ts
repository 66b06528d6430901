// Tables at fixed addresses, which each thread fills alike when it starts.

import { POWERS_OF_TEN, SPLATS } from "../lib/record/layout.ts";

for (let byte = 0; byte < 256; byte++) v128.store(byte * 16, i8x16.splat(<i8> byte), SPLATS);
for (let exponent = 0, power: u64 = 1; exponent <= 16; exponent++, power *= 10) {
  store<u64>(exponent * 8, power, POWERS_OF_TEN);
}

/** Sixteen of the byte. V8 would build a constant vector anew at each use, in three steps instead of one. */
export function splat(byte: i32): v128 {
  return v128.load(SPLATS + (byte & 0xff) * 16);
}

export function powerOfTen(exponent: usize): i64 {
  return load<i64>(exponent * 8, POWERS_OF_TEN);
}
