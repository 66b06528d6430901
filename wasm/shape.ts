// Most lines have the same names and punctuation as some of their neighbours, and differ only in their values.
//
// A shape is what one valid line has between its values. A line that has the same text in the same order, with
// a valid value in each gap, is valid too and has its fields in the same gaps. Comparing that text is much
// quicker than parsing it, and each piece of it is compared with all lines of a block in turn.

import { MOST_FIELDS } from "../lib/record/scan/layout.ts";
import { endOf, setSpan, SPAN, spanAt, startOf } from "./block.ts";
import { splat } from "./constants.ts";
import { isDigit, skipDigits, ZERO } from "./digits.ts";
import {
  BACKSLASH,
  byteAt,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  DOT,
  LETTER_E,
  LOWER_CASE,
  MINUS,
  NEWLINE,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  skipBlanks,
  skipValue,
  SPACE,
} from "./json.ts";

// A step is a short text, and then usually a gap. The byte after the text is the first of the value that was learnt.
const STEP_TEXT: usize = 0;
const STEP_LENGTH: usize = 16;
/** How many containers are around the gap, or 0 for a step without one. */
const STEP_DEPTH: usize = 20;
/** Where the gap starts in the line that was learnt. */
const STEP_GAP: usize = 24;
/** The list that is to have the spans of the gap's values, or 0. */
const STEP_LIST: usize = 28;
const STEP_SIZE: usize = 32;
const LONGEST_TEXT: usize = 15;

// A shape has the end of its steps, words for those who use it, and then the steps.
const SHAPE_END: usize = 0;
/** For the ranking. */
export const SHAPE_CREDIT: usize = 4;
/** The blanks around its record. */
export const SHAPE_LEADING_BLANKS: usize = 8;
export const SHAPE_TRAILING_BLANKS: usize = 12;
/** A word for each field: the list to which the shape gives its spans, or why it has none. */
export const SHAPE_SOURCES: usize = 16;
const SHAPE_STEPS: usize = SHAPE_SOURCES + MOST_FIELDS * 4;
export const SHAPE_BYTES: usize = SHAPE_STEPS + 256 * STEP_SIZE;

/** The end of a list with a word for each line that has another shape, or is not valid. */
export let missesEnd: usize = 0;

function noteMiss(line: usize): void {
  store<usize>(missesEnd, line);
  missesEnd += 4;
}

/**
 * A cursor is a pair like a span: how far a line has been read, and that line. Gives the end of those that are left,
 * whose lines have the shape, and lists the others at `misses`.
 */
export function matchShape(shape: usize, cursors: usize, end: usize, misses: usize): usize {
  const stepsEnd = load<usize>(shape, SHAPE_END);
  missesEnd = misses;
  for (let step = shape + SHAPE_STEPS; step < stepsEnd && cursors < end; step += STEP_SIZE) {
    end = matchStep(step, cursors, end);
  }
  return end;
}

/**
 * Moves the cursors past the step, and drops those that cannot go on. Gives their new end. The loops that it calls stop
 * at anything unusual, because V8 keeps a loop's values in registers only if it has no calls.
 */
function matchStep(step: usize, cursor: usize, end: usize): usize {
  const length = load<usize>(step, STEP_LENGTH);
  const depth = load<i32>(step, STEP_DEPTH);
  const list = load<usize>(step, STEP_LIST);
  const first = byteAt(step + STEP_TEXT + length);
  while (true) {
    if (!depth) cursor = passTexts(step, cursor, end);
    else if (first == QUOTE) cursor = passStrings(step, cursor, end);
    else if (first <= COLON) cursor = passNumbers(step, cursor, end);
    if (cursor == end) return end;
    const pair = spanAt(cursor);
    const start = startOf(pair) + length;
    const after = depth && startsWith(startOf(pair), v128.load(step, STEP_TEXT), bitsOf(length))
      ? skipValue(start, depth)
      : 0;
    if (after) {
      moveOn(cursor, pair, list, start, after);
      cursor += SPAN;
    } else {
      noteMiss(endOf(pair));
      store<u64>(cursor, spanAt(end -= SPAN));
    }
  }
}

/** @noinline */
function passTexts(step: usize, cursor: usize, end: usize): usize {
  const text = v128.load(step, STEP_TEXT);
  const length = load<usize>(step, STEP_LENGTH);
  for (const bits = bitsOf(length); cursor < end; cursor += SPAN) {
    const at = load<usize>(cursor);
    if (!startsWith(at, text, bits)) break;
    store<usize>(cursor, at + length);
  }
  return cursor;
}

/**
 * For those of ASCII without escapes.
 * @noinline
 */
function passStrings(step: usize, cursor: usize, end: usize): usize {
  const text = v128.load(step, STEP_TEXT);
  const length = load<usize>(step, STEP_LENGTH) + 1;
  const list = load<usize>(step, STEP_LIST);
  const quotes = splat(QUOTE);
  const backslashes = splat(BACKSLASH);
  const spaces = splat(SPACE);
  for (const bits = bitsOf(length); cursor < end; cursor += SPAN) {
    const pair = spanAt(cursor);
    if (!startsWith(startOf(pair), text, bits)) break;
    let at = startOf(pair) + length;
    while (true) {
      const bytes = v128.load(at);
      const quote = ctz(i8x16.bitmask(i8x16.eq(bytes, quotes)));
      const others = i8x16.bitmask(v128.or(i8x16.eq(bytes, backslashes), i8x16.lt_s(bytes, spaces)));
      if (quote < ctz(others)) {
        moveOn(cursor, pair, list, startOf(pair) + length - 1, at + quote + 1);
        break;
      }
      if (others) return cursor;
      at += 16;
    }
  }
  return cursor;
}

/**
 * For those without an exponent.
 * @noinline
 */
function passNumbers(step: usize, cursor: usize, end: usize): usize {
  const text = v128.load(step, STEP_TEXT);
  const length = load<usize>(step, STEP_LENGTH);
  const list = load<usize>(step, STEP_LIST);
  for (const bits = bitsOf(length); cursor < end; cursor += SPAN) {
    const pair = spanAt(cursor);
    if (!startsWith(startOf(pair), text, bits)) break;
    const start = startOf(pair) + length;
    let at = start;
    if (<u32> (byteAt(at) - ZERO - 1) < 9) at = skipDigits(at + 1);
    else {
      at += <usize> (byteAt(at) == MINUS);
      if (!isDigit(byteAt(at))) break;
      at = byteAt(at) == ZERO ? at + 1 : skipDigits(at);
    }
    let next = byteAt(at);
    if (next == DOT) {
      const fraction = at + 1;
      if ((at = skipDigits(fraction)) == fraction) break;
      next = byteAt(at);
    }
    if ((next | LOWER_CASE) == LETTER_E) break;
    moveOn(cursor, pair, list, start, at);
  }
  return cursor;
}

function bitsOf(length: usize): i32 {
  return (1 << <i32> length) - 1;
}

function startsWith(at: usize, text: v128, bits: i32): bool {
  return (i8x16.bitmask(i8x16.eq(v128.load(at), text)) & bits) == bits;
}

function moveOn(cursor: usize, pair: u64, list: usize, start: usize, end: usize): void {
  store<usize>(cursor, end);
  if (list) setSpan(list + endOf(pair), start, end);
}

/**
 * Takes the shape of a valid line that holds an object, and says whether there was room for it. With `wholeArrays`, an
 * array is a gap, whatever its length.
 */
export function learnShape(shape: usize, line: usize, wholeArrays: bool): bool {
  store<usize>(shape, shape + SHAPE_STEPS, SHAPE_END);
  let text = line;
  let depth = 0;
  let at = line;
  for (let byte = byteAt(at); byte != NEWLINE; byte = byteAt(at)) {
    const opens = byte == OPEN_BRACE || (byte == OPEN_BRACKET && !wholeArrays);
    const closes = byte == CLOSE_BRACE || byte == CLOSE_BRACKET;
    if (opens || closes || byte <= SPACE || byte == COMMA || byte == COLON) {
      depth += <i32> opens - <i32> closes;
      at++;
      continue;
    }
    const start = at;
    at = skipValue(at, depth);
    const isName = byte == QUOTE && byteAt(skipBlanks(at)) == COLON;
    if (isName) continue;
    if (!addSteps(shape, text, start, depth)) return false;
    text = at;
  }
  return addSteps(shape, text, at + 1, 0);
}

/**
 * Asks for the values of the gap that starts at `address` in the line that was learnt. Gives the list that will have
 * them, which is the first that was offered, or 0 if there is no such gap.
 */
export function listGap(shape: usize, address: usize, list: usize): usize {
  for (let step = shape + SHAPE_STEPS; step < load<usize>(shape, SHAPE_END); step += STEP_SIZE) {
    if (!load<i32>(step, STEP_DEPTH) || load<usize>(step, STEP_GAP) != address) continue;
    if (!load<usize>(step, STEP_LIST)) store<usize>(step, list, STEP_LIST);
    return load<usize>(step, STEP_LIST);
  }
  return 0;
}

/** Gives `false` if there is no room. */
function addSteps(shape: usize, from: usize, to: usize, depth: i32): bool {
  for (let at = from; at < to; at += LONGEST_TEXT) {
    const step = load<usize>(shape, SHAPE_END);
    if (step == shape + SHAPE_BYTES) return false;
    const length = min<usize>(to - at, LONGEST_TEXT);
    v128.store(step, v128.load(at), STEP_TEXT);
    store<usize>(step, length, STEP_LENGTH);
    store<i32>(step, at + length == to ? depth : 0, STEP_DEPTH);
    store<usize>(step, to, STEP_GAP);
    store<usize>(step, 0, STEP_LIST);
    store<usize>(shape, step + STEP_SIZE, SHAPE_END);
  }
  return true;
}
