// The scanner for CSV and TSV: turns the rows that lib/formats/table/plain.ts calls ordinary into entries.

import { FLAGS_AND_NANOS, PACKED } from "../lib/record/layout.ts";
import * as layout from "../lib/record/scan/layout.ts";
import {
  addLine,
  blockEnd,
  decline,
  endBlockAt,
  endOf,
  isPending,
  LIST_BYTES,
  MOST_LINES,
  setSpan,
  SPAN,
  spanAt,
  startOf,
} from "./block.ts";
import { lineHasEscapes, splitCells } from "./cells.ts";
import { copy, copyShort, putByte } from "./copy.ts";
import { isDigit } from "./digits.ts";
import { finishEntry, roomNeeded } from "./entry.ts";
import {
  BACKSLASH,
  byteAt,
  CLOSE_BRACE,
  findNewline,
  OPEN_BRACE,
  QUOTE,
  sameBytes,
  skipBlanks,
  skipUtf8,
  SPACE,
  TAB,
} from "./json.ts";
import { packRow } from "./packed_row.ts";
import { applySets, growthBySets } from "./sets.ts";
import {
  fieldOf,
  keyLists,
  listsEnd,
  maxRecord,
  nameLists,
  roomFor,
  scratch,
  setCount,
  textOffset,
  timeList,
  timesOnly,
} from "./task.ts";

const BYTE_ORDER_MARK = 0xbfbbef;
const LOWER_CASE: u64 = 0x2020202020202020;

// In the scratch space.
/** Two words for each line: how long its record is at most, and whether that has escapes. */
const RECORDS: usize = 0;
/** The spans of one line's cells after another's. */
const CELLS: usize = RECORDS + LIST_BYTES;
const CELLS_BYTES: usize = layout.MOST_CELLS * SPAN;

let table: usize = 0;
let packs = false;
/** Offsets among a line's cells. */
let optionalCells: usize = 0;
let cellsEnd: usize = 0;
/** The text is known to be UTF-8 up to here. */
let validEnd: usize = 0;

export function beginTable(address: usize): void {
  table = address;
  validEnd = 0;
  packs = load<i32>(table, layout.TABLE_LAYOUT) != 0;
  optionalCells = load<usize>(table, layout.TABLE_REQUIRED_CELLS) * SPAN;
  cellsEnd = load<usize>(table, layout.TABLE_CELL_COUNT) * SPAN;
}

/** Makes a block of lines, and finds their cells and times or declines them. */
export function readTableLines(start: usize, end: usize): void {
  splitLines(start, end, min(MOST_LINES, CELLS_BYTES / cellsEnd));
  declineUnusualFirstCells();
  const digitCell = load<i32>(table, layout.TABLE_DIGIT_CELL);
  if (digitCell >= 0) declineWithoutDigit(digitCell * SPAN);
  else declineEmpty();
  for (let cell: usize = 0; !timesOnly && cell < cellsEnd; cell += SPAN) {
    if (cell != digitCell * SPAN) declineLabels(cell);
  }
  for (let list = nameLists; list < keyLists; list += LIST_BYTES) listField(list);
  if (timeList < listsEnd) listField(timeList);
}

/**
 * If the room runs out it ends the block there.
 * @noinline
 */
export function buildTableEntries(): void {
  for (let line: usize = 0, cells = scratch + CELLS; line < blockEnd; line += SPAN, cells += cellsEnd) {
    if (!isPending(line)) continue;
    const record = spanAt(scratch + RECORDS + line);
    const longest = setCount ? startOf(record) + growthBySets(line) : startOf(record);
    const size = roomNeeded(longest);
    if (!size || longest > maxRecord) {
      decline(line);
      continue;
    }
    const entry = roomFor(size);
    if (!entry) return endBlockAt(line);
    const text = entry + textOffset;
    const isPacked = packs && !endOf(record);
    const end = isPacked
      ? packRow(text, table, cells, cells + cellsEnd)
      : writeJson(text, cells, endOf(record) != 0);
    for (
      let list = nameLists, field = load<usize>(table, layout.TABLE_FIELD_CELLS);
      list < timeList;
      list += LIST_BYTES
    ) {
      copyCell(list + line, cells, load<i32>(field));
      field += 4;
    }
    if (setCount) finishEntry(entry, line, text, applySets(line, text, end, text) - text, true);
    else finishEntry(entry, line, text, end - text, endOf(record) != 0);
    if (isPacked) store<u8>(entry, load<u8>(entry, FLAGS_AND_NANOS) | PACKED, FLAGS_AND_NANOS);
  }
}

/**
 * A line that is declined here has empty cells.
 * @noinline
 */
function splitLines(at: usize, end: usize, most: usize): void {
  const delimiter = load<i32>(table, layout.TABLE_DELIMITER);
  const emptyLength = load<usize>(table, layout.TABLE_EMPTY_BYTES);
  let line: usize = 0;
  for (let cells = scratch + CELLS; line < most * SPAN && at < end; line += SPAN, cells += cellsEnd) {
    if (at > validEnd) validEnd = skipUtf8(at, end);
    let newline = splitCells(at, delimiter, cells, cells + optionalCells, cells + cellsEnd);
    // The limit holds for the record too, which is the longer of the two.
    const length = emptyLength + (newline - at << <usize> lineHasEscapes);
    if (newline && newline < validEnd && length <= maxRecord && roomNeeded(length) && startsAsUsual(at)) {
      addLine(line, newline);
      setSpan(scratch + RECORDS + line, length, <usize> lineHasEscapes);
    } else {
      addLine(line, newline = findNewline(at));
      decline(line);
      for (let cell: usize = 0; cell < cellsEnd; cell += SPAN) setSpan(cells + cell, at, at);
    }
    at = newline + 1;
  }
  endBlockAt(line);
}

function startsAsUsual(at: usize): bool {
  const first = load<i32>(at);
  if ((first & 0xff) > SPACE) return (first & 0xff) != OPEN_BRACE && (first & 0xffffff) != BYTE_ORDER_MARK;
  return byteAt(skipBlanks(at)) != OPEN_BRACE;
}

/** @noinline */
function declineUnusualFirstCells(): void {
  let unusual = load<usize>(table, layout.TABLE_UNUSUAL_CELLS);
  for (
    let left = load<i32>(table, layout.TABLE_UNUSUAL_COUNT);
    left > 0;
    left--, unusual += layout.TEXT_STRIDE
  ) {
    const length = load<usize>(unusual, layout.TEXT_SIZE);
    for (let line: usize = 0, cell = scratch + CELLS; line < blockEnd; line += SPAN, cell += cellsEnd) {
      const span = spanAt(cell);
      if (endOf(span) - startOf(span) != length) continue;
      if (sameBytes(load<usize>(unusual, layout.TEXT_ADDRESS), startOf(span), length)) decline(line);
    }
  }
}

/** @noinline */
function declineWithoutDigit(offset: usize): void {
  for (
    let line: usize = 0, cell = scratch + CELLS + offset;
    line < blockEnd;
    line += SPAN, cell += cellsEnd
  ) {
    if (!isDigit(firstByteOf(spanAt(cell)))) decline(line);
  }
}

/** @noinline */
function declineEmpty(): void {
  for (let line: usize = 0, cells = scratch + CELLS; line < blockEnd; line += SPAN, cells += cellsEnd) {
    let offset: usize = 0;
    while (offset < cellsEnd && <i8> firstByteOf(spanAt(cells + offset)) <= SPACE) offset += SPAN;
    if (offset == cellsEnd) decline(line);
  }
}

/** @noinline */
function declineLabels(offset: usize): void {
  const labels = load<usize>(table, layout.TABLE_LABELS);
  const stride = cellsEnd;
  for (
    let line: usize = 0, end = blockEnd, cell = scratch + CELLS + offset;
    line < end;
    line += SPAN, cell += stride
  ) {
    const start = load<usize>(cell);
    let letters = load<u64>(start);
    if ((<i32> letters & 0xff) <= SPACE) letters = load<u64>(skipBlanks(start));
    letters |= LOWER_CASE;
    const slot = <u32> (letters ^ letters >> 32) * layout.LABEL_MULTIPLIER >> 32 - layout.LABEL_SLOT_BITS;
    if (load<u64>(labels + slot * 8) == letters) decline(line);
  }
}

function firstByteOf(span: u64): i32 {
  return startOf(span) < endOf(span) ? byteAt(startOf(span)) : 0;
}

function listField(list: usize): void {
  const index = load<i32>(load<usize>(table, layout.TABLE_FIELD_CELLS) + fieldOf(list) * 4);
  for (let line: usize = 0, cells = scratch + CELLS; line < blockEnd; line += SPAN, cells += cellsEnd) {
    copyCell(list + line, cells, index);
  }
}

/** `index` is that of a field's cell, `NO_FIELD` or `UNSURE_FIELD`. */
function copyCell(to: usize, cells: usize, index: i32): void {
  if (index < 0) setSpan(to, index, index);
  else store<u64>(to, spanAt(cells + index * SPAN));
}

/**
 * Writes the record, and gives its end. From then on each cell says where its JSON string lies.
 * @noinline
 */
function writeJson(to: usize, cells: usize, hasEscapes: bool): usize {
  const end = load<usize>(table, layout.TABLE_MEMBERS_END);
  for (let member = load<usize>(table, layout.TABLE_MEMBERS); member < end; member += layout.MEMBER_BYTES) {
    const offset = load<usize>(member, layout.MEMBER_CELL) * SPAN;
    const span = spanAt(cells + offset);
    const length = endOf(span) - startOf(span);
    if (offset >= optionalCells && !length) continue;
    const prefix = spanAt(member);
    const characters = copyShort(to, startOf(prefix), endOf(prefix));
    to = hasEscapes
      ? writeEscaped(characters, startOf(span), endOf(span))
      : copy(characters, startOf(span), length);
    setSpan(cells + offset, characters - 1, to + 1);
  }
  store<u16>(to, QUOTE | CLOSE_BRACE << 8);
  return to + 2;
}

/** @noinline */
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
