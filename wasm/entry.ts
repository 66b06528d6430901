// Builds the entry of a valid record whose fields have been found. lib/record/layout.ts explains the form.

import {
  ALIGNMENT,
  COLUMN_BYTES,
  HEADER_BYTES,
  NANOS_SHIFT,
  OVERRUN_BYTES,
  SEGMENT_BYTES,
  SIZE,
  TEXT_AT,
  TEXT_LENGTH,
  TS,
} from "../lib/record/layout.ts";
import { ENTRY_NOT_NEEDED, ROW_ENTRY, ROW_TIME } from "../lib/record/scan/layout.ts";
import { fillColumn } from "./column.ts";
import { NEWLINE } from "./json.ts";
import { writeKey } from "./key.ts";
import {
  columnSpans,
  input,
  keySpans,
  roomFor,
  SPAN,
  textOffset,
  timesOnly,
  timeSpan,
  useRoomUpTo,
} from "./task.ts";
import { nanos } from "./time.ts";

// What a scanner gives in place of the end of a line. No text has these addresses.
export const DECLINED: usize = 0;
export const OUT_OF_ROOM: usize = 1;

/** Notes the line's time, and says whether that is all that is wanted of it. */
export function noteTime(row: usize, time: f64): bool {
  store<f64>(row, time, ROW_TIME);
  if (!timesOnly || isNaN(time)) return false;
  store<i32>(row, ENTRY_NOT_NEEDED, ROW_ENTRY);
  return true;
}

/** Gives an address for the entry of a text of at most this length, `DECLINED` or `OUT_OF_ROOM`. */
export function startEntry(textLength: usize, keyLength: usize): usize {
  // Each part of the key may be written twice more, with some punctuation.
  const size = textOffset + textLength + 2 * keyLength + (columnSpans - keySpans) + 2 * OVERRUN_BYTES;
  if (size > <usize> SEGMENT_BYTES) return DECLINED;
  const entry = roomFor(size);
  return entry ? entry : OUT_OF_ROOM;
}

/**
 * Completes an entry whose text is in place, or gives `false` if the line must be declined. The fields' spans
 * lie in `source`, which is that text or its original.
 */
export function finishEntry(entry: usize, row: usize, source: usize, length: usize, hasEscape: bool): bool {
  const textAt = textOffset;
  const toOffset = textAt - source;
  store<u8>(entry + textAt + length, NEWLINE);
  store<f64>(entry, load<f64>(row, ROW_TIME), TS);
  store<usize>(entry, length, TEXT_LENGTH);
  // The input and the nanoseconds follow it.
  store<u64>(entry, <u64> (textAt | input << 16) | <u64> nanos << 32 + NANOS_SHIFT, TEXT_AT);
  const end = writeKey(entry, entry + textAt + length + 1, toOffset, hasEscape);
  if (!end) return false;
  for (let span = columnSpans, column = entry + HEADER_BYTES; span < timeSpan; span += SPAN) {
    fillColumn(column, span, toOffset);
    column += COLUMN_BYTES;
  }
  const size = end - entry + ALIGNMENT - 1 & -ALIGNMENT;
  store<usize>(entry, size, SIZE);
  store<usize>(row, entry, ROW_ENTRY);
  useRoomUpTo(entry + size);
  return true;
}
