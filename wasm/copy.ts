// Copies text into an output buffer, several times quicker than JavaScript can for a record's length.

/** May read and write up to 31 bytes past the ends. */
export function copy(to: usize, from: usize, length: usize): void {
  for (let at: usize = 0; at < length; at += 32) {
    v128.store(to + at, v128.load(from + at));
    v128.store(to + at, v128.load(from + at, 16), 16);
  }
}
