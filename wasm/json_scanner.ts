// The scanner for lines of JSON: one validating pass that finds each line's end and the plan's fields.

import {
  MOST_FIELDS,
  PLAN_PATHS,
  TASK_SCRATCH,
  TASK_SLOT,
  TEXT_ADDRESS,
  TEXT_SIZE,
  UNSURE_FIELD,
} from "../lib/record/scan/layout.ts";
import { copy } from "./copy.ts";
import { DECLINED, finishEntry, noteTime, OUT_OF_ROOM, startEntry } from "./entry.ts";
import { findField, hingesOnValue, limitLists, listEnd, listMembers, VALUE, VALUE_END } from "./fields.ts";
import { glancedEnd, glanceForValue } from "./glance.ts";
import { byteAt, forgetEscapes, lastEscape, NEWLINE, OPEN_BRACE, skipBlanks, skipValue } from "./json.ts";
import { forgetShape, learnShape, matchShape, placeShape, SHAPE_BYTES, STEP_SPAN, stepAt } from "./shape.ts";
import {
  columnSpans,
  isFound,
  keySpans,
  maxRecord,
  plan,
  scratch,
  setSpan,
  SPAN,
  SPAN_END,
  SPAN_START,
  spansEnd,
  textOffset,
  timesOnly,
  timeSpan,
} from "./task.ts";
import { readJsonTime } from "./time.ts";

/** `"$wa`, which may begin a watermark line. */
const WATERMARK_START: u32 = 0x61772422;
const FIRST_PATIENCE = 8;
/** Each field's step in the shape, or why it has none, lies this far after its span. */
const STEP_OF_SPAN: usize = MOST_FIELDS * SPAN;

let members: usize = 0;
/** The blanks around a record of the shape in use. */
let leadingBlanks: usize = 0;
let trailingBlanks: usize = 0;
/** Lines of other shapes so far, and how many it takes to learn another. */
let misses = 0;
let patience = 0;

export function beginJson(): void {
  const shape = scratch + STEP_OF_SPAN;
  members = shape + SHAPE_BYTES;
  placeShape(shape);
  limitLists(keySpans - TASK_SCRATCH + TASK_SLOT);
  forgetEscapes();
  misses = patience = 0;
}

/** Fills in the row, and gives the address of the line's newline, `DECLINED` or `OUT_OF_ROOM`. */
export function scanJsonLine(line: usize, row: usize): usize {
  if (timesOnly && glanceAtTime(line, row)) return glancedEnd;
  const lineEnd = matchShape(line);
  if (!lineEnd) return parseLine(line, row);
  for (let span = keySpans; span < spansEnd; span += SPAN) {
    const step = load<i32>(span, STEP_OF_SPAN);
    if (step > 0) store<u64>(span, load<u64>(step, STEP_SPAN));
    else setSpan(span, step, step);
  }
  return accept(line, line + leadingBlanks, lineEnd - trailingBlanks, lineEnd, row);
}

/** A first pass need not validate the line: a time taken from a bad one can only lower a watermark. */
function glanceAtTime(line: usize, row: usize): bool {
  const path = pathOf(timeSpan);
  const start = glanceForValue(line, load<usize>(path, TEXT_ADDRESS), load<usize>(path, TEXT_SIZE));
  const end = start ? skipValue(start, 0) : 0;
  return end != 0 && noteTime(row, readJsonTime(start, end));
}

function pathOf(span: usize): usize {
  return load<usize>(plan, PLAN_PATHS) + span - keySpans;
}

function parseLine(line: usize, row: usize): usize {
  const start = skipBlanks(line);
  const isObject = byteAt(start) == OPEN_BRACE;
  if (isObject && load<u32>(skipBlanks(start + 1)) == WATERMARK_START) return DECLINED;
  const end = isObject ? listMembers(start, members) : skipValue(start, 0);
  const lineEnd = end ? skipBlanks(end) : 0;
  if (!end || byteAt(lineEnd) != NEWLINE) return DECLINED;

  const membersEnd = listEnd;
  let suitsShape = isObject;
  for (let span = keySpans; span < spansEnd; span += SPAN) {
    const path = pathOf(span);
    const member = isObject
      ? findField(members, membersEnd, load<usize>(path, TEXT_ADDRESS), load<usize>(path, TEXT_SIZE))
      : UNSURE_FIELD;
    if (member > 0) setSpan(span, load<usize>(member, VALUE), load<usize>(member, VALUE_END));
    else setSpan(span, member, member);
    if (hingesOnValue) suitsShape = false;
  }
  if (suitsShape && ++misses > patience) {
    adoptShape(line);
    leadingBlanks = start - line;
    trailingBlanks = lineEnd - end;
  }
  return accept(line, start, end, lineEnd, row);
}

/** The first shape of a text is exact. If lines keep differing from it, arrays of other lengths are the likely cause. */
function adoptShape(line: usize): void {
  learnShape(line, patience > 0);
  patience = max(4 * patience, FIRST_PATIENCE);
  for (let span = keySpans; span < spansEnd; span += SPAN) {
    const start = load<usize>(span, SPAN_START);
    const step = isFound(span) ? stepAt(start) : start;
    store<usize>(span, step, STEP_OF_SPAN);
    if (!step) forgetShape();
  }
}

/** For a valid line whose fields have been found. */
function accept(line: usize, start: usize, end: usize, lineEnd: usize, row: usize): usize {
  if (lineEnd - line > maxRecord) return DECLINED;
  const hasTime = timeSpan < spansEnd && isFound(timeSpan);
  const time = hasTime
    ? readJsonTime(load<usize>(timeSpan, SPAN_START), load<usize>(timeSpan, SPAN_END))
    : NaN;
  if (noteTime(row, time)) return lineEnd;

  let keyLength: usize = 0;
  for (let span = keySpans; span < columnSpans; span += SPAN) {
    keyLength += load<usize>(span, SPAN_END) - load<usize>(span, SPAN_START);
  }
  const entry = startEntry(end - start, keyLength);
  if (entry <= OUT_OF_ROOM) return entry;
  copy(entry + textOffset, start, end - start);
  return finishEntry(entry, row, start, end - start, lastEscape > start) ? lineEnd : DECLINED;
}
