// Splits one line of a table into its cells.

import { BACKSLASH, byteAt, NEWLINE, QUOTE, RETURN, skipSequence, SPACE, TAB } from "./json.ts";

/** Where a cell's characters start and end, inside any quotes. */
export const CELL_START: usize = 0;
export const CELL_END: usize = 4;
export const CELL: usize = 8;

/** Whether a cell of the last line has a character that JSON must escape. */
export let lineHasEscapes = false;

/**
 * Gives the address of the newline, or 0 unless the line is valid and its cells fit the list. Those from `optional` on
 * may be absent, and are then listed as empty. Any past the list's end must be empty.
 */
export function splitCells(at: usize, delimiter: i32, list: usize, optional: usize, listEnd: usize): usize {
  lineHasEscapes = false;
  let cell = list;
  while (true) {
    const isQuoted = byteAt(at) == QUOTE;
    const start = at + <usize> isQuoted;
    let end = isQuoted ? findClosingQuote(start) : findCellEnd(start, delimiter);
    // The first cell is compared as it is spelled in quotes, so it may have no bare ones.
    for (; !isQuoted && end && byteAt(end) == QUOTE && cell > list; lineHasEscapes = true) {
      end = findCellEnd(end + 1, delimiter);
    }
    if (!end) return 0;
    setCell(cell, start, end);
    at = end + <usize> isQuoted;
    if ((cell += CELL) == listEnd || byteAt(at) != delimiter) break;
    at++;
  }
  if (cell < optional) return 0;
  for (; cell < listEnd; cell += CELL) setCell(cell, at, at);
  while (byteAt(at) == delimiter) at++;
  if (byteAt(at) == RETURN) at++;
  return byteAt(at) == NEWLINE ? at : 0;
}

function setCell(cell: usize, start: usize, end: usize): void {
  store<usize>(cell, start, CELL_START);
  store<usize>(cell, end, CELL_END);
}

/** The first `stop`, quote or control character from `at` on, or 0 if bytes that are not UTF-8 come first. */
function findCellEnd(at: usize, stop: i32): usize {
  while (true) {
    const bytes = v128.load(at);
    const marks = v128.or(i8x16.eq(bytes, i8x16.splat(<i8> stop)), i8x16.eq(bytes, i8x16.splat(<i8> QUOTE)));
    // Compared as signed, bytes beyond ASCII are less than a space too.
    const others = v128.or(
      i8x16.eq(bytes, i8x16.splat(<i8> BACKSLASH)),
      i8x16.lt_s(bytes, i8x16.splat(<i8> SPACE)),
    );
    const found = i8x16.bitmask(v128.or(marks, others));
    if (!found) {
      at += 16;
      continue;
    }
    at += ctz(found);
    const byte = byteAt(at);
    if (byte == stop) return at;
    if (byte >= 0x80) {
      if (!(at = skipSequence(at))) return 0;
    } else if (byte == BACKSLASH || byte == TAB) {
      lineHasEscapes = true;
      at++;
    } else return at;
  }
}

function findClosingQuote(at: usize): usize {
  while ((at = findCellEnd(at, QUOTE)) && byteAt(at) == QUOTE) {
    if (byteAt(at + 1) != QUOTE) return at;
    lineHasEscapes = true;
    at += 2;
  }
  return 0;
}
