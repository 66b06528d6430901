// Reads the commonest spellings of a time as lib/time/parse_time.ts would, and declines all others.

import {
  ENTRY_NOT_NEEDED,
  LOCAL_TIME,
  OFFSET_BIAS,
  OFFSET_DAYS,
  PLAN_DAY_OFFSETS,
  READS_ISO,
  READS_NUMBERS,
  ROW_TIME,
  TASK_TEMPLATE,
  TASK_TIME_LENGTHS,
  TASK_TIME_SHIFT,
  TASK_TIME_SPELLINGS,
  TEMPLATE_HALF,
  TEMPLATE_LENGTH,
  TEMPLATE_MONTH,
  TEMPLATE_NEXT,
  TEMPLATE_OFFSET,
  TEMPLATE_PLACES,
} from "../lib/record/scan/layout.ts";
import { blockEnd, endOf, isFound, isPending, rowOf, setEntry, SPAN, spanAt, startOf } from "./block.ts";
import { splat } from "./constants.ts";
import {
  isDigit,
  leadingDigits,
  nonDigitsOf,
  skipDigits,
  valueOfDigits,
  valueOfLast,
  ZERO,
} from "./digits.ts";
import { byteAt, COLON, DOT, MINUS, PLUS, QUOTE, SPACE } from "./json.ts";
import { listsEnd, nanosList, plan, timeList, timesOnly } from "./task.ts";

/** Any number of this many digits is within the range of times. */
const MOST_DIGITS = 15;
/** Greater than any field of a date. */
const NOT_DIGITS = 100_000;
const DATE_LENGTH: usize = 10;
export const SECONDS_END: usize = 19;
/** `00:00:00` */
const MIDNIGHT: u64 = 0x30303a30303a3030;
const DAY: f64 = 86_400_000;
const NANOS_DIGITS: usize = 6;

/** From the task. */
let spellings = 0;
let shift = 0;
let lengths = 0;
let firstTemplate: usize = 0;
let dayOffsets: usize = 0;
/** What the last time had below the millisecond. */
let nanos = 0;
/** The text of the last date, up to its day and from there on, and what it was read as. */
let lastMonth: u64 = 0;
let lastDay: u16 = 0;
let lastMidnight: f64 = NaN;

export function beginTimes(task: usize): void {
  spellings = load<i32>(task, TASK_TIME_SPELLINGS);
  shift = load<i32>(task, TASK_TIME_SHIFT);
  lengths = load<i32>(task, TASK_TIME_LENGTHS);
  firstTemplate = load<usize>(task, TASK_TEMPLATE);
  dayOffsets = load<usize>(plan, PLAN_DAY_OFFSETS);
}

/**
 * The spans are those of JSON values or, with `areCells`, of a string's characters alone. In a first pass a line that
 * has a time is done with. Says whether any line may still be pending.
 * @noinline
 */
export function readTimes(areCells: bool): bool {
  const list = timeList < listsEnd ? timeList : 0;
  const readsWholeNumbers = list && !areCells && spellings & READS_NUMBERS && shift >= 0;
  let mayBePending = !timesOnly;
  for (let line: usize = 0; line < blockEnd; line += SPAN) {
    if (readsWholeNumbers && (line = readWholeNumbers(line, list)) == blockEnd) break;
    if (!isPending(line)) continue;
    const span = list ? spanAt(list + line) : 0;
    const quotes = <usize> (!areCells && isFound(span) && byteAt(startOf(span)) == QUOTE);
    nanos = 0;
    const time = !isFound(span)
      ? NaN
      : areCells || quotes
      ? readString(startOf(span) + quotes, endOf(span) - quotes)
      : readNumber(startOf(span), endOf(span));
    store<f64>(rowOf(line), time, ROW_TIME);
    store<u64>(nanosList + line, nanos);
    if (isNaN(time)) mayBePending = true;
    else if (timesOnly) setEntry(line, ENTRY_NOT_NEEDED);
  }
  return mayBePending;
}

/**
 * Does what `readTimes` would, from `line` on and in a loop without calls. Gives the first line that has no such time.
 * @noinline
 */
function readWholeNumbers(line: usize, list: usize): usize {
  const longest = <usize> (MOST_DIGITS - shift);
  const factor: i64 = shift ? 1000 : 1;
  for (const end = blockEnd; line < end && isPending(line); line += SPAN) {
    const span = spanAt(list + line);
    const length = endOf(span) - startOf(span);
    if (length - 1 >= longest || !(lengths >> <i32> length & 1)) break;
    const bytes = v128.load(endOf(span) - 16);
    if (nonDigitsOf(bytes) >> 16 - <i32> length) break;
    store<f64>(rowOf(line), <f64> (valueOfLast(bytes, length) * factor), ROW_TIME);
    if (timesOnly) setEntry(line, ENTRY_NOT_NEEDED);
    else store<u64>(nanosList + line, 0);
  }
  return line;
}

/** @noinline */
function readString(start: usize, end: usize): f64 {
  if (spellings & READS_ISO && end - start >= DATE_LENGTH && byteAt(start + 4) == MINUS) {
    const time = readIso(start, end);
    if (!isNaN(time)) return time;
    nanos = 0;
  }
  for (let template = firstTemplate; template; template = load<usize>(template, TEMPLATE_NEXT)) {
    const time = fits(start, end, template) ? readByTemplate(start, template) : NaN;
    if (!isNaN(time)) return time;
  }
  return byteAt(start) == ZERO ? NaN : readNumber(start, end);
}

/**
 * Digits with an optional fraction. Moving the point, and dropping what lies behind it, floors exactly.
 * @noinline
 */
function readNumber(start: usize, end: usize): f64 {
  if (!(spellings & READS_NUMBERS)) return NaN;
  const point = skipDigits(start);
  const wanted = <i32> (point - start) + shift;
  if (point == start || point > end || wanted < 1 || wanted > MOST_DIGITS) return NaN;
  if (!(lengths >> <i32> (point - start) & 1)) return NaN;
  if (point != end && (byteAt(point) != DOT || point + 1 == end || skipDigits(point + 1) != end)) return NaN;
  const whole = <usize> (shift < 0 ? wanted : wanted - shift);
  const value = valueOfDigits(start, whole);
  const fraction = point == end ? 0 : end - point - 1;
  if (shift > 0) return <f64> (value * 1000 + readFraction(point + 1, fraction));
  if (start + whole < end) {
    const dropped = <usize> -shift;
    nanos = <i32> (leadingDigits(start + whole, dropped, NANOS_DIGITS) +
      leadingDigits(point + 1, fraction, NANOS_DIGITS - dropped));
  }
  return <f64> value;
}

/** Gives the milliseconds in a fraction of a second, and notes the nanoseconds after them. */
function readFraction(at: usize, digits: usize): i32 {
  if (digits > 3) nanos = <i32> leadingDigits(at + 3, digits - 3, NANOS_DIGITS);
  return <i32> leadingDigits(at, digits, 3);
}

function twoDigits(at: usize): i32 {
  const tens = byteAt(at);
  const ones = byteAt(at + 1);
  return isDigit(tens) && isDigit(ones) ? (tens - ZERO) * 10 + ones - ZERO : NOT_DIGITS;
}

/** `YYYY-MM-DD`, and perhaps `Thh:mm:ss`, a fraction, and `Z` or `±hh:mm`. */
export function readIso(at: usize, end: usize): f64 {
  const midnight = readDate(at);
  if (end - at == DATE_LENGTH) return instantOf(midnight);

  const divider = byteAt(at + DATE_LENGTH);
  if (end - at < SECONDS_END || (divider != 0x54 /* T */ && divider != SPACE)) return NaN;
  let time = midnight + readClock(at + DATE_LENGTH + 1);
  let zone = at + SECONDS_END;
  if (zone < end && byteAt(zone) == DOT) {
    const fraction = zone + 1;
    zone = skipDigits(fraction);
    if (zone == fraction || zone > fraction + 9 || zone > end) return NaN;
    time += readFraction(fraction, zone - fraction);
  }
  return zone == end ? instantOf(time) : time - offsetOf(zone, end);
}

/** Neighbouring lines mostly have the same one. */
function readDate(at: usize): f64 {
  const month = load<u64>(at);
  const day = load<u16>(at, 8);
  if (month != lastMonth || day != lastDay) {
    lastMonth = month;
    lastDay = day;
    const year = twoDigits(at) * 100 + twoDigits(at + 2);
    lastMidnight = byteAt(at + 7) == MINUS ? midnightOf(year, twoDigits(at + 5), twoDigits(at + 8)) : NaN;
  }
  return lastMidnight;
}

/** `hh:mm:ss`, all at once: each byte becomes the value of its digit, or 0 for a colon. */
function readClock(at: usize): f64 {
  const digits = load<u64>(at) ^ MIDNIGHT;
  if (digits & 0xf0f0fff0f0fff0f0 || digits + 0x0606000606000606 & 0x1010001010001010) return NaN;
  const pairs = digits * 10 + (digits >> 8);
  return timeOfDay(<u8> pairs, <u8> (pairs >> 24), <u8> (pairs >> 48));
}

function fits(at: usize, end: usize, template: usize): bool {
  if (end - at != <usize> load<u8>(template, TEMPLATE_LENGTH)) return false;
  for (let place: usize = 0; at + place < end; place += 16) {
    const wanted = v128.load(template + place);
    const isFine = v128.or(i8x16.eq(wanted, v128.load(at + place)), i8x16.eq(wanted, splat(0)));
    if (!i8x16.all_true(isFine)) return false;
  }
  return true;
}

/** @noinline */
function readByTemplate(at: usize, template: usize): f64 {
  const places = template + TEMPLATE_PLACES;
  const year = twoDigits(at + load<u8>(places)) * 100 + twoDigits(at + load<u8>(places) + 2);
  const month = load<u8>(template, TEMPLATE_MONTH) + partAt(at, places + 2);
  const half = <i32> load<i8>(template, TEMPLATE_HALF);
  const hour = partAt(at, places + 6);
  if (year < 1970 || year > 2099 || (half >= 0 && (hour < 1 || hour > 12))) return NaN;
  let time = midnightOf(year, month, partAt(at, places + 4)) +
    timeOfDay(half < 0 ? hour : hour % 12 + half, partAt(at, places + 8), partAt(at, places + 10));
  const fraction = at + load<u8>(places, 12);
  const fractionEnd = at + load<u8>(places, 13);
  if (isNaN(time) || (fraction < fractionEnd && skipDigits(fraction) < fractionEnd)) return NaN;
  if (fraction < fractionEnd) time += readFraction(fraction, fractionEnd - fraction);
  const offset = load<i32>(template, TEMPLATE_OFFSET);
  return offset == LOCAL_TIME ? instantOf(time) : time - offset;
}

/** Of no, one or two digits. */
function partAt(at: usize, place: usize): i32 {
  const start = at + load<u8>(place);
  const length = load<u8>(place, 1) - load<u8>(place);
  if (length == 2) return twoDigits(start);
  return length == 0 ? 0 : isDigit(byteAt(start)) ? byteAt(start) - ZERO : NOT_DIGITS;
}

function instantOf(wallTime: f64): f64 {
  if (!dayOffsets) return wallTime;
  const day = wallTime / DAY;
  const biased = day >= 0 && day < OFFSET_DAYS ? load<i32>(dayOffsets + <usize> day * 4) : 0;
  return biased > 0 ? wallTime - <f64> (biased - OFFSET_BIAS) : NaN;
}

function offsetOf(at: usize, end: usize): f64 {
  const sign = byteAt(at);
  if (at + 1 == end && sign == 0x5a /* Z */) return 0;
  if (at + 6 != end || (sign != PLUS && sign != MINUS) || byteAt(at + 3) != COLON) return NaN;
  const offset = timeOfDay(twoDigits(at + 1), twoDigits(at + 4), 0);
  return sign == PLUS ? offset : -offset;
}

/** @noinline */
function midnightOf(year: i32, month: i32, day: i32): f64 {
  if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1 || day > daysIn(year, month)) return NaN;
  return <f64> daysSinceEpoch(year, month, day) * DAY;
}

function timeOfDay(hour: i32, minute: i32, second: i32): f64 {
  return hour > 23 || minute > 59 || second > 59 ? NaN : <f64> (((hour * 60 + minute) * 60 + second) * 1000);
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
