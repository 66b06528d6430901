// Whether valid JSON would be written just as it is spelled, if it were parsed by lib/record/value_parser.ts. That keeps
// the spellings of the numbers in objects and arrays.

import { isDigit } from "./digits.ts";
import { hashOf } from "./hash.ts";
import { byteAt, CLOSE_BRACE, COLON, hasEscape, OPEN_BRACE, QUOTE, skipString, SPACE } from "./json.ts";

/** In the list of names, where an object starts. A name that has this hash is taken for a repeated one. */
const OBJECT_START = 0;

/**
 * For an object or an array. It gives `false` for a blank, an escape, a name that repeats, and one that may be an index,
 * which JavaScript puts first. Between `names` and `namesEnd` it lists the hashes of the open objects' names.
 */
export function isCanonical(at: usize, end: usize, names: usize, namesEnd: usize): bool {
  if (hasEscape(at, end)) return false;
  while (at < end) {
    const byte = byteAt(at);
    if (byte <= SPACE || names == namesEnd) return false;
    if (byte != QUOTE) {
      if (byte == OPEN_BRACE) store<i32>((names += 4) - 4, OBJECT_START);
      else if (byte == CLOSE_BRACE) { while (load<i32>(names -= 4) != OBJECT_START); }
      at++;
      continue;
    }
    const start = at + 1;
    at = skipString(at);
    if (byteAt(at) != COLON) continue;
    const hash = hashOf(start, at - start);
    if (isDigit(byteAt(start)) || isListed(hash, names)) return false;
    store<i32>((names += 4) - 4, hash);
  }
  return true;
}

function isListed(hash: i32, name: usize): bool {
  while (load<i32>(name -= 4) != hash) if (load<i32>(name) == OBJECT_START) return false;
  return true;
}
