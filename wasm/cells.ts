// Splits one line of a table into its cells.

import { BACKSLASH, byteAt, NEWLINE, QUOTE, RETURN, skipSequence, SPACE, TAB } from "./json.ts";

/** Where a cell's characters start and end, inside any quotes. */
export const CELL_START: usize = 0;
export const CELL_END: usize = 4;
export const CELL: usize = 8;

/** Whether a cell of the last line has a character that JSON must escape. */
export let lineHasEscapes = false;

/** Gives the address of the newline, or 0 unless the line is valid and has just enough cells to fill the list. */
export function splitCells(at: usize, delimiter: i32, list: usize, listEnd: usize): usize {
  lineHasEscapes = false;
  for (let cell = list; cell < listEnd; cell += CELL) {
    const isQuoted = byteAt(at) == QUOTE;
    const start = at + <usize> isQuoted;
    const end = isQuoted ? findClosingQuote(start) : findCellEnd(start, delimiter);
    if (!end) return 0;
    store<usize>(cell, start, CELL_START);
    store<usize>(cell, end, CELL_END);
    at = end + <usize> isQuoted;
    if (byteAt(at) == delimiter) {
      at++;
      continue;
    }
    if (byteAt(at) == RETURN) at++;
    return byteAt(at) == NEWLINE && cell + CELL == listEnd ? at : 0;
  }
  return 0;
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
