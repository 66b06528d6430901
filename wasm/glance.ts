// Finds one member of a line of JSON without parsing the line, for a first pass.

import { splat } from "./constants.ts";
import { BACKSLASH, byteAt, NEWLINE, OPEN_BRACE, QUOTE, sameBytes, skipColon } from "./json.ts";

/** Turns `[` into `{`. */
const BRACKET_TO_BRACE = 0x20;

/** The newline of the line in which a value was last found. */
export let glancedEnd: usize = 0;

/** Where the value starts, or 0 unless the name stands exactly once, before any nested value and with no escape about. */
export function glanceForValue(line: usize, name: usize, length: usize): usize {
  if (byteAt(line) != OPEN_BRACE || length == 0) return 0;
  const found = findStop(line + 1, name, length, true);
  if (byteAt(found) != QUOTE) return 0;
  glancedEnd = findStop(found + 1, name, length, false);
  return byteAt(glancedEnd) == NEWLINE ? skipColon(found + length + 2) : 0;
}

/** The first newline, backslash, opening quote of the name or, if asked, bracket or brace that opens. */
function findStop(at: usize, name: usize, length: usize, atOpeners: bool): usize {
  const quotes = splat(QUOTE);
  const firstLetters = i8x16.splat(load<i8>(name));
  while (true) {
    const bytes = v128.load(at);
    let stops = v128.or(
      i8x16.eq(bytes, splat(NEWLINE)),
      i8x16.eq(bytes, splat(BACKSLASH)),
    );
    if (atOpeners) {
      stops = v128.or(
        stops,
        i8x16.eq(v128.or(bytes, splat(BRACKET_TO_BRACE)), splat(OPEN_BRACE)),
      );
    }
    const inQuotes = v128.and(i8x16.eq(bytes, quotes), i8x16.eq(v128.load(at + length + 1), quotes));
    const found = i8x16.bitmask(
      v128.or(stops, v128.and(inQuotes, i8x16.eq(v128.load(at + 1), firstLetters))),
    );
    if (!found) {
      at += 16;
      continue;
    }
    at += ctz(found);
    if (byteAt(at) != QUOTE || sameBytes(at + 1, name, length)) return at;
    at++;
  }
}
