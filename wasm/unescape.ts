// The characters of a valid JSON string, as UTF-8.

import { putByte } from "./copy.ts";
import { BACKSLASH, byteAt, NEWLINE, RETURN, TAB } from "./json.ts";

/** Takes what lies between the quotes. Gives the end of what it wrote, or 0 for a zero or a rare escape. */
export function unescape(to: usize, at: usize, end: usize): usize {
  while (at < end) {
    const byte = byteAt(at++);
    if (byte != BACKSLASH) {
      to = putByte(to, byte);
      continue;
    }
    const letter = byteAt(at++);
    let code = letter;
    if (letter == 0x75) { // u
      code = 0;
      for (const digitsEnd = at + 4; at < digitsEnd; at++) {
        code = code << 4 | (byteAt(at) & 0xf) + (byteAt(at) >> 6) * 9;
      }
    } else if (letter == 0x6e) code = NEWLINE; // n
    else if (letter == 0x72) code = RETURN; // r
    else if (letter == 0x74) code = TAB; // t
    else if (letter > BACKSLASH) return 0;
    const isSurrogate = (code & 0xf800) == 0xd800;
    if (code == 0 || isSurrogate) return 0;
    to = putCharacter(to, code);
  }
  return to;
}

function putCharacter(to: usize, code: i32): usize {
  if (code < 0x80) return putByte(to, code);
  to = code < 0x800
    ? putByte(to, 0xc0 | code >> 6)
    : putByte(putByte(to, 0xe0 | code >> 12), 0x80 | code >> 6 & 0x3f);
  return putByte(to, 0x80 | code & 0x3f);
}
