// The scanner for lines of JSON, which validates each and finds the plan's fields.

import { PLAN_PATHS, TEXT_ADDRESS, TEXT_SIZE, TEXT_STRIDE, UNSURE_FIELD } from "../lib/record/scan/layout.ts";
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
import {
  findField,
  findName,
  hingesOnValue,
  listEnd,
  listRecord,
  placeLists,
  VALUE,
  VALUE_END,
} from "./fields.ts";
import { glanceAtLines } from "./glance.ts";
import { byteAt, findNewline, forgetEscapes, lastEscape, OPEN_BRACE, skipBlanks, skipValue } from "./json.ts";
import {
  beginRanking,
  isUnranked,
  noteLearning,
  RANKING_BYTES,
  rerank,
  roomToLearn,
  shapeAt,
  shapeCount,
} from "./ranking.ts";
import {
  learnShape,
  listGap,
  matchShape,
  missesEnd,
  SHAPE_LEADING_BLANKS,
  SHAPE_SOURCES,
  SHAPE_TRAILING_BLANKS,
} from "./shape.ts";
import {
  fieldOf,
  hasSteps,
  isForMember,
  listsEnd,
  maxRecord,
  nameLists,
  plan,
  roomFor,
  scratch,
  scratchEnd,
  setCount,
  textOffset,
  timeList,
  timesOnly,
} from "./task.ts";
import { applySets, growthBySets } from "./sets.ts";
import { readTimes } from "./time.ts";

// In the scratch space.
/** For each line, the span of its record. */
const TEXTS: usize = 0;
const CURSORS: usize = TEXTS + LIST_BYTES;
const MISSES: usize = CURSORS + LIST_BYTES;
const RANKING: usize = MISSES + LIST_BYTES;
const MEMBERS: usize = RANKING + RANKING_BYTES;

export function beginJson(): void {
  beginRanking(scratch + RANKING);
  placeLists(scratch + MEMBERS, scratchEnd);
}

/** Makes a block of lines, and finds their fields or declines them. Says whether any is still pending. */
export function readJsonLines(start: usize, end: usize): bool {
  const glances = timesOnly && !hasSteps;
  if (glances) {
    const path = pathOf(timeList);
    glanceAtLines(start, end, load<usize>(path, TEXT_ADDRESS), load<usize>(path, TEXT_SIZE), timeList);
    if (!readTimes(false)) return false;
  }
  forgetEscapes();
  const cursors = scratch + CURSORS;
  let cursorsEnd = glances ? listPending(start) : listLines(start, end);
  for (let rank: usize = 0; cursorsEnd > cursors;) {
    if (rank < shapeCount) {
      const tried = <i32> ((cursorsEnd - cursors) / SPAN);
      cursorsEnd = takeLinesOf(shapeAt(rank), cursorsEnd);
      rank = rerank(rank, tried, tried - <i32> ((cursorsEnd - cursors) / SPAN));
    } else {
      const cursor = spanAt(cursorsEnd -= SPAN);
      if (!parseLine(endOf(cursor), startOf(cursor))) decline(endOf(cursor));
    }
  }
  return true;
}

export function textList(): usize {
  return scratch + TEXTS;
}

/**
 * If the room runs out it ends the block there.
 * @noinline
 */
export function buildJsonEntries(): void {
  const mayEscape = lastEscape != 0;
  for (let line: usize = 0; line < blockEnd; line += SPAN) {
    if (!isPending(line)) continue;
    const text = spanAt(scratch + TEXTS + line);
    const length = endOf(text) - startOf(text);
    const longest = setCount ? length + growthBySets(line) : length;
    const size = roomNeeded(longest);
    if (!size || longest > maxRecord) {
      decline(line);
      continue;
    }
    const entry = roomFor(size);
    if (!entry) return endBlockAt(line);
    const own = entry + textOffset;
    const end = copy(own, startOf(text), length);
    if (setCount) finishEntry(entry, line, own, applySets(line, own, end, startOf(text)) - own, true);
    else finishEntry(entry, line, startOf(text), length, mayEscape);
  }
}

/**
 * Makes the block, and gives the end of a list of cursors for its lines.
 * @noinline
 */
function listLines(at: usize, end: usize): usize {
  let cursor = scratch + CURSORS;
  let line: usize = 0;
  for (; line < LIST_BYTES && at < end; line += SPAN) {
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
  setSpan(scratch + TEXTS + line, start, newline);
  setSpan(cursor, start, line);
  return cursor + SPAN;
}

function pathOf(list: usize): usize {
  return load<usize>(plan, PLAN_PATHS) + fieldOf(list) * TEXT_STRIDE;
}

/**
 * Finds the fields of the cursors' lines that have the shape. Gives the end of new cursors for the others.
 * @noinline
 */
function takeLinesOf(shape: usize, cursorsEnd: usize): usize {
  const cursors = scratch + CURSORS;
  const matched = matchShape(shape, cursors, cursorsEnd, scratch + MISSES);
  copyFields(shape, cursors, matched);
  const leading = load<usize>(shape, SHAPE_LEADING_BLANKS);
  const trailing = load<usize>(shape, SHAPE_TRAILING_BLANKS);
  for (let cursor = cursors; leading + trailing > 0 && cursor < matched; cursor += SPAN) {
    const text = scratch + TEXTS + endOf(spanAt(cursor));
    setSpan(text, startOf(spanAt(text)) + leading, endOf(spanAt(text)) - trailing);
  }
  let cursor = cursors;
  for (let miss = scratch + MISSES; miss < missesEnd; miss += 4, cursor += SPAN) {
    const line = load<usize>(miss);
    setSpan(cursor, startOf(spanAt(scratch + TEXTS + line)), line);
  }
  return cursor;
}

/** For the fields that have no gap of their own in the shape. */
function copyFields(shape: usize, cursors: usize, end: usize): void {
  for (let list = nameLists; list < listsEnd; list += LIST_BYTES) {
    const source = load<i32>(shape + fieldOf(list) * 4, SHAPE_SOURCES);
    for (let cursor = cursors; source != <i32> list && cursor < end; cursor += SPAN) {
      const line = endOf(spanAt(cursor));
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
  const end = isObject ? listRecord(start, members) : skipValue(start, 0);
  if (!end || skipBlanks(end) != newlineOf(line)) return false;
  setSpan(scratch + TEXTS + line, start, end);

  const membersEnd = listEnd;
  let suitsShape = isObject;
  for (let list = nameLists; list < listsEnd; list += LIST_BYTES) {
    const path = pathOf(list);
    const name = load<usize>(path, TEXT_ADDRESS);
    const member = !isObject
      ? UNSURE_FIELD
      : isForMember(list)
      ? findName(members, membersEnd, name, load<usize>(path, TEXT_SIZE))
      : findField(members, membersEnd, name, load<usize>(path, TEXT_SIZE));
    if (member > 0) setSpan(list + line, load<usize>(member, VALUE), load<usize>(member, VALUE_END));
    else setSpan(list + line, member, member);
    if (hingesOnValue) suitsShape = false;
  }
  const shape = suitsShape ? roomToLearn() : 0;
  if (shape) noteLearning(adoptShape(shape, line, at));
  return true;
}

/**
 * For a line that has just been parsed. Says whether it could.
 * @noinline
 */
function adoptShape(shape: usize, line: usize, at: usize): bool {
  // If lines differ from a text's first shape, arrays of other lengths are a likely cause.
  if (!learnShape(shape, at, !isUnranked)) return false;
  const text = spanAt(scratch + TEXTS + line);
  store<usize>(shape, startOf(text) - at, SHAPE_LEADING_BLANKS);
  store<usize>(shape, newlineOf(line) - endOf(text), SHAPE_TRAILING_BLANKS);
  for (let list = nameLists; list < listsEnd; list += LIST_BYTES) {
    const span = spanAt(list + line);
    const source = isFound(span) ? listGap(shape, startOf(span), list) : startOf(span);
    if (!source) return false;
    store<usize>(shape + fieldOf(list) * 4, source, SHAPE_SOURCES);
  }
  return true;
}
