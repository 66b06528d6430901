// Puts results together from their entries' own text. lib/record/splice_layout.ts explains a splice.

import * as layout from "../lib/record/layout.ts";
import * as splices from "../lib/record/splice_layout.ts";
import { SPLICE_BYTES } from "../lib/record/splice_layout.ts";
import { endOf, SPAN, spanAt, startOf } from "./block.ts";
import { copy, copyShort } from "./copy.ts";
import { writeInteger } from "./digits.ts";
import { putSpelling } from "./entry.ts";
import { COLON } from "./json.ts";
import { unpackRow } from "./packed_row.ts";
import { touchText } from "./prefetch.ts";

// With their first letter in the lowest byte.
/** `{"key":` */
const BEFORE_KEY: u64 = 0x003a2279656b227b;
/** `,"ts":` */
const BEFORE_TIME: u64 = 0x00003a227374222c;
/** `,"start"` */
const START: u64 = 0x227472617473222c;
/** `,"end":` */
const BEFORE_END: u64 = 0x003a22646e65222c;
const NULL: u32 = 0x6c6c756e;

const PREFETCHED_BYTES: usize = 32 * SPLICE_BYTES;

/** Gives the end of the text. */
export function spliceAll(splice: usize, end: usize, to: usize): usize {
  while (splice < end) {
    const stop = min(splice + PREFETCHED_BYTES, end);
    // Stored only so that the reads are not left out.
    store<i32>(to, prefetchRecords(splice, stop));
    for (; splice < stop; splice += SPLICE_BYTES) to = spliceOne(splice, to);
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

/** @noinline */
function prefetchRecords(splice: usize, end: usize): i32 {
  let sum = 0;
  for (; splice < end; splice += SPLICE_BYTES) {
    sum ^= touchText(load<usize>(splice, splices.SPLICE_LEFT)) ^
      touchText(load<usize>(splice, splices.SPLICE_RIGHT));
  }
  return sum;
}

/** @noinline */
function spliceOne(splice: usize, to: usize): usize {
  const form = load<usize>(splice, splices.SPLICE_FORM);
  const head = load<i32>(form, splices.FORM_HEAD);
  const records = load<usize>(form, splices.FORM_RECORDS);
  const left = load<usize>(splice, splices.SPLICE_LEFT);
  const right = load<usize>(splice, splices.SPLICE_RIGHT);
  if (head != splices.NO_HEAD) to = putKey(to, left ? left : right);
  if (head == splices.TIMED_HEAD) {
    const start = load<f64>(splice, splices.SPLICE_START);
    to = putStamp(to, load<f64>(splice, splices.SPLICE_TS), start, load<f64>(splice, splices.SPLICE_END));
  }
  if (records > 0) to = putRecord(putText(to, form + splices.FORM_TEXTS), left);
  if (records > 1) to = putRecord(putText(to, form + splices.FORM_TEXTS + SPAN), right);
  return putText(to, form + splices.FORM_TEXTS + records * SPAN);
}

function putText(to: usize, text: usize): usize {
  return copyShort(to, startOf(spanAt(text)), endOf(spanAt(text)));
}

function putKey(to: usize, entry: usize): usize {
  store<u64>(to, BEFORE_KEY);
  return load<usize>(entry, layout.KEY_LENGTH) ? putSpelling(to + 7, entry) : putRecord(to + 7, 0);
}

function putRecord(to: usize, entry: usize): usize {
  if (!entry) {
    store<u32>(to, NULL);
    return to + 4;
  }
  if (load<u8>(entry, layout.FLAGS_AND_NANOS) & layout.PACKED) return unpackRow(to, entry);
  return copy(to, entry + load<u16>(entry, layout.TEXT_AT), load<usize>(entry, layout.TEXT_LENGTH));
}
