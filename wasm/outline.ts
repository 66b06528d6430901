// Finds where the members of an object lie, in JSON that is known to be valid.

import { splat } from "./constants.ts";
import {
  BACKSLASH,
  BRACKET_TO_BRACE,
  byteAt,
  CLOSE_BRACE,
  COMMA,
  matches,
  OPEN_BRACE,
  QUOTE,
} from "./json.ts";

/**
 * Lists the addresses of the object's own braces and commas, and gives the list's end. Gives 0 if the list would
 * pass `limit`, or if there is an escape about.
 */
export function outline(object: usize, list: usize, limit: usize): usize {
  let depth = 0;
  let startsInString = 0;
  let at = object;
  while (true) {
    const bytes = v128.load(at);
    if (matches(bytes, BACKSLASH)) return 0;
    const inString = oddUpTo(matches(bytes, QUOTE)) ^ startsInString;
    startsInString = inString << 16 >> 31;
    const braces = v128.or(bytes, splat(BRACKET_TO_BRACE));
    const opens = matches(braces, OPEN_BRACE);
    let marks = (opens | matches(braces, CLOSE_BRACE) | matches(bytes, COMMA)) & ~inString;
    for (; marks; marks &= marks - 1) {
      const mark = at + ctz(marks);
      const isOpening = opens >> ctz(marks) & 1;
      depth += isOpening;
      if (depth == 1) {
        if (list == limit) return 0;
        store<usize>(list, mark);
        list += 4;
      }
      if (!isOpening && byteAt(mark) != COMMA && --depth == 0) return list;
    }
    at += 16;
  }
}

/** For each of 16 bits, whether an odd number are set up to and including it. */
function oddUpTo(bits: i32): i32 {
  bits ^= bits << 1;
  bits ^= bits << 2;
  bits ^= bits << 4;
  return bits ^ bits << 8;
}

/** Lists the addresses of the quotes in a text, such as those between a packed row's cells. It may list up to 15 past its end. */
export function listQuotes(at: usize, end: usize, list: usize): void {
  for (; at < end; at += 16) {
    for (let quotes = matches(v128.load(at), QUOTE); quotes; quotes &= quotes - 1, list += 4) {
      store<usize>(list, at + ctz(quotes));
    }
  }
}
