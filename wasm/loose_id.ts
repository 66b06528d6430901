// The loose ids of the usual keys: plain numbers, and ASCII that is surely neither an amount nor a time.
// lib/record/loose.ts defines them, and gives those of all other keys.

import { copy, putByte } from "./copy.ts";
import { isDigit, plainNumberEnd, skipDigits, ZERO } from "./digits.ts";
import { BACKSLASH, byteAt, COMMA, DOT, LETTER_E, LOWER_CASE, MINUS, QUOTE, SPACE } from "./json.ts";
import { amountOpenings } from "./task.ts";

const HASH_SIGN = 0x23;
const DOLLAR = 0x24;
const APOSTROPHE = 0x27;
const LETTER_A = 0x61;
const TILDE = 0x7e;
/** With three, the mark might stand between thousands. */
const MOST_DECIMALS: usize = 2;

/**
 * Takes a value's JSON. Gives the id's end, or else 0.
 * @noinline
 */
export function writeLooseId(to: usize, start: usize, end: usize): usize {
  if (byteAt(start) != QUOTE) {
    const idEnd = plainNumberEnd(start, end);
    return idEnd ? copy(to, start, idEnd - start) : 0;
  }
  do start++; while (byteAt(start) == SPACE);
  do end--; while (end > start && byteAt(end - 1) == SPACE);
  if (start == end) return 0;
  const numberEnd = writeNumber(to, start, end);
  return numberEnd ? numberEnd : isText(start, end) ? writeLowerCase(to, start, end) : 0;
}

/** For such as `007` and `-12,50`. */
function writeNumber(to: usize, start: usize, end: usize): usize {
  const isNegative = byteAt(start) == MINUS;
  let digits = start + <usize> isNegative;
  const mark = skipDigits(digits);
  if (mark == digits || (mark < end && !isFraction(mark, end))) return 0;
  while (digits + 1 < mark && byteAt(digits) == ZERO) digits++;
  const written = copy(isNegative ? putByte(to, MINUS) : to, digits, end - digits);
  putByte(written, QUOTE);
  if (mark < end) putByte(written - (end - mark), DOT);
  return plainNumberEnd(to, written);
}

function isFraction(mark: usize, end: usize): bool {
  const decimals = end - mark - 1;
  return (byteAt(mark) == DOT || byteAt(mark) == COMMA) && decimals > 0 && decimals <= MOST_DECIMALS &&
    skipDigits(mark + 1) == end;
}

/** Whether it is surely neither an amount nor a time, provided that it is ASCII without a `$`. */
function isText(start: usize, end: usize): bool {
  if (!opensLikeAmount(start)) return true;
  if (isDigit(byteAt(start)) && byteAt(start + 4) == MINUS && byteAt(start + 7) == MINUS) return false;
  // An amount has just one number.
  let at = nextDigit(start, end);
  if (at == end) return true;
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

/** Gives 0 for a text that has an escape or a `$`, or is not ASCII. */
function writeLowerCase(to: usize, at: usize, end: usize): usize {
  for (; at < end; at++) {
    const byte = byteAt(at);
    if (byte > TILDE || byte == BACKSLASH || byte == DOLLAR) return 0;
    to = putByte(to, isLetter(byte) ? byte | LOWER_CASE : byte);
  }
  return to;
}

function isLetter(byte: i32): bool {
  return <u32> ((byte | LOWER_CASE) - LETTER_A) < 26;
}
