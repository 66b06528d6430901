// The loose ids of the usual keys: numbers, ISO times, and Latin-1 text that is surely neither.
// lib/record/loose.ts defines them, and gives those of all other keys.

import { COLUMN_SCALE, COLUMN_UNITS } from "../lib/record/layout.ts";
import { isSureAmount, readAmount } from "./column.ts";
import { copy, putByte, putZero } from "./copy.ts";
import { isDigit, plainNumberEnd, skipDigits, writeDecimal, writeInteger, ZERO } from "./digits.ts";
import {
  APOSTROPHE,
  BACKSLASH,
  byteAt,
  COLON,
  COMMA,
  DOT,
  isLetter,
  LETTER_E,
  LOWER_CASE,
  MINUS,
  OPEN_BRACKET,
  PLUS,
  QUOTE,
  SPACE,
} from "./json.ts";
import { amountOpenings } from "./task.ts";
import { readIso, SECONDS_END } from "./time.ts";

const HASH_SIGN = 0x23;
const DOLLAR = 0x24;
const SLASH = 0x2f;
const AT_SIGN = 0x40;
const LETTER_S = 0x73;
const TILDE = 0x7e;
/** The first byte of the characters from À to ÿ, and the second of two of them. */
const LATIN_1 = 0xc3;
const TIMES_SIGN = 0x97;
const SHARP_S = 0x9f;

/**
 * Takes a value's JSON. With `isQuoted` the id is to stand in a JSON string. Gives its end, or else 0.
 * @noinline
 */
export function writeLooseId(to: usize, start: usize, end: usize, isQuoted: bool): usize {
  if (byteAt(start) != QUOTE) {
    const idEnd = plainNumberEnd(start, end);
    return idEnd ? copy(to, start, idEnd - start) : 0;
  }
  do start++; while (byteAt(start) == SPACE);
  do end--; while (end > start && byteAt(end - 1) == SPACE);
  if (start == end) return 0;
  if (skipDigits(start) == end) return writeDigits(to, start, end);
  if (startsLikeDate(start, end)) return writeInstant(to, start, end, isQuoted);
  if (byteAt(start) == APOSTROPHE || mayBeOtherDate(start, end)) return 0;
  return isNoAmount(start, end) ? writeLowerCase(to, start, end) : writeAmount(to, start, end);
}

function writeDigits(to: usize, start: usize, end: usize): usize {
  while (start + 1 < end && byteAt(start) == ZERO) start++;
  return copy(to, start, end - start);
}

function writeAmount(to: usize, start: usize, end: usize): usize {
  // The room for the id serves as a column first.
  if (!isSureAmount(readAmount(to, start, end))) return 0;
  return writeDecimal(to, load<f64>(to, COLUMN_UNITS), load<u8>(to, COLUMN_SCALE));
}

function startsLikeDate(start: usize, end: usize): bool {
  return end - start >= 10 && skipDigits(start) == start + 4 && byteAt(start + 4) == MINUS &&
    byteAt(start + 7) == MINUS;
}

/** True of every spelling in lib/time/spellings.ts that has a year, and of few ids. */
function mayBeOtherDate(start: usize, end: usize): bool {
  if (end - start < 8) return false;
  const first = byteAt(start);
  if (isLetter(first)) return startsMonthOrWeekday(start) && nextDigit(start, end) < end;
  if (first == PLUS || first == MINUS) {
    return skipDigits(start + 1) >= start + 7 && !isOneNumber(start + 1, end);
  }
  if (!isDigit(first)) return first == OPEN_BRACKET;
  let at = skipDigits(start);
  const digits = at - start;
  if (digits == 8 || digits == 14) return !isOneNumber(start, end);
  if (digits == 3 || digits > 4) return false;
  while (isGap(byteAt(at))) at++;
  if (isLetter(byteAt(at))) return startsMonthOrWeekday(at) || startsOrdinalEnding(at);
  const afterSecond = skipDigits(at);
  return afterSecond - at - 1 < 2 && isGap(byteAt(afterSecond));
}

function isOneNumber(start: usize, end: usize): bool {
  const at = skipDigits(start);
  return at == end || byteAt(at) == DOT && skipDigits(at + 1) == end;
}

function isGap(byte: i32): bool {
  return byte == SPACE || byte == COLON || byte >= COMMA && byte <= SLASH;
}

/** By the first three letters in lower case, read as one little-endian word. */
function startsMonthOrWeekday(at: usize): bool {
  const name = load<u32>(at) & 0xffffff | 0x202020;
  // jan feb mar apr may jun, jul aug sep oct nov dec, and mon tue wed thu fri sat sun
  return name == 0x6e616a || name == 0x626566 || name == 0x72616d || name == 0x727061 || name == 0x79616d ||
    name == 0x6e756a || name == 0x6c756a || name == 0x677561 || name == 0x706573 || name == 0x74636f ||
    name == 0x766f6e || name == 0x636564 || name == 0x6e6f6d || name == 0x657574 || name == 0x646577 ||
    name == 0x756874 || name == 0x697266 || name == 0x746173 || name == 0x6e7573;
}

/** st, nd, rd or th, or the "of" that may follow a day. */
function startsOrdinalEnding(at: usize): bool {
  const ending = <i32> load<u16>(at) | 0x2020;
  return ending == 0x7473 || ending == 0x646e || ending == 0x6472 || ending == 0x6874 || ending == 0x666f;
}

/** For a time in whole seconds. */
function writeInstant(to: usize, start: usize, end: usize, isQuoted: bool): usize {
  const hasFraction = start + SECONDS_END < end && byteAt(start + SECONDS_END) == DOT;
  const instant = hasFraction ? NaN : readIso(start, end);
  if (isNaN(instant)) return 0;
  to = writeInteger(putByte(putZero(to, isQuoted), AT_SIGN), instant);
  return putByte(putByte(to, PLUS), ZERO);
}

/** That is sure only of a text that `writeLowerCase` takes. */
function isNoAmount(start: usize, end: usize): bool {
  let at = nextDigit(start, end);
  if (at == end || !opensLikeAmount(start)) return true;
  // An amount has just one number.
  for (; at < end; at = nextDigit(at, end)) {
    at = skipDigits(at);
    if (!mayContinueNumber(byteAt(at))) return nextDigit(at, end) < end;
  }
  return false;
}

function opensLikeAmount(start: usize): bool {
  if (!isLetter(byteAt(start))) return byteAt(start) != HASH_SIGN;
  const firstTwo = (byteAt(start) & 31) << 5 | byteAt(start + 1) & 31;
  return (load<u32>(amountOpenings + firstTwo * 4) >> (byteAt(start + 2) & 31) & 1) != 0;
}

function mayContinueNumber(byte: i32): bool {
  return byte == DOT || byte == COMMA || byte == APOSTROPHE || byte == SPACE ||
    (byte | LOWER_CASE) == LETTER_E;
}

function nextDigit(at: usize, end: usize): usize {
  while (at < end && !isDigit(byteAt(at))) at++;
  return at;
}

/** Gives 0 for a text that has an escape, a `$`, or other characters than those of ASCII and À to ÿ. */
function writeLowerCase(to: usize, at: usize, end: usize): usize {
  for (; at < end; at++) {
    const byte = byteAt(at);
    if (byte == LATIN_1) to = putSmallLatin1(to, byteAt(++at));
    else if (byte > TILDE || byte == BACKSLASH || byte == DOLLAR) return 0;
    else to = putByte(to, isLetter(byte) ? byte | LOWER_CASE : byte);
  }
  return to;
}

function putSmallLatin1(to: usize, second: i32): usize {
  if (second == SHARP_S) return putByte(putByte(to, LETTER_S), LETTER_S);
  return putByte(putByte(to, LATIN_1), second == TIMES_SIGN ? second : second | LOWER_CASE);
}
