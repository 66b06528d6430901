// Finds, reads and writes runs of digits, many at a time.

import { digitWeights, lastBytes, powerOfTen, splat } from "./constants.ts";

export const ZERO = 0x30;
const EIGHT_ZEROS: u64 = 0x3030303030303030;
const EIGHT_PLACES: u64 = 100_000_000;
const MINUS = 0x2d;
const DOT = 0x2e;

/** Neighbouring times differ only in their last eight digits. */
let lastHigh: u64 = 0;
let lastHighDigits: u64 = 0;

export function isDigit(byte: i32): bool {
  return <u32> (byte - ZERO) < 10;
}

/** A bit for each of the 16 bytes from `at` on that is no digit. */
export function nonDigits(at: usize): i32 {
  return nonDigitsOf(v128.load(at));
}

export function nonDigitsOf(bytes: v128): i32 {
  // Shifted so that the digits are the ten least of all signed bytes.
  const shifted = i8x16.add(bytes, splat(128 - ZERO));
  return i8x16.bitmask(i8x16.gt_s(shifted, splat(9 - 128)));
}

/** Zero or more digits. */
export function skipDigits(at: usize): usize {
  let others = nonDigits(at);
  while (!others) others = nonDigits(at += 16);
  return at + ctz(others);
}

/**
 * Where the id of a number ends, if it can be read straight off its spelling, and otherwise 0. Zeros at the end of a
 * fraction do not count, and neither does the sign of zero.
 */
export function plainNumberEnd(start: usize, end: usize): usize {
  const digits = load<u8>(start) == MINUS ? start + 1 : start;
  if (!isDigit(load<u8>(digits))) return 0;
  const point = skipDigits(digits);
  if (point != end) {
    if (load<u8>(point) != DOT || skipDigits(point + 1) != end) return 0;
    while (load<u8>(end - 1) == ZERO) end--;
    if (end == point + 1) end = point;
  }
  return digits != start && end == digits + 1 && load<u8>(digits) == ZERO ? 0 : end;
}

/** The number that 1 to 16 digits spell. */
export function valueOfDigits(at: usize, count: usize): i64 {
  return valueOfLast(v128.load(at + count - 16), count);
}

/** The same for the last bytes of a vector. It adds neighbours up in pairs, then fours, then eights. */
export function valueOfLast(bytes: v128, count: usize): i64 {
  const digits = v128.and(v128.and(bytes, splat(0x0f)), lastBytes(count));
  const pairs = i16x8.shr_u(i16x8.mul(digits, digitWeights(0)), 8);
  const fours = i32x4.dot_i16x8_s(pairs, digitWeights(1));
  const eights = <u64> i64x2.extract_lane(
    i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), digitWeights(2)),
    0,
  );
  return <u64> <u32> eights * EIGHT_PLACES + (eights >> 32);
}

/** Like `valueOfDigits` for as many as `wanted`, with zeros in place of those past `count`, which may be all. */
export function leadingDigits(at: usize, count: usize, wanted: usize): i64 {
  const taken = min(count, wanted);
  return taken ? valueOfDigits(at, taken) * powerOfTen(wanted - taken) : 0;
}

/**
 * Takes a whole number within twice the range of times, and gives the end of its text. It may write 7 bytes past that.
 * @noinline
 */
export function writeInteger(to: usize, value: f64): usize {
  let whole = <i64> value;
  if (whole < 0) {
    store<u8>(to++, MINUS);
    whole = -whole;
  }
  const high = <u64> whole / EIGHT_PLACES;
  const low = eightDigits(<u64> whole - high * EIGHT_PLACES);
  if (!high) return putWithoutLeadingZeros(to, low);
  if (high != lastHigh) {
    lastHigh = high;
    lastHighDigits = eightDigits(high % EIGHT_PLACES);
  }
  if (high < EIGHT_PLACES) return putDigits(putWithoutLeadingZeros(to, lastHighDigits), low);
  return putDigits(putDigits(putWithoutLeadingZeros(to, high / EIGHT_PLACES << 56), lastHighDigits), low);
}

/** Writes `units` × 10^−`scale` without zeros at the end of its fraction. Both are whole, and the scale is at most 15. */
export function writeDecimal(to: usize, units: f64, scale: usize): usize {
  if (units < 0) store<u8>(to++, MINUS);
  const one = powerOfTen(scale);
  const fraction = <i64> abs(units) % one;
  const point = writeInteger(to, <f64> (<i64> abs(units) / one));
  if (!fraction) return point;
  // The 1 before the fraction keeps its leading zeros, and gives way to the point.
  let end = writeInteger(point, <f64> (one + fraction));
  store<u8>(point, DOT);
  while (load<u8>(end - 1) == ZERO) end--;
  return end;
}

function putDigits(to: usize, digits: u64): usize {
  store<u64>(to, digits | EIGHT_ZEROS);
  return to + 8;
}

function putWithoutLeadingZeros(to: usize, digits: u64): usize {
  const zeros = min(ctz(digits) >> 3, 7);
  store<u64>(to, (digits | EIGHT_ZEROS) >> zeros * 8);
  return to + 8 - <usize> zeros;
}

/** A byte for each digit. Multiplying and shifting divides every lane at once, by 100 and then by 10. */
function eightDigits(value: u64): u64 {
  const fours = value / 10000 | value % 10000 << 32;
  const hundreds = fours * 10486 >> 20 & 0x0000007f0000007f;
  const pairs = hundreds | fours - hundreds * 100 << 16;
  const tens = pairs * 103 >> 10 & 0x000f000f000f000f;
  return tens | pairs - tens * 10 << 8;
}
