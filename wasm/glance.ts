// Finds one member of a line of JSON without parsing the line, for a first pass.

import {
  BACKSLASH,
  byteAt,
  matches,
  NEWLINE,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  sameBytes,
  skipColon,
} from "./json.ts";

/** The newline of the line in which a value was last found. */
export let glancedEnd: usize = 0;

/** Where the value starts, or 0 unless the name stands exactly once, before any nested value and with no escape about. */
export function glanceForValue(line: usize, name: usize, length: usize): usize {
  if (byteAt(line) != OPEN_BRACE || length == 0) return 0;
  let nameEnd: usize = 0;
  let nested = false;
  let at = line + 1;
  while (true) {
    const bytes = v128.load(at);
    const newlines = matches(bytes, NEWLINE);
    const inLine = (newlines - 1) & ~newlines;
    if (matches(bytes, BACKSLASH) & inLine) return 0;
    const openers = nameEnd ? 0 : matches(bytes, OPEN_BRACE) | matches(bytes, OPEN_BRACKET);
    let starts = matches(bytes, QUOTE) & matches(v128.load(at + 1), byteAt(name)) & inLine;
    for (; starts; starts &= starts - 1) {
      const found = at + ctz(starts) + 1;
      if (byteAt(found + length) != QUOTE || !sameBytes(found, name, length)) continue;
      if (nameEnd || nested || openers & (starts - 1) & ~starts) return 0;
      nameEnd = found + length + 1;
    }
    if (newlines) {
      glancedEnd = at + ctz(newlines);
      return nameEnd ? skipColon(nameEnd) : 0;
    }
    if (openers) nested = true;
    at += 16;
  }
}
