// Copies text, several times quicker than JavaScript can for a record's length.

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
