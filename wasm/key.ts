// Gives an entry its canonical key: the UTF-8 of the id that lib/record/key.ts defines.

import { FLAGS_AND_NANOS, HASH, KEY_AT, KEY_IN_QUOTES, KEY_LENGTH } from "../lib/record/layout.ts";
import { NO_FIELD } from "../lib/record/scan/layout.ts";
import { copy, putByte } from "./copy.ts";
import { hashOf } from "./hash.ts";
import { isDigit, skipDigits, ZERO } from "./digits.ts";
import {
  BACKSLASH,
  byteAt,
  CLOSE_BRACKET,
  COMMA,
  DOT,
  FIRST_OF_NULL,
  MINUS,
  OPEN_BRACKET,
  QUOTE,
  SPACE,
} from "./json.ts";
import { columnSpans, isFound, keySpans, SPAN, SPAN_END, SPAN_START } from "./task.ts";
import { unescape } from "./unescape.ts";

/** Past this length, numbers and strings of digits have ids of another form. */
const LONGEST_PLAIN_NUMBER: usize = 1024;

/**
 * Gives the entry's end, which is `free` unless the key had to be written there, or 0 if the line must be
 * declined. Adding `toOffset` to an address in a span gives its place in the entry.
 */
export function writeKey(entry: usize, free: usize, toOffset: usize, hasEscape: bool): usize {
  let hasKey = keySpans < columnSpans;
  for (let span = keySpans; span < columnSpans; span += SPAN) {
    const start = load<usize>(span, SPAN_START);
    const length = load<usize>(span, SPAN_END) - start;
    if (start == <usize> NO_FIELD) hasKey = false;
    else if (!isFound(span) || length > LONGEST_PLAIN_NUMBER) return 0;
    else if (byteAt(start) == QUOTE ? length == 2 : byteAt(start) == FIRST_OF_NULL) hasKey = false;
  }
  if (!hasKey) return setKey(entry, free, free);
  return keySpans + SPAN == columnSpans
    ? writeSingle(entry, free, toOffset, hasEscape)
    : writeComposite(entry, free, hasEscape);
}

function writeSingle(entry: usize, free: usize, toOffset: usize, hasEscape: bool): usize {
  const start = load<usize>(keySpans, SPAN_START);
  const end = load<usize>(keySpans, SPAN_END);
  const quotes = <usize> (byteAt(start) == QUOTE);
  const idEnd = plainIdEnd(start, end, hasEscape);
  if (idEnd == end - quotes) {
    store<usize>(entry, start + quotes + toOffset, KEY_AT);
    store<usize>(entry, idEnd - start - quotes, KEY_LENGTH);
    store<i32>(entry, hashOf(start + quotes, idEnd - start - quotes), HASH);
    store<u8>(entry, quotes * KEY_IN_QUOTES, FLAGS_AND_NANOS);
    return free;
  }
  const key = copy(free, start, end - start);
  const keyEnd = quotes ? unescape(key, start + 1, end - 1) : idEnd ? copy(key, start, idEnd - start) : 0;
  return keyEnd ? setKey(entry, key, keyEnd) : 0;
}

/** It is spelled `[1,"a"]`, and its id is a zero byte and `["1","a"]`. */
function writeComposite(entry: usize, free: usize, hasEscape: bool): usize {
  let to = free;
  for (let span = keySpans; span < columnSpans; span += SPAN) {
    const start = load<usize>(span, SPAN_START);
    to = copy(
      putByte(to, span == keySpans ? OPEN_BRACKET : COMMA),
      start,
      load<usize>(span, SPAN_END) - start,
    );
  }
  const key = putByte(to, CLOSE_BRACKET);
  to = putByte(key, 0);
  for (let span = keySpans; span < columnSpans; span += SPAN) {
    const start = load<usize>(span, SPAN_START);
    const end = load<usize>(span, SPAN_END);
    const quotes = <usize> (byteAt(start) == QUOTE);
    const idEnd = plainIdEnd(start, end, hasEscape);
    to = putByte(putByte(to, span == keySpans ? OPEN_BRACKET : COMMA), QUOTE);
    to = idEnd
      ? copy(to, start + quotes, idEnd - start - quotes)
      : quotes
      ? writeWithoutEscapes(to, start + 1, end - 1)
      : 0;
    if (!to) return 0;
    to = putByte(to, QUOTE);
  }
  return setKey(entry, key, putByte(to, CLOSE_BRACKET));
}

/** For a string whose escapes are all needless, as in \u00e9 and \/. Gives the end, or else 0. */
function writeWithoutEscapes(to: usize, start: usize, end: usize): usize {
  const written = unescape(to, start, end);
  for (; to < written; to++) {
    if (byteAt(to) < SPACE || byteAt(to) == QUOTE || byteAt(to) == BACKSLASH) return 0;
  }
  return written;
}

function setKey(entry: usize, start: usize, end: usize): usize {
  store<usize>(entry, start - entry, KEY_AT);
  store<usize>(entry, end - start, KEY_LENGTH);
  store<i32>(entry, hashOf(start, end - start), HASH);
  return end;
}

/** Where the id ends, if it can be read straight off the value's spelling, and otherwise 0. */
function plainIdEnd(start: usize, end: usize, hasEscape: bool): usize {
  if (byteAt(start) != QUOTE) return plainNumberEnd(start, end);
  if (hasEscape) { for (let at = start; at < end; at++) if (byteAt(at) == BACKSLASH) return 0; }
  return end - 1;
}

/** Zeros at the end of a fraction do not count, and neither does the sign of zero. */
function plainNumberEnd(start: usize, end: usize): usize {
  const digits = byteAt(start) == MINUS ? start + 1 : start;
  if (!isDigit(byteAt(digits))) return 0;
  const point = skipDigits(digits);
  if (point != end) {
    if (byteAt(point) != DOT || skipDigits(point + 1) != end) return 0;
    while (byteAt(end - 1) == ZERO) end--;
    if (end == point + 1) end = point;
  }
  return digits != start && end == digits + 1 && byteAt(digits) == ZERO ? 0 : end;
}
