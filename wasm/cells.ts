// Splits one line of a table into its cells. Whether it is UTF-8 is left to the caller.

import { setSpan, SPAN } from "./block.ts";
import { splat } from "./constants.ts";
import { BACKSLASH, byteAt, NEWLINE, QUOTE, RETURN, SPACE, TAB } from "./json.ts";

/** Whether a cell of the last line has a character that JSON must escape. */
export let lineHasEscapes = false;

/**
 * Gives the address of the newline, or 0 unless the line is valid and its cells fit the list of their spans, which lie
 * inside any quotes. Those from `optional` on may be absent, and are then listed as empty. Any past the list's end must
 * be empty.
 */
export function splitCells(at: usize, delimiter: i32, list: usize, optional: usize, listEnd: usize): usize {
  lineHasEscapes = false;
  const newline = splitUsualCells(at, delimiter, list, listEnd);
  return newline ? newline : splitAnyCells(at, delimiter, list, optional, listEnd);
}

/** For a line that has just the listed cells, and nothing to escape. No cell's search waits for the one before it. */
function splitUsualCells(start: usize, delimiter: i32, cell: usize, listEnd: usize): usize {
  const delimiters = splat(delimiter);
  let base = start - 64;
  let stops: u64 = 0;
  let isInQuotes = false;
  /** On each side of the cell. */
  let quotes: usize = 0;
  while (true) {
    while (!stops) {
      base += 64;
      stops = <u64> <u32> stopsAt(base + 32, delimiters) << 32 | <u64> <u32> stopsAt(base, delimiters);
    }
    const at = base + <usize> ctz(stops);
    const byte = byteAt(at);
    stops &= stops - 1;
    if (byte == QUOTE) {
      if (isInQuotes) {
        const next = byteAt(at + 1);
        if (next != delimiter && next >= SPACE) return 0;
        quotes = 1;
      } else if (at != start) return 0;
      isInQuotes = !isInQuotes;
    } else if (!isInQuotes) {
      setSpan(cell, start + quotes, at - quotes);
      if ((cell += SPAN) == listEnd) return newlineAt(at, delimiter);
      if (byte != delimiter) return 0;
      start = at + 1;
      quotes = 0;
    } else if (byte != delimiter || byte < SPACE || byte == BACKSLASH) return 0;
  }
}

/** @noinline */
function splitAnyCells(at: usize, delimiter: i32, list: usize, optional: usize, listEnd: usize): usize {
  let cell = list;
  while (true) {
    if (!(at = readCell(cell, at, delimiter, cell == list))) return 0;
    if ((cell += SPAN) == listEnd || byteAt(at) != delimiter) break;
    at++;
  }
  if (cell < optional) return 0;
  for (; cell < listEnd; cell += SPAN) setSpan(cell, at, at);
  return newlineAt(at, delimiter);
}

/** Or 0 unless only empty cells are left of the line. */
function newlineAt(at: usize, delimiter: i32): usize {
  while (byteAt(at) == delimiter) at++;
  at += <usize> (byteAt(at) == RETURN);
  return byteAt(at) == NEWLINE ? at : 0;
}

/** A bit for each of 32 bytes that is a delimiter, or that JSON must escape. */
function stopsAt(at: usize, delimiters: v128): i32 {
  return stopsIn(v128.load(at), delimiters) | stopsIn(v128.load(at, 16), delimiters) << 16;
}

function stopsIn(bytes: v128, delimiters: v128): i32 {
  const marks = v128.or(i8x16.eq(bytes, splat(QUOTE)), i8x16.eq(bytes, splat(BACKSLASH)));
  const controls = i8x16.eq(i8x16.min_u(bytes, splat(SPACE - 1)), bytes);
  return i8x16.bitmask(v128.or(v128.or(marks, controls), i8x16.eq(bytes, delimiters)));
}

/** Gives the address after it, or 0. */
function readCell(cell: usize, start: usize, delimiter: i32, isFirst: bool): usize {
  if (byteAt(start) == QUOTE) {
    const end = findClosingQuote(start + 1);
    setSpan(cell, start + 1, end);
    return end ? end + 1 : 0;
  }
  let at = findCellEnd(start, delimiter);
  // The first cell is compared as it is spelled in quotes, so it may have no bare ones.
  for (; byteAt(at) == QUOTE && !isFirst; lineHasEscapes = true) at = findCellEnd(at + 1, delimiter);
  setSpan(cell, start, at);
  return at;
}

/** The first `stop`, quote or control character but a tab from `at` on. */
function findCellEnd(at: usize, stop: i32): usize {
  while (true) {
    at += ctz(stopsAt(at, splat(stop)));
    const byte = byteAt(at);
    if (byte == stop) return at;
    if (byte == BACKSLASH || byte == TAB) {
      lineHasEscapes = true;
      at++;
    } else if (byte < SPACE || byte == QUOTE) return at;
  }
}

function findClosingQuote(at: usize): usize {
  while (byteAt(at = findCellEnd(at, QUOTE)) == QUOTE) {
    if (byteAt(at + 1) != QUOTE) return at;
    lineHasEscapes = true;
    at += 2;
  }
  return 0;
}
