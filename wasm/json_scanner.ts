// The scanner for lines of JSON, which validates each and finds the plan's fields.

import {
  MOST_FIELDS,
  PLAN_PATHS,
  TEXT_ADDRESS,
  TEXT_SIZE,
  TEXT_STRIDE,
  UNSURE_FIELD,
} from "../lib/record/scan/layout.ts";
import {
  addLine,
  blockEnd,
  decline,
  endBlockAt,
  endOf,
  isFound,
  isPending,
  LIST_BYTES,
  newlineOf,
  setSpan,
  SPAN,
  spanAt,
  startOf,
} from "./block.ts";
import { copy } from "./copy.ts";
import { finishEntry, roomNeeded } from "./entry.ts";
import { findField, hingesOnValue, listEnd, listMembers, placeLists, VALUE, VALUE_END } from "./fields.ts";
import { glanceAtLines } from "./glance.ts";
import { byteAt, findNewline, forgetEscapes, lastEscape, OPEN_BRACE, skipBlanks, skipValue } from "./json.ts";
import {
  beginMisses,
  forgetShape,
  learnShape,
  listGap,
  matchShape,
  missesEnd,
  placeShape,
  SHAPE_BYTES,
} from "./shape.ts";
import {
  fieldOf,
  keyLists,
  listsEnd,
  maxRecord,
  plan,
  roomFor,
  scratch,
  scratchEnd,
  textOffset,
  timeList,
  timesOnly,
} from "./task.ts";
import { readTimes } from "./time.ts";

/** `"$wa`, which may begin a watermark line. */
const WATERMARK_START: u32 = 0x61772422;
const FIRST_PATIENCE = 8;

// In the scratch space.
/** For each line, the span of its record. */
const TEXTS: usize = 0;
const CURSORS: usize = TEXTS + LIST_BYTES;
const MISSES: usize = CURSORS + LIST_BYTES;
/** A word for each field: the list to which the shape gives its spans, or why it has none. */
const SOURCES: usize = MISSES + LIST_BYTES;
const SHAPE: usize = SOURCES + MOST_FIELDS * 4;
const MEMBERS: usize = SHAPE + SHAPE_BYTES;

/** The blanks around a record of the shape in use. */
let leadingBlanks: usize = 0;
let trailingBlanks: usize = 0;
/** Lines of other shapes so far, and how many it takes to learn another. */
let misses = 0;
let patience = 0;

export function beginJson(): void {
  placeShape(scratch + SHAPE);
  placeLists(scratch + MEMBERS, scratchEnd);
  misses = patience = 0;
}

/** Makes a block of up to `most` lines, and finds their fields or declines them. Says whether any is still pending. */
export function readJsonLines(start: usize, end: usize, most: usize): bool {
  if (timesOnly) {
    const path = pathOf(timeList);
    glanceAtLines(start, end, most, load<usize>(path, TEXT_ADDRESS), load<usize>(path, TEXT_SIZE), timeList);
    if (!readTimes(false)) return false;
  }
  forgetEscapes();
  beginMisses(scratch + MISSES);
  matchShape(scratch + CURSORS, timesOnly ? listPending(start) : listLines(start, end, most));
  if (patience) copyFields();
  for (let miss = scratch + MISSES; miss < missesEnd; miss += 4) {
    const line = load<usize>(miss);
    if (!parseLine(line, line ? newlineOf(line - SPAN) + 1 : start)) decline(line);
  }
  return true;
}

/**
 * If the room runs out it ends the block there, and gives `false`.
 * @noinline
 */
export function buildJsonEntries(): bool {
  const mayEscape = lastEscape != 0;
  for (let line: usize = 0; line < blockEnd; line += SPAN) {
    if (!isPending(line)) continue;
    const text = spanAt(scratch + TEXTS + line);
    const length = endOf(text) - startOf(text);
    const size = roomNeeded(length);
    if (!size) {
      decline(line);
      continue;
    }
    const entry = roomFor(size);
    if (!entry) {
      endBlockAt(line);
      return false;
    }
    copy(entry + textOffset, startOf(text), length);
    finishEntry(entry, line, startOf(text), length, mayEscape);
  }
  return true;
}

/**
 * Makes the block, and gives the end of a list of cursors for its lines.
 * @noinline
 */
function listLines(at: usize, end: usize, most: usize): usize {
  let cursor = scratch + CURSORS;
  let line: usize = 0;
  for (const last = most * SPAN; line < last && at < end; line += SPAN) {
    const newline = findNewline(at);
    addLine(line, newline);
    cursor = addCursor(cursor, line, at, newline);
    at = newline + 1;
  }
  endBlockAt(line);
  return cursor;
}

/**
 * The same for a block that has been made, and starts at `at`.
 * @noinline
 */
function listPending(at: usize): usize {
  let cursor = scratch + CURSORS;
  for (let line: usize = 0; line < blockEnd; line += SPAN) {
    if (isPending(line)) cursor = addCursor(cursor, line, at, newlineOf(line));
    at = newlineOf(line) + 1;
  }
  return cursor;
}

/** Gives the end of the cursors. */
function addCursor(cursor: usize, line: usize, start: usize, newline: usize): usize {
  if (newline - start > maxRecord) {
    decline(line);
    return cursor;
  }
  setSpan(scratch + TEXTS + line, start + leadingBlanks, newline - trailingBlanks);
  setSpan(cursor, start, line);
  return cursor + SPAN;
}

function pathOf(list: usize): usize {
  return load<usize>(plan, PLAN_PATHS) + fieldOf(list) * TEXT_STRIDE;
}

/** For the fields that have no gap of their own in the shape. */
function copyFields(): void {
  for (let list = keyLists; list < listsEnd; list += LIST_BYTES) {
    const source = load<i32>(scratch + SOURCES + fieldOf(list) * 4);
    for (let line: usize = 0; source != <i32> list && line < blockEnd; line += SPAN) {
      if (source > 0) store<u64>(list + line, spanAt(source + line));
      else setSpan(list + line, source, source);
    }
  }
}

/**
 * Says whether the line, which starts at `at`, is a valid record.
 * @noinline
 */
function parseLine(line: usize, at: usize): bool {
  const members = scratch + MEMBERS;
  const start = skipBlanks(at);
  const isObject = byteAt(start) == OPEN_BRACE;
  if (isObject && load<u32>(skipBlanks(start + 1)) == WATERMARK_START) return false;
  const end = isObject ? listMembers(start, members) : skipValue(start, 0);
  if (!end || skipBlanks(end) != newlineOf(line)) return false;
  setSpan(scratch + TEXTS + line, start, end);

  const membersEnd = listEnd;
  let suitsShape = isObject;
  for (let list = keyLists; list < listsEnd; list += LIST_BYTES) {
    const path = pathOf(list);
    const member = isObject
      ? findField(members, membersEnd, load<usize>(path, TEXT_ADDRESS), load<usize>(path, TEXT_SIZE))
      : UNSURE_FIELD;
    if (member > 0) setSpan(list + line, load<usize>(member, VALUE), load<usize>(member, VALUE_END));
    else setSpan(list + line, member, member);
    if (hingesOnValue) suitsShape = false;
  }
  if (suitsShape && ++misses > patience) {
    adoptShape(line, at);
    leadingBlanks = start - at;
    trailingBlanks = newlineOf(line) - end;
  }
  return true;
}

/**
 * The first shape of a text is exact. If lines keep differing from it, arrays of other lengths are the likely cause.
 * @noinline
 */
function adoptShape(line: usize, at: usize): void {
  learnShape(at, patience > 0);
  patience = max(4 * patience, FIRST_PATIENCE);
  for (let list = keyLists; list < listsEnd; list += LIST_BYTES) {
    const span = spanAt(list + line);
    const source = isFound(span) ? listGap(startOf(span), list) : startOf(span);
    store<usize>(scratch + SOURCES + fieldOf(list) * 4, source);
    if (!source) forgetShape();
  }
}
