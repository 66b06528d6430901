// Fills a column with a field's place and form. Ordinary amounts are read as lib/record/amounts.ts would.

import * as layout from "../lib/record/layout.ts";
import { NO_FIELD } from "../lib/record/scan/layout.ts";
import { BACKSLASH, byteAt, COMMA, DOT, FIRST_OF_NULL, isDigit, MINUS, QUOTE, ZERO } from "./json.ts";
import { isFound, SPAN_END, SPAN_START } from "./task.ts";

/** A double holds any whole number of this many digits. */
const MOST_DIGITS = 15;
const LONGEST_VALUE: usize = 0xffff;

/** Adding `toOffset` to an address in the span gives its place in the entry. */
export function fillColumn(column: usize, span: usize, toOffset: usize): void {
  const start = load<usize>(span, SPAN_START);
  const end = load<usize>(span, SPAN_END);
  let form = start == <usize> NO_FIELD ? layout.MISSING : layout.UNSCANNED;
  if (isFound(span) && end - start <= LONGEST_VALUE) {
    store<usize>(column, start + toOffset, layout.COLUMN_AT);
    store<u16>(column, end - start, layout.COLUMN_LENGTH);
    const isString = byteAt(start) == QUOTE;
    form = readAmount(column, start + <usize> isString, end - <usize> isString);
    if (!isString && form != layout.OTHER) form = layout.UNMARKED;
    else if (isString ? end - start == 2 : byteAt(start) == FIRST_OF_NULL) form = layout.EMPTY;
    else if (isString && form == layout.OTHER && isWord(start, end)) form = layout.WORD;
  }
  store<u8>(column, form, layout.COLUMN_FORM);
}

/** Takes -1234, 1234.5 and 1234,5, also with the other mark between groups of three digits. Gives the form. */
function readAmount(column: usize, start: usize, end: usize): i32 {
  const first = byteAt(start) == MINUS ? start + 1 : start;
  if (!isDigit(byteAt(first)) || !isDigit(byteAt(end - 1))) return layout.OTHER;
  const startsWithZero = byteAt(first) == ZERO;
  let units: i64 = 0;
  let marks = 0;
  let mark = 0;
  let afterMark = first;
  let hasOtherMark = false;
  for (let at = first; at < end; at++) {
    const byte = byteAt(at);
    if (isDigit(byte)) {
      units = units * 10 + (byte - ZERO);
      continue;
    }
    if ((byte != DOT && byte != COMMA) || hasOtherMark) return layout.OTHER;
    if (marks > 0) {
      // The mark before was one between groups.
      const groupsAreSound = at - afterMark == 3 && !startsWithZero && at - first <= 4 * <usize> marks + 3;
      if (!groupsAreSound) return layout.OTHER;
      hasOtherMark = byte != mark;
    }
    mark = byte;
    marks++;
    afterMark = at + 1;
  }
  if (<i32> (end - first) - marks > MOST_DIGITS || (marks > 1 && !hasOtherMark)) return layout.OTHER;
  if (startsWithZero && isDigit(byteAt(first + 1))) return layout.OTHER;
  const scale = marks ? end - afterMark : 0;
  store<f64>(column, <f64> (first == start ? units : -units), layout.COLUMN_UNITS);
  store<u8>(column, scale, layout.COLUMN_SCALE);
  if (!marks) return layout.UNMARKED;
  const mayPartGroups = marks == 1 && scale == 3 && !startsWithZero && afterMark - first <= 4;
  if (mark == DOT) return mayPartGroups ? layout.MAYBE_POINT : layout.POINT;
  return mayPartGroups ? layout.MAYBE_COMMA : layout.COMMA;
}

function isWord(start: usize, end: usize): bool {
  for (let at = start + 1; at < end - 1; at++) {
    const byte = byteAt(at);
    if (byte == BACKSLASH) return false;
    if ((byte == DOT || byte == COMMA) && (isDigit(byteAt(at - 1)) || isDigit(byteAt(at + 1)))) return false;
  }
  return true;
}
