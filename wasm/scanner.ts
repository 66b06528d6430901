// The fast scanner, in AssemblyScript: one validating pass that finds each line's end, key and time. It takes
// on only what is common. Any other line it declines, and lib/record/line_reader.ts reads it instead.

import { hashValue, NOT_PLAIN } from "./hash.ts";
import {
  BACKSLASH,
  byteAt,
  CLOSE_BRACE,
  COMMA,
  DOT,
  forgetEscapes,
  lastEscape,
  matches,
  NEWLINE,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  sameBytes,
  skipBlanks,
  skipColon,
  skipString,
  skipValue,
} from "./json.ts";
import {
  DECLINED,
  DONE,
  PAIR,
  PLAN_KEY_COUNT,
  PLAN_MAX_RECORD,
  PLAN_NAMES,
  PLAN_SECRET,
  PLAN_TIME_MODE,
  ROW_END,
  ROW_FIELDS,
  ROW_HASH,
  ROW_START,
  ROW_STATUS,
  ROW_TIME,
  TIME_NONE,
  TIME_SPELLED,
} from "./layout.ts";
import {
  forgetShape,
  learnShape,
  matchShape,
  placeShape,
  SHAPE_BYTES,
  STEP_END,
  STEP_START,
  stepAt,
} from "./shape.ts";
import { readTime, UNREAD } from "./time.ts";

/** `"$wa`, which may begin a watermark line. */
const WATERMARK_START: u32 = 0x61772422;
const FIRST_PATIENCE = 8;

// The task in hand. Globals belong to one thread.
let plan: usize = 0;
let text: usize = 0;
let keysSize: usize = 0;
let fieldsSize: usize = 0;
/** A bit for the length, modulo 32, of each name that is looked for. */
let nameLengths: i32 = 0;

// The shape in use: the step of each field, and the blanks around the record.
let fieldSteps: usize = 0;
let leadingBlanks: usize = 0;
let trailingBlanks: usize = 0;
/** Lines of other shapes so far, and how many it takes to learn another. */
let misses = 0;
let patience = 0;

/** The shape is kept at the end of the table, which belongs to this task alone. */
function begin(planAt: usize, textAt: usize, tableEnd: usize): void {
  plan = planAt;
  text = textAt;
  keysSize = load<usize>(plan + PLAN_KEY_COUNT) * PAIR;
  fieldsSize = keysSize + (load<i32>(plan + PLAN_TIME_MODE) == TIME_NONE ? 0 : PAIR);
  nameLengths = 0;
  for (let field: usize = 0; field < fieldsSize; field += PAIR) nameLengths |= 1 << <i32> nameLength(field);
  forgetEscapes();
  placeShape(tableEnd - SHAPE_BYTES);
  fieldSteps = tableEnd - SHAPE_BYTES - fieldsSize;
  misses = patience = 0;
}

function nameOf(field: usize): usize {
  return load<usize>(plan + field, PLAN_NAMES);
}

function nameLength(field: usize): usize {
  return load<usize>(plan + field, PLAN_NAMES + 4);
}

export function scan(planAt: usize, textAt: usize, length: usize, table: usize, tableBytes: usize): i32 {
  begin(planAt, textAt, table + tableBytes);
  const rowSize = ROW_FIELDS + fieldsSize;
  let rows = 0;
  for (let at = text, row = table; at < text + length && row + rowSize <= fieldSteps; row += rowSize) {
    at = scanLine(at, row) + 1;
    rows++;
  }
  return rows;
}

export function scanTimes(planAt: usize, textAt: usize, length: usize, table: usize, tableBytes: usize): i32 {
  begin(planAt, textAt, table + tableBytes);
  const rowSize = ROW_FIELDS + fieldsSize;
  let rows = 0;
  for (let at = text, row = table; at < text + length && row + rowSize <= fieldSteps; row += rowSize) {
    const lineEnd = glanceAtLine(at, row);
    at = (lineEnd ? lineEnd : scanLine(at, row)) + 1;
    rows++;
  }
  return rows;
}

/** Fills in a row, and gives the address of the line's newline. */
function scanLine(line: usize, row: usize): usize {
  const lineEnd = matchShape(line);
  if (!lineEnd) return parseLine(line, row);
  for (let field: usize = 0; field < fieldsSize; field += PAIR) {
    const step = load<usize>(fieldSteps + field);
    noteField(row + field, load<usize>(step, STEP_START), load<usize>(step, STEP_END));
  }
  return accept(line, line + leadingBlanks, lineEnd - trailingBlanks, lineEnd, row);
}

function parseLine(line: usize, row: usize): usize {
  for (let field: usize = 0; field < fieldsSize; field += PAIR) store<usize>(row + field, 0, ROW_FIELDS);
  const start = skipBlanks(line);
  const isObject = byteAt(start) == OPEN_BRACE;
  const end = isObject ? scanObject(start, row) : fieldsSize ? 0 : skipValue(start, 0);
  const lineEnd = end ? skipBlanks(end) : 0;
  if (!end || byteAt(lineEnd) != NEWLINE || !findNestedFields(start, row)) return decline(line, row);
  if (isObject && ++misses > patience) {
    adoptShape(line, row);
    leadingBlanks = start - line;
    trailingBlanks = lineEnd - end;
  }
  return accept(line, start, end, lineEnd, row);
}

/** The first shape of a text is exact. If lines keep differing from it, arrays of other lengths are the likely cause. */
function adoptShape(line: usize, row: usize): void {
  learnShape(line, patience > 0);
  patience = max(4 * patience, FIRST_PATIENCE);
  for (let field: usize = 0; field < fieldsSize; field += PAIR) {
    const step = stepAt(text + load<usize>(row + field, ROW_FIELDS));
    store<usize>(fieldSteps + field, step);
    if (!step) forgetShape();
  }
}

/** For a valid line whose fields have been found. */
function accept(line: usize, start: usize, end: usize, lineEnd: usize, row: usize): usize {
  if (lineEnd - line > load<usize>(plan + PLAN_MAX_RECORD) || !readFields(row)) return decline(line, row);
  store<usize>(row, start - text, ROW_START);
  store<usize>(row, end - text, ROW_END);
  return lineEnd;
}

function decline(line: usize, row: usize): usize {
  let at = line;
  while (!matches(v128.load(at), NEWLINE)) at += 16;
  at += ctz(matches(v128.load(at), NEWLINE));
  store<i32>(row, DECLINED, ROW_STATUS);
  store<usize>(row, line - text, ROW_START);
  store<usize>(row, at - text, ROW_END);
  return at;
}

/** Like `skipValue` for the record's own object, but notes where the values of the plan's names are. */
function scanObject(at: usize, row: usize): usize {
  at = skipBlanks(at + 1);
  if (load<u32>(at) == WATERMARK_START) return 0;
  while (true) {
    if (byteAt(at) != QUOTE) return 0;
    const name = at + 1;
    if (!(at = skipString(at)) || lastEscape >= name) return 0;
    const length = at - 1 - name;
    const value = skipColon(at);
    if (!value || !(at = skipValue(value, 1))) return 0;
    if (nameLengths & 1 << <i32> length) {
      for (let field: usize = 0; field < fieldsSize; field += PAIR) {
        if (nameLength(field) == length && sameBytes(name, nameOf(field), length)) {
          noteField(row + field, value, at);
        }
      }
    }
    if (byteAt(at) != COMMA && byteAt(at = skipBlanks(at)) != COMMA) {
      return byteAt(at) == CLOSE_BRACE ? at + 1 : 0;
    }
    at = skipBlanks(at + 1);
  }
}

function noteField(field: usize, start: usize, end: usize): void {
  store<usize>(field, start - text, ROW_FIELDS);
  store<usize>(field, end - text, ROW_FIELDS + 4);
}

/** Looks for the fields that are not top-level names. Gives `false` if the line must be declined. */
function findNestedFields(object: usize, row: usize): bool {
  const hasEscape = lastEscape > object;
  for (let field: usize = 0; field < fieldsSize; field += PAIR) {
    if (load<usize>(row + field, ROW_FIELDS)) continue;
    const nested: usize = hasEscape ? 0 : findPath(object, nameOf(field), nameLength(field));
    if (!nested) return false;
    noteField(row + field, nested, skipValue(nested, 0));
  }
  return true;
}

/** Hashes the key and reads the time. Gives `false` if the line must be declined. */
function readFields(row: usize): bool {
  let hash = 0;
  let status = DONE;
  for (let field: usize = 0; field < fieldsSize; field += PAIR) {
    const start = text + load<usize>(row + field, ROW_FIELDS);
    const end = text + load<usize>(row + field, ROW_FIELDS + 4);
    if (field < keysSize) {
      if ((hash = hashValue(start, end, plan + PLAN_SECRET, hash)) == NOT_PLAIN) return false;
    } else {
      const time = readTime(start, end, plan);
      if (time == UNREAD) status = TIME_SPELLED;
      store<f64>(row, <f64> time, ROW_TIME);
    }
  }
  store<i32>(row, hash, ROW_HASH);
  store<i32>(row, status, ROW_STATUS);
  return true;
}

/** Follows a dotted path through valid objects without escapes: its whole rest, or else its first part. */
function findPath(at: usize, path: usize, length: usize): usize {
  if (byteAt(at) != OPEN_BRACE || <i32> length < 0) return 0;
  let partLength: usize = 0;
  while (partLength < length && byteAt(path + partLength) != DOT) partLength++;
  let whole: usize = 0;
  let part: usize = 0;
  while (byteAt(at) != CLOSE_BRACE && byteAt(at = skipBlanks(at + 1)) == QUOTE) {
    const name = at + 1;
    const size = (at = skipString(at)) - 1 - name;
    const value = skipColon(at);
    if (size == length && sameBytes(name, path, size)) whole = value;
    else if (size == partLength && sameBytes(name, path, size)) part = value;
    at = skipBlanks(skipValue(value, 0));
  }
  return whole || !part ? whole : findPath(part, path + partLength + 1, length - partLength - 1);
}

/**
 * Finds a line's time without validating the line, which is safe for a first pass: a time taken from a bad
 * line can only lower a watermark. Gives the address of the newline, or 0 unless the name stands exactly once,
 * before any nested value and with no escape about.
 */
function glanceAtLine(line: usize, row: usize): usize {
  const name = nameOf(keysSize);
  const length = nameLength(keysSize);
  if (byteAt(line) != OPEN_BRACE || <i32> length < 1) return 0;
  let nameEnd: usize = 0;
  let nested = false;
  let at = line + 1;
  for (;; at += 16) {
    const bytes = v128.load(at);
    const newlines = matches(bytes, NEWLINE);
    const inLine = (newlines - 1) & ~newlines;
    if (matches(bytes, BACKSLASH) & inLine) return 0;
    const openers = nameEnd ? 0 : matches(bytes, OPEN_BRACE) | matches(bytes, OPEN_BRACKET);
    let starts = matches(bytes, QUOTE) & matches(v128.load(at + 1), byteAt(name)) & inLine;
    for (; starts; starts &= starts - 1) {
      const found = at + ctz(starts) + 1;
      if (byteAt(found + length) != QUOTE || !sameBytes(found, name, length)) continue;
      if (nameEnd || nested || openers & (starts - 1) & ~starts) return 0;
      nameEnd = found + length + 1;
    }
    if (newlines) {
      at += ctz(newlines);
      break;
    }
    if (openers) nested = true;
  }
  const start = nameEnd ? skipColon(nameEnd) : 0;
  const end = start ? skipValue(start, 0) : 0;
  const time = end ? readTime(start, end, plan) : UNREAD;
  if (time == UNREAD) return 0;
  store<f64>(row, <f64> time, ROW_TIME);
  store<i32>(row, DONE, ROW_STATUS);
  store<usize>(row, line - text, ROW_START);
  store<usize>(row, at - text, ROW_END);
  return at;
}
