// Writes text, several times quicker than JavaScript can.

/** Gives the end of the copy. It may read and write up to 32 bytes past the ends. */
export function copy(to: usize, from: usize, length: usize): usize {
  let at: usize = 0;
  do {
    v128.store(to + at, v128.load(from + at));
    v128.store(to + at, v128.load(from + at, 16), 16);
  } while ((at += 32) < length);
  return to + length;
}

export function putByte(to: usize, byte: i32): usize {
  store<u8>(to, byte);
  return to + 1;
}

/** Takes a whole number that is not negative, and gives the end of its digits. */
export function writeInteger(to: usize, value: f64): usize {
  let rest = <u64> value;
  let end = to + 1;
  for (let power: u64 = 10; power <= rest; power *= 10) end++;
  for (let at = end - 1; at >= to; at--, rest /= 10) store<u8>(at, 0x30 + <u32> (rest % 10));
  return end;
}
