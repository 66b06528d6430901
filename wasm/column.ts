// Fills a column with a field's place and form. Ordinary amounts are read as lib/record/amounts.ts would.

import * as layout from "../lib/record/layout.ts";
import { NO_FIELD } from "../lib/record/scan/layout.ts";
import { blockEnd, endOf, entryOfLine, isFound, LIST_BYTES, SPAN, spanAt, startOf } from "./block.ts";
import { lastBytes, powerOfTen } from "./constants.ts";
import {
  isDigit,
  nonDigits,
  plainNumberEnd,
  skipDigits,
  valueOfDigits,
  valueOfLast,
  ZERO,
} from "./digits.ts";
import {
  APOSTROPHE,
  BACKSLASH,
  byteAt,
  COMMA,
  DOT,
  FIRST_OF_NULL,
  hasEscape,
  MINUS,
  QUOTE,
  sameBytes,
  SPACE,
} from "./json.ts";
import { columnLists, isForMember, offsetList, timeList } from "./task.ts";

/** A double holds any whole number of this many digits. */
const MOST_DIGITS = 15;
const LONGEST_VALUE: usize = 0xffff;
/** As JavaScript writes a number. */
const LEAST_WITHOUT_EXPONENT = 1e-6;

/** UTF-8, with the first byte lowest. */
const NO_BREAK_SPACE = 0xa0c2;
const NARROW_NO_BREAK_SPACE = 0xaf80e2;
const THIN_SPACE = 0x8980e2;
const CURLY_APOSTROPHE = 0x9980e2;

export function fillColumns(): void {
  for (let list = columnLists, offset = layout.HEADER_BYTES; list < timeList; list += LIST_BYTES) {
    if (isForMember(list)) fillMemberOfEach(list, offset);
    else fillColumnOfEach(list, offset);
    offset += layout.COLUMN_BYTES;
  }
}

/** What `FieldReader.isSameValue` says, of the columns at these offsets. */
export function sameValues(a: usize, aOffset: usize, b: usize, bOffset: usize): bool {
  if (aOffset >= <usize> load<u16>(a, layout.TEXT_AT) || bOffset >= <usize> load<u16>(b, layout.TEXT_AT)) {
    return false;
  }
  const ours = a + aOffset;
  const theirs = b + bOffset;
  const form = byteAt(ours + layout.COLUMN_FORM);
  const theirForm = byteAt(theirs + layout.COLUMN_FORM);
  if (isSureAmount(form) && isSureAmount(theirForm)) {
    return load<f64>(ours, layout.COLUMN_UNITS) == load<f64>(theirs, layout.COLUMN_UNITS) &&
      load<u8>(ours, layout.COLUMN_SCALE) == load<u8>(theirs, layout.COLUMN_SCALE);
  }
  const length = load<u16>(ours, layout.COLUMN_LENGTH);
  return (form & layout.FORM_MASK) == layout.WORD && form == theirForm &&
    length == load<u16>(theirs, layout.COLUMN_LENGTH) &&
    sameBytes(a + load<usize>(ours, layout.COLUMN_AT), b + load<usize>(theirs, layout.COLUMN_AT), length);
}

/** Whether it means the same under either decimal mark. */
export function isSureAmount(form: i32): bool {
  return <u32> (form - layout.UNMARKED) <= <u32> (layout.COMMA - layout.UNMARKED);
}

/** @noinline */
function fillColumnOfEach(list: usize, offset: usize): void {
  for (let line: usize = 0, end = blockEnd; line < end; line += SPAN) {
    const entry = entryOfLine(line);
    if (entry <= 0) continue;
    const span = spanAt(list + line);
    const toOffset = load<usize>(offsetList + line);
    if (!isFound(span) || !fillWithShortAmount(entry + offset, span, toOffset)) {
      fillColumn(entry + offset, span, toOffset);
    }
  }
}

/** @noinline */
function fillMemberOfEach(list: usize, offset: usize): void {
  for (let line: usize = 0, end = blockEnd; line < end; line += SPAN) {
    const entry = entryOfLine(line);
    if (entry > 0) fillMember(entry + offset, spanAt(list + line), load<usize>(offsetList + line));
  }
}

function fillMember(column: usize, span: u64, toOffset: usize): void {
  const start = startOf(span);
  let end = endOf(span);
  let form = layout.OTHER;
  if (!isFound(span) || end - start > LONGEST_VALUE) {
    return store<u8>(
      column,
      start == <usize> NO_FIELD ? layout.MISSING : layout.UNSCANNED,
      layout.COLUMN_FORM,
    );
  }
  if (byteAt(start) == QUOTE) {
    if (!hasEscape(start, end)) form = layout.MEMBER_STRING;
  } else if (fillWithShortAmount(column, span, toOffset)) {
    const scale = <usize> load<u8>(column, layout.COLUMN_SCALE);
    // The units and the power of ten are both exact, so one division rounds as parsing does.
    const value = load<f64>(column, layout.COLUMN_UNITS) / <f64> powerOfTen(scale);
    if (abs(value) >= LEAST_WITHOUT_EXPONENT || (value == 0 && byteAt(start) != MINUS)) {
      form = layout.MEMBER_NUMBER;
      store<f64>(column, value, layout.COLUMN_UNITS);
      if (scale && byteAt(end - 1) == ZERO) end = plainNumberEnd(start, end);
    }
  }
  store<u64>(column, <u64> (end - start | form << 16) << 32 | start + toOffset, layout.COLUMN_AT);
}

/** Does what `fillColumn` would for an amount that fits one vector and has one mark at most, and says whether it did. */
function fillWithShortAmount(column: usize, span: u64, toOffset: usize): bool {
  const quotes = <usize> (byteAt(startOf(span)) == QUOTE);
  const minus = <usize> (byteAt(startOf(span) + quotes) == MINUS);
  const first = startOf(span) + quotes + minus;
  const end = endOf(span) - quotes;
  let digits = end - first;
  if (digits - 1 >= <usize> MOST_DIGITS) return false;
  const marks = nonDigits(first) & (1 << <i32> digits) - 1;
  const whole = <usize> ctz(marks | 1 << <i32> digits);
  const startsWithZero = byteAt(first) == ZERO;
  if (startsWithZero && whole > 1) return false;
  let bytes = v128.load(end - 16);
  let scale: usize = 0;
  let form = layout.UNMARKED;
  if (marks) {
    const mark = byteAt(first + whole);
    scale = --digits - whole;
    if (marks & marks - 1 || !whole || !scale || (mark != DOT && mark != COMMA)) return false;
    bytes = v128.bitselect(bytes, v128.load(end - 17), lastBytes(scale));
    if (quotes) form = formOfMark(mark, scale == 3 && whole <= 3 && !startsWithZero);
  }
  const units = valueOfLast(bytes, digits);
  store<f64>(column, <f64> (minus ? -units : units), layout.COLUMN_UNITS);
  // Its length, form and scale follow its place.
  const rest = endOf(span) - startOf(span) | form << 16 | scale << 24;
  store<u64>(column, <u64> rest << 32 | startOf(span) + toOffset, layout.COLUMN_AT);
  return true;
}

/**
 * Adding `toOffset` to an address in the span gives its place in the entry.
 * @noinline
 */
function fillColumn(column: usize, span: u64, toOffset: usize): void {
  const start = startOf(span);
  const end = endOf(span);
  let form = start == <usize> NO_FIELD ? layout.MISSING : layout.UNSCANNED;
  if (isFound(span) && end - start <= LONGEST_VALUE) {
    store<usize>(column, start + toOffset, layout.COLUMN_AT);
    store<u16>(column, end - start, layout.COLUMN_LENGTH);
    const isString = byteAt(start) == QUOTE;
    form = readAmount(column, start + <usize> isString, end - <usize> isString);
    if (!isString && form != layout.OTHER) form = layout.UNMARKED;
    else if (isString ? end - start == 2 : byteAt(start) == FIRST_OF_NULL) form = layout.EMPTY;
    else if (isString && form == layout.OTHER) {
      if (isWord(start, end)) form = layout.WORD;
      form |= readInnerAmount(column, start, end) << layout.INNER_FORM_SHIFT;
    }
  }
  store<u8>(column, form, layout.COLUMN_FORM);
}

/** The form of what stands between a string's first and last digits, or 0 unless that is an amount under either mark. */
function readInnerAmount(column: usize, start: usize, end: usize): i32 {
  while (start < end && !isDigit(byteAt(start))) start++;
  while (start < end && !isDigit(byteAt(end - 1))) end--;
  const form = start < end ? readAmount(column, start, end) : layout.OTHER;
  return isSureAmount(form) ? form : 0;
}

/** Takes -1234, 1234.5 and 1234,5, also with another mark or a gap between groups of three digits. Gives the form. */
export function readAmount(column: usize, start: usize, end: usize): i32 {
  const first = byteAt(start) == MINUS ? start + 1 : start;
  if (!isDigit(byteAt(first)) || !isDigit(byteAt(end - 1))) return layout.OTHER;
  const startsWithZero = byteAt(first) == ZERO;
  let units: i64 = 0;
  let digits = 0;
  let marks = 0;
  let mark = 0;
  let digitsBeforeMark = 0;
  let hasOtherMark = false;
  for (let at = first; at < end;) {
    const run = min(skipDigits(at), end) - at;
    if ((digits += <i32> run) > MOST_DIGITS) return layout.OTHER;
    if (run) units = units * powerOfTen(run) + valueOfDigits(at, run);
    if ((at += run) == end) break;
    const byte = byteAt(at);
    const length = byte == DOT || byte == COMMA ? 1 : gapLength(at);
    if (!length || hasOtherMark) return layout.OTHER;
    // Marks and gaps all differ in their last byte.
    const next = byteAt((at += length) - 1);
    if (marks > 0) {
      if (startsWithZero || !endsGroup(digits, digitsBeforeMark, marks)) return layout.OTHER;
      hasOtherMark = next != mark;
    }
    mark = next;
    marks++;
    digitsBeforeMark = digits;
  }
  if (startsWithZero && isDigit(byteAt(first + 1))) return layout.OTHER;
  const mayPartGroups = !hasOtherMark && !startsWithZero && endsGroup(digits, digitsBeforeMark, marks);
  const hasDecimals = mark == DOT || mark == COMMA;
  if (hasDecimals ? marks > 1 && !hasOtherMark : marks > 0 && !mayPartGroups) return layout.OTHER;
  store<f64>(column, <f64> (first == start ? units : -units), layout.COLUMN_UNITS);
  store<u8>(column, hasDecimals ? digits - digitsBeforeMark : 0, layout.COLUMN_SCALE);
  return hasDecimals ? formOfMark(mark, mayPartGroups) : layout.UNMARKED;
}

function formOfMark(mark: i32, mayPartGroups: bool): i32 {
  if (mark == DOT) return mayPartGroups ? layout.MAYBE_POINT : layout.POINT;
  return mayPartGroups ? layout.MAYBE_COMMA : layout.COMMA;
}

/** Whether the last of these marks can be one between groups. */
function endsGroup(digits: i32, digitsBeforeMark: i32, marks: i32): bool {
  return digits - digitsBeforeMark == 3 && digits <= 3 * marks + 3;
}

/** Of one of the `GROUP_GAPS` of lib/money/spelling.ts, or 0. */
function gapLength(at: usize): usize {
  if (byteAt(at) == SPACE || byteAt(at) == APOSTROPHE) return 1;
  if (load<u16>(at) == NO_BREAK_SPACE) return 2;
  const three = load<u32>(at) & 0xffffff;
  return three == NARROW_NO_BREAK_SPACE || three == THIN_SPACE || three == CURLY_APOSTROPHE ? 3 : 0;
}

function isWord(start: usize, end: usize): bool {
  for (let at = start + 1; at < end - 1; at++) {
    const byte = byteAt(at);
    if (byte == BACKSLASH) return false;
    if ((byte == DOT || byte == COMMA) && (isDigit(byteAt(at - 1)) || isDigit(byteAt(at + 1)))) return false;
  }
  return true;
}
