// Writes rows by their templates, from their entries' own text. lib/record/splice_layout.ts explains both.

import * as layout from "../lib/record/layout.ts";
import * as rows from "../lib/record/splice_layout.ts";
import { ROW_BYTES } from "../lib/record/splice_layout.ts";
import { endOf, spanAt, startOf } from "./block.ts";
import { copy, copyShort, putByte } from "./copy.ts";
import { writeInteger } from "./digits.ts";
import { putSpelling } from "./entry.ts";
import { byteAt, COLON, COMMA, OPEN_BRACE, SPACE } from "./json.ts";
import { putPackedObject, unpackRow } from "./packed_row.ts";
import { touchText } from "./prefetch.ts";

// With their first letter in the lowest byte.
/** `,"ts":` */
const BEFORE_TIME: u64 = 0x00003a227374222c;
/** `,"start"` */
const START: u64 = 0x227472617473222c;
/** `,"end":` */
const BEFORE_END: u64 = 0x003a22646e65222c;
const NULL: u32 = 0x6c6c756e;

const PREFETCHED_BYTES: usize = 32 * ROW_BYTES;

/** Gives the end of the text. */
export function spliceAll(row: usize, end: usize, to: usize): usize {
  while (row < end) {
    const stop = min(row + PREFETCHED_BYTES, end);
    // Stored only so that the reads are not left out.
    store<i32>(to, prefetchRecords(row, stop));
    for (; row < stop; row += ROW_BYTES) to = spliceRow(row, to);
  }
  return to;
}

/** `,"ts":T`, and the window if `start` is not `NaN`. */
export function putStamp(to: usize, ts: f64, start: f64, end: f64): usize {
  store<u64>(to, BEFORE_TIME);
  to = writeInteger(to + 6, ts);
  if (isNaN(start)) return to;
  store<u64>(to, START);
  store<u8>(to, COLON, 8);
  to = writeInteger(to + 9, start);
  store<u64>(to, BEFORE_END);
  return writeInteger(to + 7, end);
}

/** Writes an entry's record, or `null` for 0, and gives the end. */
export function putRecord(to: usize, entry: usize, staysPacked: bool): usize {
  if (!entry) return putNull(to);
  if (load<u8>(entry, layout.FLAGS_AND_NANOS) & layout.PACKED) {
    return staysPacked ? putPackedObject(to, entry) : unpackRow(to, entry);
  }
  return copy(to, entry + load<u16>(entry, layout.TEXT_AT), load<usize>(entry, layout.TEXT_LENGTH));
}

/** @noinline */
function prefetchRecords(row: usize, end: usize): i32 {
  let sum = 0;
  for (; row < end; row += ROW_BYTES) {
    sum ^= touchText(load<usize>(row, rows.LEFT)) ^ touchText(load<usize>(row, rows.RIGHT));
  }
  return sum;
}

/** @noinline */
function spliceRow(row: usize, to: usize): usize {
  let step = load<usize>(row, rows.ROW_TEMPLATE);
  while (true) {
    to = putSpan(to, step + rows.STEP_TEXT);
    const slot = load<i32>(step, rows.STEP_SLOT);
    if (slot == rows.NO_SLOT) return to;
    const flags = load<i32>(step, rows.STEP_FLAGS);
    const start = flags & rows.HAS_LENGTH ? to + rows.WORD_BYTES : to;
    const end = putSlot(start, row, slot, (flags & rows.STAYS_PACKED) != 0);
    if (start != to) store<usize>(to, end - start);
    to = end;
    step += rows.STEP_BYTES;
  }
}

function putSlot(to: usize, row: usize, slot: i32, staysPacked: bool): usize {
  if (slot >= rows.LEFT) {
    return slot == rows.TEXT ? putSpan(to, row + slot) : putRecord(to, load<usize>(row + slot), staysPacked);
  }
  if (slot >= 0) {
    const number = load<f64>(row + slot);
    return isNaN(number) ? putNull(to) : writeInteger(to, number);
  }
  const left = load<usize>(row, rows.LEFT);
  if (slot == rows.OPEN_LEFT) return putOpenObject(to, left);
  const first = left ? left : load<usize>(row, rows.RIGHT);
  return load<usize>(first, layout.KEY_LENGTH) ? putSpelling(to, first) : putNull(to);
}

/** @noinline */
function putOpenObject(to: usize, entry: usize): usize {
  const brace = putRecord(to, entry, false) - 1;
  let last = brace - 1;
  while (byteAt(last) <= SPACE) last--;
  return byteAt(last) == OPEN_BRACE ? brace : putByte(brace, COMMA);
}

function putSpan(to: usize, text: usize): usize {
  return copyShort(to, startOf(spanAt(text)), endOf(spanAt(text)));
}

function putNull(to: usize): usize {
  store<u32>(to, NULL);
  return to + 4;
}
