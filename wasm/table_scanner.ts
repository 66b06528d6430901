// The scanner for CSV and TSV: turns the rows that lib/formats/table_plain.ts calls ordinary into entries.

import {
  PLAN_MAX_RECORD,
  TABLE_CELL_COUNT,
  TABLE_DELIMITER,
  TABLE_DIGIT_CELL,
  TABLE_FIELD_CELLS,
  TABLE_PREFIX_BYTES,
  TABLE_PREFIXES,
  TABLE_REQUIRED_CELLS,
  TABLE_UNUSUAL_CELLS,
  TABLE_UNUSUAL_COUNT,
  TEXT_ADDRESS,
  TEXT_SIZE,
  TEXT_STRIDE,
} from "../lib/record/scan/layout.ts";
import { CELL, CELL_END, CELL_START, lineHasEscapes, splitCells } from "./cells.ts";
import { copy, putByte } from "./copy.ts";
import { DECLINED, finishEntry, noteTime, OUT_OF_ROOM, startEntry, textOffset } from "./entry.ts";
import {
  BACKSLASH,
  byteAt,
  CLOSE_BRACE,
  isDigit,
  OPEN_BRACE,
  QUOTE,
  sameBytes,
  skipBlanks,
  SPACE,
  TAB,
} from "./json.ts";
import { columnSpans, keySpans, plan, scratch, setSpan, SPAN, spansEnd, timeSpan } from "./task.ts";
import { readTime } from "./time.ts";

const BYTE_ORDER_MARK = 0xbfbbef;

let table: usize = 0;
let optionalCells: usize = 0;
let cellsEnd: usize = 0;

export function beginTable(address: usize): void {
  table = address;
  optionalCells = scratch + load<usize>(table, TABLE_REQUIRED_CELLS) * CELL;
  cellsEnd = scratch + load<usize>(table, TABLE_CELL_COUNT) * CELL;
}

/** Fills in the row, and gives the address of the line's newline, `DECLINED` or `OUT_OF_ROOM`. */
export function scanTableLine(line: usize, row: usize): usize {
  const lineEnd = splitCells(line, load<i32>(table, TABLE_DELIMITER), scratch, optionalCells, cellsEnd);
  if (!lineEnd || !isOrdinary(line)) return DECLINED;
  // The limit holds for the record too, which is the longer of the two.
  const textLength = load<usize>(table, TABLE_PREFIX_BYTES) + (lineEnd - line << <usize> lineHasEscapes);
  if (textLength > load<usize>(plan, PLAN_MAX_RECORD)) return DECLINED;
  const timeCell = timeSpan < spansEnd ? cellOf(timeSpan) : 0;
  const time = timeCell > 0
    ? readTime(load<usize>(timeCell, CELL_START), load<usize>(timeCell, CELL_END), true)
    : NaN;
  if (noteTime(row, time)) return lineEnd;

  const entry = startEntry(textLength, textLength * ((columnSpans - keySpans) / SPAN));
  if (entry <= OUT_OF_ROOM) return entry;
  const text = entry + textOffset();
  const end = writeJson(text);
  for (let span = keySpans; span < timeSpan; span += SPAN) {
    const cell = cellOf(span);
    if (cell > 0) setSpan(span, load<usize>(cell, CELL_START), load<usize>(cell, CELL_END));
    else setSpan(span, cell, cell);
  }
  return finishEntry(entry, row, text, end - text, lineHasEscapes) ? lineEnd : DECLINED;
}

/** The field's cell, `NO_FIELD` or `UNSURE_FIELD`. */
function cellOf(span: usize): i32 {
  const index = load<i32>(load<usize>(table, TABLE_FIELD_CELLS) + (span - keySpans) / SPAN * 4);
  return index < 0 ? index : <i32> (scratch + index * CELL);
}

function isOrdinary(line: usize): bool {
  if ((load<i32>(line) & 0xffffff) == BYTE_ORDER_MARK || byteAt(skipBlanks(line)) == OPEN_BRACE) return false;
  const first = load<usize>(scratch, CELL_START);
  const firstLength = load<usize>(scratch, CELL_END) - first;
  let unusual = load<usize>(table, TABLE_UNUSUAL_CELLS);
  for (let left = load<i32>(table, TABLE_UNUSUAL_COUNT); left > 0; left--, unusual += TEXT_STRIDE) {
    const hasItsLength = load<usize>(unusual, TEXT_SIZE) == firstLength;
    if (hasItsLength && sameBytes(load<usize>(unusual, TEXT_ADDRESS), first, firstLength)) return false;
  }
  const digitCell = load<i32>(table, TABLE_DIGIT_CELL);
  if (digitCell >= 0) return isDigit(firstByteOf(scratch + digitCell * CELL));
  for (let cell = scratch; cell < cellsEnd; cell += CELL) if (<i8> firstByteOf(cell) > SPACE) return true;
  return false;
}

function firstByteOf(cell: usize): i32 {
  const start = load<usize>(cell, CELL_START);
  return start < load<usize>(cell, CELL_END) ? byteAt(start) : 0;
}

/** Writes the record, and gives its end. From then on each cell says where its JSON string lies. */
function writeJson(to: usize): usize {
  let prefix = load<usize>(table, TABLE_PREFIXES);
  for (let cell = scratch; cell < cellsEnd; cell += CELL, prefix += TEXT_STRIDE) {
    const start = load<usize>(cell, CELL_START);
    const end = load<usize>(cell, CELL_END);
    const prefixLength = load<usize>(prefix, TEXT_SIZE);
    if (!prefixLength || (cell >= optionalCells && start == end)) continue;
    to = copy(to, load<usize>(prefix, TEXT_ADDRESS), prefixLength);
    store<usize>(cell, to - 1, CELL_START);
    to = putByte(lineHasEscapes ? writeEscaped(to, start, end) : copy(to, start, end - start), QUOTE);
    store<usize>(cell, to, CELL_END);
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
