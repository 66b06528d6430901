// Most lines have the same names and punctuation as their neighbours, and differ only in their values.
//
// A shape is what one valid line has between its values. A line that has the same text in the same order, with
// a valid value in each gap, is valid too and has its fields in the same gaps. Comparing that text is much
// quicker than parsing it.

import {
  byteAt,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  NEWLINE,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  skipBlanks,
  skipNumber,
  skipString,
  skipValue,
  SPACE,
} from "./json.ts";
import { setSpan } from "./task.ts";

// A step is up to 16 bytes of text, and then usually a gap.
const STEP_TEXT: usize = 0;
/** One word, as each load costs a bounds check: a bit for each byte of the text, its length, and the gap's depth. */
const STEP_FORM: usize = 16;
/** The span of the value in the gap in the latest line. */
export const STEP_SPAN: usize = 24;
const STEP_SIZE: usize = 32;

const LENGTH_SHIFT = 16;
/** How many containers are around the gap, or 0 for a step without one. */
const DEPTH_SHIFT = 21;

export const SHAPE_BYTES: usize = 256 * STEP_SIZE;

let firstStep: usize = 0;
let stepsEnd: usize = 0;

export function placeShape(address: usize): void {
  firstStep = stepsEnd = address;
}

export function forgetShape(): void {
  stepsEnd = firstStep;
}

/** Gives the address of the line's newline, or 0 if the line has another shape or is not valid. */
export function matchShape(at: usize): usize {
  const end = stepsEnd;
  if (end == firstStep) return 0;
  for (let step = firstStep; step < end; step += STEP_SIZE) {
    const same = i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(step, STEP_TEXT)));
    const form = load<u32>(step, STEP_FORM);
    if (<u16> (~same & form)) return 0;
    const start = at += form >> LENGTH_SHIFT & 31;
    const depth = form >> DEPTH_SHIFT;
    if (!depth) continue;
    const first = byteAt(at);
    at = first == QUOTE ? skipString(at) : first <= COLON ? skipNumber(at) : skipValue(at, depth);
    if (!at) return 0;
    setSpan(step + STEP_SPAN, start, at);
  }
  return at - 1;
}

/** Takes the shape of a valid line that holds an object. With `wholeArrays`, an array is a gap, whatever its length. */
export function learnShape(line: usize, wholeArrays: bool): void {
  forgetShape();
  let text = line;
  let depth = 0;
  for (let at = line;;) {
    const byte = byteAt(at);
    if (byte == NEWLINE) {
      if (!addSteps(text, at + 1, 0)) forgetShape();
      return;
    }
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
    if (!addSteps(text, start, depth)) return forgetShape();
    text = at;
  }
}

/** The step whose gap starts at `address` in the line that was learnt, or 0. */
export function stepAt(address: usize): usize {
  for (let step = firstStep; step < stepsEnd; step += STEP_SIZE) {
    if (load<u32>(step, STEP_FORM) >> DEPTH_SHIFT && load<usize>(step, STEP_SPAN) == address) return step;
  }
  return 0;
}

/** Gives `false` if there is no room. */
function addSteps(from: usize, to: usize, depth: i32): bool {
  for (let at = from; at < to; at += 16) {
    if (stepsEnd == firstStep + SHAPE_BYTES) return false;
    const length = min<usize>(to - at, 16);
    v128.store(stepsEnd, v128.load(at), STEP_TEXT);
    const gapDepth = at + length == to ? depth : 0;
    store<u32>(stepsEnd, (1 << length) - 1 | length << LENGTH_SHIFT | gapDepth << DEPTH_SHIFT, STEP_FORM);
    setSpan(stepsEnd + STEP_SPAN, to, to);
    stepsEnd += STEP_SIZE;
  }
  return true;
}
