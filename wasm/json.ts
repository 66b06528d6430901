// The JSON grammar. Each `skip` function takes the address where its part starts and gives the address after
// it, or 0 if the part is not valid. None checks for the end of the text: a newline ends every part, and the
// text ends in one.

import { splat } from "./constants.ts";
import { isDigit, nonDigits, skipDigits, ZERO } from "./digits.ts";

export const TAB = 0x09;
export const NEWLINE = 0x0a;
export const RETURN = 0x0d;
export const SPACE = 0x20;
export const QUOTE = 0x22;
export const APOSTROPHE = 0x27;
export const PLUS = 0x2b;
export const COMMA = 0x2c;
export const MINUS = 0x2d;
export const DOT = 0x2e;
export const COLON = 0x3a;
export const OPEN_BRACKET = 0x5b;
export const BACKSLASH = 0x5c;
export const CLOSE_BRACKET = 0x5d;
export const FIRST_OF_NULL = 0x6e;
export const OPEN_BRACE = 0x7b;
export const CLOSE_BRACE = 0x7d;

export const LOWER_CASE = 0x20;
/** Turns `[` into `{`, and `]` into `}`. */
export const BRACKET_TO_BRACE = 0x20;
const LETTER_A = 0x61;
export const LETTER_E = 0x65;
const MAX_NESTING = 512;

/** The address of the escape that was skipped last, or 0. Within a text just skipped, it shows that the text has one. */
export let lastEscape: usize = 0;

export function forgetEscapes(): void {
  lastEscape = 0;
}

export function byteAt(at: usize): i32 {
  return load<u8>(at);
}

export function isLetter(byte: i32): bool {
  return <u32> ((byte | LOWER_CASE) - LETTER_A) < 26;
}

/** Of a valid value. */
export function isBoolean(at: usize): bool {
  return byteAt(at) == 0x74 /* t */ || byteAt(at) == 0x66 /* f */;
}

/** A bit for each of the 16 bytes that equals `byte`. */
export function matches(bytes: v128, byte: i32): i32 {
  return i8x16.bitmask(i8x16.eq(bytes, splat(byte)));
}

export function hasEscape(at: usize, end: usize): bool {
  for (; at < end; at += 16) {
    const escapes = matches(v128.load(at), BACKSLASH);
    if (escapes) return at + <usize> ctz(escapes) < end;
  }
  return false;
}

export function findNewline(at: usize): usize {
  while (true) {
    const first = matches(v128.load(at), NEWLINE) | matches(v128.load(at, 16), NEWLINE) << 16;
    const second = matches(v128.load(at, 32), NEWLINE) | matches(v128.load(at, 48), NEWLINE) << 16;
    const newlines = <u64> <u32> second << 32 | <u64> <u32> first;
    if (newlines) return at + <usize> ctz(newlines);
    at += 64;
  }
}

export function skipBlanks(at: usize): usize {
  let byte = byteAt(at);
  while (byte <= SPACE && (byte == SPACE || byte == TAB || byte == RETURN)) byte = byteAt(++at);
  return at;
}

/** Marks each quote, backslash, control character and byte beyond ASCII. */
function stringStops(bytes: v128): v128 {
  const quotes = v128.or(i8x16.eq(bytes, splat(QUOTE)), i8x16.eq(bytes, splat(BACKSLASH)));
  // Compared as signed, bytes beyond ASCII are less than a space too.
  return v128.or(quotes, i8x16.lt_s(bytes, splat(SPACE)));
}

/** The first of those, or the byte 16 further on. */
function nextStringStop(at: usize): usize {
  return at + ctz(i8x16.bitmask(stringStops(v128.load(at))) | 1 << 16);
}

export function skipString(at: usize): usize {
  at = nextStringStop(at + 1);
  return byteAt(at) == QUOTE ? at + 1 : skipRestOfString(at);
}

/** @noinline */
function skipRestOfString(at: usize): usize {
  while (true) {
    const byte = byteAt(at);
    if (byte == QUOTE) return at + 1;
    if (byte < SPACE) return 0;
    at = byte == BACKSLASH ? skipEscape(at) : byte >= 0x80 ? skipSequence(at) : nextStringStop(at);
    if (!at) return 0;
  }
}

function skipEscape(at: usize): usize {
  lastEscape = at;
  const letter = byteAt(at + 1);
  if (letter == 0x75) { // u
    for (let i: usize = 2; i < 6; i++) {
      const digit = byteAt(at + i);
      if (!isDigit(digit) && <u32> ((digit | LOWER_CASE) - LETTER_A) > 5) return 0;
    }
    return at + 6;
  }
  // " \ / n t r b f
  const known = letter == QUOTE || letter == BACKSLASH || letter == 0x2f || letter == 0x6e ||
    letter == 0x74 ||
    letter == 0x72 || letter == 0x62 || letter == 0x66;
  return known ? at + 2 : 0;
}

/** One character of UTF-8. The second byte's range rules out overlong forms, surrogates and excess. */
function skipSequence(at: usize): usize {
  const lead = byteAt(at);
  const second = byteAt(at + 1);
  if (lead < 0xc2 || lead > 0xf4) return 0;
  if (second < (lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80)) return 0;
  if (second > (lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf)) return 0;
  if (lead < 0xe0) return at + 2;
  if ((byteAt(at + 2) & 0xc0) != 0x80) return 0;
  if (lead < 0xf0) return at + 3;
  return (byteAt(at + 3) & 0xc0) == 0x80 ? at + 4 : 0;
}

/** The first byte that is not UTF-8, or else one from `end` on. */
export function skipUtf8(at: usize, end: usize): usize {
  while (at < end) {
    const first = i8x16.bitmask(v128.load(at)) | i8x16.bitmask(v128.load(at, 16)) << 16;
    const second = i8x16.bitmask(v128.load(at, 32)) | i8x16.bitmask(v128.load(at, 48)) << 16;
    const beyondAscii = <u64> <u32> second << 32 | <u64> <u32> first;
    if (!beyondAscii) {
      at += 64;
      continue;
    }
    at += <usize> ctz(beyondAscii);
    const next = skipSequence(at);
    if (!next) break;
    at = next;
  }
  return at;
}

/** `first` is its first byte. */
function skipNumber(at: usize, first: i32): usize {
  // One look is enough for most: a few digits, and perhaps a fraction.
  const others = nonDigits(at) | 3 << 16;
  let length = ctz(others);
  if (length == 0 || (first == ZERO && length > 1)) return skipAnyNumber(at);
  let next = byteAt(at + length);
  if (next == DOT) {
    const fraction = ctz(others >> length + 1);
    if (!fraction) return skipAnyNumber(at);
    next = byteAt(at + (length += 1 + fraction));
  }
  if (next == COMMA) return at + length;
  return next == CLOSE_BRACE ? at + length : skipAnyNumber(at);
}

/** @noinline */
function skipAnyNumber(at: usize): usize {
  if (byteAt(at) == MINUS) at++;
  const first = byteAt(at);
  if (!isDigit(first)) return 0;
  at = first == ZERO ? at + 1 : skipDigits(at);
  if (byteAt(at) == DOT) {
    if (!isDigit(byteAt(at + 1))) return 0;
    at = skipDigits(at + 1);
  }
  if ((byteAt(at) | LOWER_CASE) != LETTER_E) return at;
  at += byteAt(at + 1) == PLUS || byteAt(at + 1) == MINUS ? 2 : 1;
  return isDigit(byteAt(at)) ? skipDigits(at) : 0;
}

/** @noinline */
function skipLiteral(at: usize): usize {
  const word = load<u32>(at);
  if (word == 0x65757274 || word == 0x6c6c756e) return at + 4; // true, null
  return word == 0x736c6166 && byteAt(at + 4) == 0x65 ? at + 5 : 0; // false
}

/** `depth` counts the containers around the value. */
export function skipValue(at: usize, depth: i32): usize {
  const first = byteAt(at);
  if (first == QUOTE) return skipString(at);
  if (first <= COLON) return skipNumber(at, first);
  return (first | BRACKET_TO_BRACE) == OPEN_BRACE ? skipContainer(at, depth + 1) : skipLiteral(at);
}

/** From the end of a name to the start of its value. */
export function skipColon(at: usize): usize {
  if (byteAt(at) != COLON && byteAt(at = skipBlanks(at)) != COLON) return 0;
  return skipBlanks(at + 1);
}

/** @noinline */
function skipContainer(at: usize, depth: i32): usize {
  if (depth > MAX_NESTING) return 0;
  const close = byteAt(at) == OPEN_BRACE ? CLOSE_BRACE : CLOSE_BRACKET;
  at = skipBlanks(at + 1);
  if (byteAt(at) == close) return at + 1;
  while (true) {
    if (close == CLOSE_BRACE && !(byteAt(at) == QUOTE && (at = skipString(at)) && (at = skipColon(at)))) {
      return 0;
    }
    if (!(at = skipValue(at, depth))) return 0;
    if (byteAt(at) != COMMA && byteAt(at = skipBlanks(at)) != COMMA) return byteAt(at) == close ? at + 1 : 0;
    at = skipBlanks(at + 1);
  }
}

export function sameBytes(a: usize, b: usize, length: usize): bool {
  while (true) {
    const same = <usize> ctz(~i8x16.bitmask(i8x16.eq(v128.load(a), v128.load(b))));
    if (same >= length) return true;
    if (same < 16) return false;
    a += 16;
    b += 16;
    length -= 16;
  }
}
