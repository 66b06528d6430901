// Gives an entry its canonical key: the UTF-8 of the id that lib/record/key.ts defines.

import { FLAGS_AND_NANOS, HASH, KEY_AT, KEY_IN_QUOTES, LONGEST_PLAIN_NUMBER } from "../lib/record/layout.ts";
import { NO_FIELD } from "../lib/record/scan/layout.ts";
import { blockEnd, endOf, entryOfLine, isFound, LIST_BYTES, SPAN, spanAt, startOf } from "./block.ts";
import { copy, copyShort, putByte, putZero } from "./copy.ts";
import { hashOf } from "./hash.ts";
import { plainNumberEnd } from "./digits.ts";
import {
  BACKSLASH,
  byteAt,
  CLOSE_BRACKET,
  COMMA,
  FIRST_OF_NULL,
  hasEscape,
  isBoolean,
  OPEN_BRACKET,
  QUOTE,
  SPACE,
} from "./json.ts";
import { writeLooseId } from "./loose_id.ts";
import { amountOpenings, columnLists, keyCount, keyLists } from "./task.ts";
import { unescape } from "./unescape.ts";

/** Past this length, numbers and strings of digits have ids of another form. */
const LONGEST_PLAIN: usize = LONGEST_PLAIN_NUMBER;

/** Each part may be written twice more, with some punctuation. */
export function roomForKey(textLength: usize): usize {
  return keyCount * (2 * min(textLength, LONGEST_PLAIN) + 8);
}

/**
 * Gives the entry's end, which is `free` unless the key had to be written there, or 0 if the line must be
 * declined. Adding `toOffset` to an address in a span gives its place in the entry.
 */
export function writeKey(entry: usize, line: usize, free: usize, toOffset: usize, mayEscape: bool): usize {
  if (keyCount != 1 || amountOpenings) return writeAnyKey(entry, line, free, toOffset, mayEscape);
  const span = spanAt(keyLists + line);
  const start = startOf(span) + 1;
  const length = endOf(span) - start - 1;
  const isUsualString = isFound(span) && byteAt(start - 1) == QUOTE && length - 1 < LONGEST_PLAIN - 2;
  if (!isUsualString || (mayEscape && hasEscape(start, start + length))) {
    return writeAnyKey(entry, line, free, toOffset, mayEscape);
  }
  store<u8>(entry, KEY_IN_QUOTES, FLAGS_AND_NANOS);
  setKey(entry, start + toOffset, length);
  return free;
}

/** @noinline */
export function hashKeys(): void {
  for (let line: usize = 0, end = blockEnd; line < end; line += SPAN) {
    const entry = entryOfLine(line);
    if (entry <= 0) continue;
    const key = load<u64>(entry, KEY_AT);
    store<i32>(entry, hashOf(entry + <usize> key, <usize> (key >> 32)), HASH);
  }
}

/** @noinline */
function writeAnyKey(entry: usize, line: usize, free: usize, toOffset: usize, mayEscape: bool): usize {
  let hasKey = keyCount > 0;
  for (let part = keyLists + line; part < columnLists; part += LIST_BYTES) {
    const span = spanAt(part);
    const start = startOf(span);
    const length = endOf(span) - start;
    if (start == <usize> NO_FIELD) hasKey = false;
    else if (!isFound(span) || length > LONGEST_PLAIN) return 0;
    else if (byteAt(start) == QUOTE ? length == 2 : byteAt(start) == FIRST_OF_NULL) hasKey = false;
  }
  if (!hasKey) return endWithKey(entry, free, free);
  if (amountOpenings) {
    const end = keyCount == 1
      ? writeLoose(entry, spanAt(keyLists + line), free)
      : writeComposite(entry, line, free, mayEscape);
    // The caller looks again at an entry that has no loose key, which costs less than a line that is declined.
    return end ? end : endWithKey(entry, free, free);
  }
  return keyCount == 1
    ? writeSingle(entry, spanAt(keyLists + line), free, toOffset)
    : writeComposite(entry, line, free, mayEscape);
}

/** For a number, a boolean, or a string that has an escape. */
function writeSingle(entry: usize, span: u64, free: usize, toOffset: usize): usize {
  const start = startOf(span);
  const end = endOf(span);
  const idEnd = plainNumberEnd(start, end);
  if (idEnd == end) {
    setKey(entry, start + toOffset, end - start);
    return free;
  }
  const key = copy(free, start, end - start);
  if (isBoolean(start)) return endWithKey(entry, key, copy(putZero(key, false), start, end - start));
  const isString = byteAt(start) == QUOTE;
  const keyEnd = isString ? unescape(key, start + 1, end - 1) : idEnd ? copy(key, start, idEnd - start) : 0;
  return keyEnd ? endWithKey(entry, key, keyEnd) : 0;
}

function writeLoose(entry: usize, span: u64, free: usize): usize {
  const key = copy(free, startOf(span), endOf(span) - startOf(span));
  const end = writeLooseId(key, startOf(span), endOf(span), false);
  return end ? endWithKey(entry, key, end) : 0;
}

/** It is spelled `[1,"a"]`, and its id is a zero byte and `["1","a"]`. */
function writeComposite(entry: usize, line: usize, free: usize, mayEscape: bool): usize {
  let to = putByte(free, OPEN_BRACKET);
  for (let part = keyLists + line; part < columnLists; part += LIST_BYTES) {
    const span = spanAt(part);
    to = putByte(copyShort(to, startOf(span), endOf(span) - startOf(span)), COMMA);
  }
  const key = to;
  store<u32>(key - 1, CLOSE_BRACKET | OPEN_BRACKET << 16);
  to += 2;
  for (let part = keyLists + line; part < columnLists; part += LIST_BYTES) {
    if (!(to = writeQuotedId(to, spanAt(part), mayEscape))) return 0;
    to = putByte(to, COMMA);
  }
  putByte(to - 1, CLOSE_BRACKET);
  return endWithKey(entry, key, to);
}

/** Gives the end, or else 0. */
function writeQuotedId(to: usize, span: u64, mayEscape: bool): usize {
  const start = startOf(span);
  const end = endOf(span);
  if (amountOpenings) {
    to = writeLooseId(putByte(to, QUOTE), start, end, true);
    return to ? putByte(to, QUOTE) : 0;
  }
  if (isBoolean(start)) {
    return putByte(copy(putZero(putByte(to, QUOTE), true), start, end - start), QUOTE);
  }
  const isString = byteAt(start) == QUOTE;
  if (isString && !(mayEscape && hasEscape(start, end))) return copyShort(to, start, end - start);
  const idEnd = plainNumberEnd(start, end);
  to = putByte(to, QUOTE);
  to = isString ? writeWithoutEscapes(to, start + 1, end - 1) : idEnd ? copy(to, start, idEnd - start) : 0;
  return to ? putByte(to, QUOTE) : 0;
}

/** For a string whose escapes are all needless, as in \u00e9 and \/. Gives the end, or else 0. */
function writeWithoutEscapes(to: usize, start: usize, end: usize): usize {
  const written = unescape(to, start, end);
  for (; to < written; to++) {
    if (byteAt(to) < SPACE || byteAt(to) == QUOTE || byteAt(to) == BACKSLASH) return 0;
  }
  return written;
}

/** Its length follows its place. */
function setKey(entry: usize, place: usize, length: usize): void {
  store<u64>(entry, <u64> length << 32 | place, KEY_AT);
}

function endWithKey(entry: usize, start: usize, end: usize): usize {
  setKey(entry, start - entry, end - start);
  return end;
}
