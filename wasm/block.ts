// The lines that a scanner has in hand. Each stage goes through all of them before the next begins: those loops are
// short and their turns independent, so the processor overlaps them, as it cannot the stages of one line.
//
// A `line` is an offset into lists that have a span for each.

import * as layout from "../lib/record/scan/layout.ts";
import { ROW_BYTES, ROW_END, ROW_ENTRY, ROW_TIME } from "../lib/record/scan/layout.ts";

/** Where something starts and ends. A field's start may be `NO_FIELD` or `UNSURE_FIELD`. */
export const SPAN: usize = layout.SPAN_BYTES;
export const MOST_LINES: usize = layout.MOST_LINES;
export const LIST_BYTES: usize = layout.LIST_BYTES;

/** In place of the entry of a line that is neither declined nor done with. No entry has this address. */
const PENDING: usize = layout.ENTRY_PENDING;

/** The line after the last. */
export let blockEnd: usize = 0;
let firstRow: usize = 0;
let text: usize = 0;

/** Rows give the ends of their lines from `textStart`. */
export function beginBlock(row: usize, textStart: usize): void {
  firstRow = row;
  text = textStart;
}

export function endBlockAt(line: usize): void {
  blockEnd = line;
}

export function rowOf(line: usize): usize {
  return firstRow + line * (ROW_BYTES / SPAN);
}

export function addLine(line: usize, newline: usize): void {
  store<u64>(rowOf(line), <u64> (newline - text) << 8 * (ROW_END - ROW_ENTRY) | PENDING, ROW_ENTRY);
}

export function newlineOf(line: usize): usize {
  return text + load<usize>(rowOf(line), ROW_END);
}

export function isPending(line: usize): bool {
  return load<usize>(rowOf(line), ROW_ENTRY) == PENDING;
}

/** Not positive if it has none. */
export function entryOfLine(line: usize): i32 {
  return load<i32>(rowOf(line), ROW_ENTRY);
}

export function setEntry(line: usize, entry: usize): void {
  store<usize>(rowOf(line), entry, ROW_ENTRY);
}

export function decline(line: usize): void {
  setEntry(line, 0);
  store<f64>(rowOf(line), NaN, ROW_TIME);
}

// A span is loaded and stored whole, as each access costs a bounds check.

export function spanAt(address: usize): u64 {
  return load<u64>(address);
}

export function setSpan(address: usize, start: usize, end: usize): void {
  store<u64>(address, <u64> end << 32 | <u64> start);
}

export function startOf(span: u64): usize {
  return <usize> span;
}

export function endOf(span: u64): usize {
  return <usize> (span >> 32);
}

export function isFound(span: u64): bool {
  return <i32> span > 0;
}
