// Writes text, several times quicker than JavaScript can.

/** Gives the end of the copy. It may read and write up to 32 bytes past the ends. */
export function copy(to: usize, from: usize, length: usize): usize {
  copyBlock(to, from);
  if (length > 32) copyRest(to, from, length);
  return to + length;
}

/** The same for a text that is likely to have no more than 16 bytes. */
export function copyShort(to: usize, from: usize, length: usize): usize {
  if (length > 16) return copy(to, from, length);
  v128.store(to, v128.load(from));
  return to + length;
}

function copyRest(to: usize, from: usize, length: usize): void {
  for (let at: usize = 32; at < length; at += 32) copyBlock(to + at, from + at);
}

function copyBlock(to: usize, from: usize): void {
  v128.store(to, v128.load(from));
  v128.store(to, v128.load(from, 16), 16);
}

export function putByte(to: usize, byte: i32): usize {
  store<u8>(to, byte);
  return to + 1;
}

/** A zero byte or, with `isEscaped`, `\u0000`. It may write 7 bytes past the end. */
export function putZero(to: usize, isEscaped: bool): usize {
  store<u64>(to, isEscaped ? 0x30303030755c : 0);
  return to + (isEscaped ? 6 : 1);
}
