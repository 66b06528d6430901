// Reads the commonest spellings of a time as lib/time/parse_time.ts would, and declines all others.

import { byteAt, COLON, DOT, isDigit, MINUS, PLUS, QUOTE, skipDigits, SPACE, ZERO } from "./json.ts";
import { PLAN_TIME_MODE, PLAN_TIME_SHIFT, TIME_SPELLED_ONLY, TIME_UTC, UNKNOWN_UNIT } from "./layout.ts";

export const UNREAD: i64 = i64.MIN_VALUE;

/** Any number of this many digits is within the range of times. */
const MOST_DIGITS = 15;
/** Greater than any field of a date. */
const NOT_DIGITS = 100_000;

/** The value in `[start, end)` as epoch milliseconds, or `UNREAD`. */
export function readTime(start: usize, end: usize, plan: usize): i64 {
  const mode = load<i32>(plan + PLAN_TIME_MODE);
  if (mode == TIME_SPELLED_ONLY) return UNREAD;
  if (byteAt(start) == QUOTE) {
    start++;
    end--;
    if (end - start >= 19 && byteAt(start + 4) == MINUS) return readIso(start, end, mode == TIME_UTC);
    if (byteAt(start) == ZERO) return UNREAD;
  }
  return readNumber(start, end, load<i32>(plan + PLAN_TIME_SHIFT));
}

/** Digits with an optional fraction. Moving the point, and dropping what lies behind it, floors exactly. */
function readNumber(start: usize, end: usize, shift: i32): i64 {
  const point = skipDigits(start);
  const wanted = <i32> (point - start) + shift;
  if (shift == UNKNOWN_UNIT || point == start || wanted > MOST_DIGITS) return UNREAD;
  if (point != end && (byteAt(point) != DOT || point + 1 == end || skipDigits(point + 1) != end)) {
    return UNREAD;
  }
  const whole = shift < 0 ? wanted : wanted - shift;
  let value: i64 = 0;
  let i = 0;
  if (whole >= 8) {
    value = eightDigits(start);
    i = 8;
  }
  for (; i < whole; i++) value = value * 10 + (byteAt(start + i) - ZERO);
  return shift > 0 ? value * 1000 + milliseconds(point + 1, end) : value;
}

/** Adds neighbours up in pairs, then fours, then all eight. */
function eightDigits(at: usize): i64 {
  let lanes = load<u64>(at) & 0x0f0f0f0f0f0f0f0f;
  lanes = (lanes * 10 + (lanes >> 8)) & 0x00ff00ff00ff00ff;
  lanes = (lanes * 100 + (lanes >> 16)) & 0x0000ffff0000ffff;
  return (lanes * 10000 + (lanes >> 32)) & 0xffffffff;
}

/** The first three digits of a fraction. */
function milliseconds(start: usize, end: usize): i32 {
  let value = 0;
  for (let at = start; at < start + 3; at++) value = value * 10 + (at < end ? byteAt(at) - ZERO : 0);
  return value;
}

function twoDigits(at: usize): i32 {
  const tens = byteAt(at);
  const ones = byteAt(at + 1);
  return isDigit(tens) && isDigit(ones) ? (tens - ZERO) * 10 + ones - ZERO : NOT_DIGITS;
}

/** `YYYY-MM-DDThh:mm:ss`, an optional fraction, and `Z`, `±hh:mm` or, if local time is UTC, nothing. */
function readIso(at: usize, end: usize, localIsUtc: bool): i64 {
  const divider = byteAt(at + 10);
  if (byteAt(at + 7) != MINUS || (divider != 0x54 /* T */ && divider != SPACE)) return UNREAD;
  if (byteAt(at + 13) != COLON || byteAt(at + 16) != COLON) return UNREAD;
  const year = twoDigits(at) * 100 + twoDigits(at + 2);
  const month = twoDigits(at + 5);
  const day = twoDigits(at + 8);
  const hour = twoDigits(at + 11);
  const minute = twoDigits(at + 14);
  const second = twoDigits(at + 17);
  if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1 || day > daysIn(year, month)) {
    return UNREAD;
  }
  if (hour > 23 || minute > 59 || second > 59) return UNREAD;

  let zone = at + 19;
  let fraction = 0;
  if (byteAt(zone) == DOT) {
    zone = skipDigits(at + 20);
    if (zone == at + 20 || zone > at + 29) return UNREAD;
    fraction = milliseconds(at + 20, zone);
  }
  const offset = offsetMinutes(zone, end, localIsUtc);
  if (offset == NOT_DIGITS) return UNREAD;
  const minutes = <i64> daysSinceEpoch(year, month, day) * 1440 + hour * 60 + minute - offset;
  return (minutes * 60 + second) * 1000 + fraction;
}

function offsetMinutes(at: usize, end: usize, localIsUtc: bool): i32 {
  if (at == end) return localIsUtc ? 0 : NOT_DIGITS;
  const sign = byteAt(at);
  if (at + 1 == end && sign == 0x5a /* Z */) return 0;
  if (at + 6 != end || (sign != PLUS && sign != MINUS) || byteAt(at + 3) != COLON) return NOT_DIGITS;
  const hours = twoDigits(at + 1);
  const minutes = twoDigits(at + 4);
  if (hours > 23 || minutes > 59) return NOT_DIGITS;
  return (sign == PLUS ? 1 : -1) * (hours * 60 + minutes);
}

function daysIn(year: i32, month: i32): i32 {
  if (month != 2) return 30 + ((month + (month >> 3)) & 1);
  return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) ? 29 : 28;
}

/** Years are counted from March, which puts the leap day last. */
function daysSinceEpoch(year: i32, month: i32, day: i32): i32 {
  const years = month > 2 ? year : year - 1;
  const months = month > 2 ? month - 3 : month + 9;
  return years * 365 + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5 + day - 719469;
}
