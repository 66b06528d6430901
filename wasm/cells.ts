// Splits one line of a table into its cells.

import { setSpan, SPAN } from "./block.ts";
import { splat } from "./constants.ts";
import { BACKSLASH, byteAt, NEWLINE, QUOTE, RETURN, skipSequence, SPACE, stringStops, TAB } from "./json.ts";

/** Whether a cell of the last line has a character that JSON must escape. */
export let lineHasEscapes = false;

/**
 * Gives the address of the newline, or 0 unless the line is valid and its cells fit the list of their spans, which lie inside any quotes. Those from `optional` on
 * may be absent, and are then listed as empty. Any past the list's end must be empty.
 */
export function splitCells(at: usize, delimiter: i32, list: usize, optional: usize, listEnd: usize): usize {
  lineHasEscapes = false;
  const delimiters = splat(delimiter);
  let cell = list;
  while (true) {
    const start = at;
    at = nextStop(at, delimiters);
    let next = byteAt(at);
    if (next == delimiter || next == NEWLINE) setSpan(cell, start, at);
    else if ((at = readAnyCell(cell, start, at, delimiter, cell == list))) next = byteAt(at);
    else return 0;
    if ((cell += SPAN) == listEnd || next != delimiter) break;
    at++;
  }
  if (cell < optional) return 0;
  for (; cell < listEnd; cell += SPAN) setSpan(cell, at, at);
  while (byteAt(at) == delimiter) at++;
  if (byteAt(at) == RETURN) at++;
  return byteAt(at) == NEWLINE ? at : 0;
}

/** Within 32 bytes, the first delimiter or byte that JSON does not take as it is. Or else the byte after them. */
function nextStop(at: usize, delimiters: v128): usize {
  return at + ctz(stopsIn(v128.load(at), delimiters) | stopsIn(v128.load(at, 16), delimiters) << 16);
}

function stopsIn(bytes: v128, delimiters: v128): i32 {
  return i8x16.bitmask(v128.or(stringStops(bytes), i8x16.eq(bytes, delimiters)));
}

/** For a cell that has only ordinary characters up to `at`. Gives the address after it, or 0. */
function readAnyCell(cell: usize, start: usize, at: usize, delimiter: i32, isFirst: bool): usize {
  if (at == start && byteAt(at) == QUOTE) {
    const end = findClosingQuote(start + 1);
    setSpan(cell, start + 1, end);
    return end ? end + 1 : 0;
  }
  at = findCellEnd(at, delimiter);
  // The first cell is compared as it is spelled in quotes, so it may have no bare ones.
  for (; at && byteAt(at) == QUOTE && !isFirst; lineHasEscapes = true) at = findCellEnd(at + 1, delimiter);
  setSpan(cell, start, at);
  return at;
}

/** The first `stop`, quote or control character from `at` on, or 0 if bytes that are not UTF-8 come first. */
function findCellEnd(at: usize, stop: i32): usize {
  while (true) {
    at = nextStop(at, splat(stop));
    const byte = byteAt(at);
    if (byte == stop) return at;
    if (byte >= 0x80) {
      if (!(at = skipSequence(at))) return 0;
    } else if (byte == BACKSLASH || byte == TAB) {
      lineHasEscapes = true;
      at++;
    } else if (byte < SPACE || byte == QUOTE) return at;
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
