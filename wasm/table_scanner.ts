// The scanner for CSV and TSV: turns the rows that lib/formats/table_plain.ts calls ordinary into entries.

import {
  LABEL_MULTIPLIER,
  LABEL_SLOT_BITS,
  TABLE_CELL_COUNT,
  TABLE_DELIMITER,
  TABLE_DIGIT_CELL,
  TABLE_FIELD_CELLS,
  TABLE_LABELS,
  TABLE_PREFIX_BYTES,
  TABLE_PREFIXES,
  TABLE_REQUIRED_CELLS,
  TABLE_UNUSUAL_CELLS,
  TABLE_UNUSUAL_COUNT,
  TEXT_ADDRESS,
  TEXT_SIZE,
  TEXT_STRIDE,
} from "../lib/record/scan/layout.ts";
import { lineHasEscapes, splitCells } from "./cells.ts";
import { copy, copyShort, putByte } from "./copy.ts";
import { DECLINED, finishEntry, noteTime, OUT_OF_ROOM, startEntry } from "./entry.ts";
import { isDigit } from "./digits.ts";
import {
  BACKSLASH,
  byteAt,
  CLOSE_BRACE,
  OPEN_BRACE,
  QUOTE,
  sameBytes,
  skipBlanks,
  SPACE,
  TAB,
} from "./json.ts";
import {
  columnSpans,
  keySpans,
  maxRecord,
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
import { readTime } from "./time.ts";

const BYTE_ORDER_MARK = 0xbfbbef;
const LOWER_CASE: u64 = 0x2020202020202020;

let table: usize = 0;
let delimiter = 0;
let prefixes: usize = 0;
let fieldCells: usize = 0;
let optionalCells: usize = 0;
let cellsEnd: usize = 0;

export function beginTable(address: usize): void {
  table = address;
  delimiter = load<i32>(table, TABLE_DELIMITER);
  prefixes = load<usize>(table, TABLE_PREFIXES);
  fieldCells = load<usize>(table, TABLE_FIELD_CELLS);
  optionalCells = scratch + load<usize>(table, TABLE_REQUIRED_CELLS) * SPAN;
  cellsEnd = scratch + load<usize>(table, TABLE_CELL_COUNT) * SPAN;
}

/** Fills in the row, and gives the address of the line's newline, `DECLINED` or `OUT_OF_ROOM`. */
export function scanTableLine(line: usize, row: usize): usize {
  const lineEnd = splitCells(line, delimiter, scratch, optionalCells, cellsEnd);
  if (!lineEnd || !isOrdinary(line)) return DECLINED;
  // The limit holds for the record too, which is the longer of the two.
  const textLength = load<usize>(table, TABLE_PREFIX_BYTES) + (lineEnd - line << <usize> lineHasEscapes);
  if (textLength > maxRecord) return DECLINED;
  const timeCell = timeSpan < spansEnd ? cellOf(timeSpan) : 0;
  const time = timeCell > 0
    ? readTime(load<usize>(timeCell, SPAN_START), load<usize>(timeCell, SPAN_END), true)
    : NaN;
  if (noteTime(row, time)) return lineEnd;

  const entry = startEntry(textLength, textLength * ((columnSpans - keySpans) / SPAN));
  if (entry <= OUT_OF_ROOM) return entry;
  const text = entry + textOffset;
  const end = writeJson(text);
  for (let span = keySpans; span < timeSpan; span += SPAN) {
    const cell = cellOf(span);
    if (cell > 0) store<u64>(span, load<u64>(cell));
    else setSpan(span, cell, cell);
  }
  return finishEntry(entry, row, text, end - text, lineHasEscapes) ? lineEnd : DECLINED;
}

/** The field's cell, `NO_FIELD` or `UNSURE_FIELD`. */
function cellOf(span: usize): i32 {
  const index = load<i32>(fieldCells + (span - keySpans) / SPAN * 4);
  return index < 0 ? index : <i32> (scratch + index * SPAN);
}

function isOrdinary(line: usize): bool {
  if ((load<i32>(line) & 0xffffff) == BYTE_ORDER_MARK || byteAt(skipBlanks(line)) == OPEN_BRACE) return false;
  const first = load<usize>(scratch, SPAN_START);
  const firstLength = load<usize>(scratch, SPAN_END) - first;
  let unusual = load<usize>(table, TABLE_UNUSUAL_CELLS);
  for (let left = load<i32>(table, TABLE_UNUSUAL_COUNT); left > 0; left--, unusual += TEXT_STRIDE) {
    const hasItsLength = load<usize>(unusual, TEXT_SIZE) == firstLength;
    if (hasItsLength && sameBytes(load<usize>(unusual, TEXT_ADDRESS), first, firstLength)) return false;
  }
  if (!timesOnly && mayHaveLabel()) return false;
  const digitCell = load<i32>(table, TABLE_DIGIT_CELL);
  if (digitCell >= 0) return isDigit(firstByteOf(scratch + digitCell * SPAN));
  for (let cell = scratch; cell < cellsEnd; cell += SPAN) if (<i8> firstByteOf(cell) > SPACE) return true;
  return false;
}

function mayHaveLabel(): bool {
  const labels = load<usize>(table, TABLE_LABELS);
  for (let cell = scratch, end = cellsEnd; cell < end; cell += SPAN) {
    const start = load<usize>(cell, SPAN_START);
    let letters = load<u64>(start);
    if ((<i32> letters & 0xff) <= SPACE) letters = load<u64>(skipBlanks(start));
    letters |= LOWER_CASE;
    const slot = <u32> (letters ^ letters >> 32) * LABEL_MULTIPLIER >> 32 - LABEL_SLOT_BITS;
    if (load<u64>(labels + slot * 8) == letters) return true;
  }
  return false;
}

function firstByteOf(cell: usize): i32 {
  const start = load<usize>(cell, SPAN_START);
  return start < load<usize>(cell, SPAN_END) ? byteAt(start) : 0;
}

/** Writes the record, and gives its end. From then on each cell says where its JSON string lies. */
function writeJson(to: usize): usize {
  const listEnd = cellsEnd;
  let prefix = prefixes;
  for (let cell = scratch; cell < listEnd; cell += SPAN, prefix += TEXT_STRIDE) {
    const prefixLength = load<usize>(prefix, TEXT_SIZE);
    if (!prefixLength) continue;
    const span = load<u64>(cell);
    const start = <usize> span;
    const end = <usize> (span >> 32);
    if (start == end && cell >= optionalCells) continue;
    const characters = copyShort(to, load<usize>(prefix, TEXT_ADDRESS), prefixLength);
    to = lineHasEscapes ? writeEscaped(characters, start, end) : copy(characters, start, end - start);
    setSpan(cell, characters - 1, to = putByte(to, QUOTE));
  }
  return putByte(to, CLOSE_BRACE);
}

function writeEscaped(to: usize, at: usize, end: usize): usize {
  const isQuoted = byteAt(end) == QUOTE;
  for (; at < end; at++) {
    const byte = byteAt(at);
    if (byte == QUOTE && isQuoted) at++;
    if (byte == QUOTE || byte == BACKSLASH || byte == TAB) to = putByte(to, BACKSLASH);
    to = putByte(to, byte == TAB ? 0x74 /* t */ : byte);
  }
  return to;
}
