// A packed record: all that is known of it in one cache line. lib/record/packed/layout.ts explains the fields.

import { PAIR, ROW_END, ROW_FIELDS, ROW_HASH, ROW_START, ROW_TIME } from "./layout.ts";

export const TS: usize = 0;
export const POSITION: usize = 8;
export const TEXT: usize = 16;
export const LENGTH: usize = 20;
export const KEY: usize = 24;
export const KEY_LENGTH: usize = 28;
export const HASH: usize = 32;
export const INPUT_AND_MATCHED: usize = 36;
export const LINE: usize = 40;
export const ORDINAL: usize = 44;
export const OLDER: usize = 48;
export const NEWER: usize = 52;
export const PREVIOUS_IN_BUCKET: usize = 56;
export const NEXT_IN_BUCKET: usize = 60;
export const ENTRY_SIZE: usize = 64;

export const NO_KEY = -1;

/** Makes an entry of each of `count` rows, which have a time and at most one key. */
export function pack(
  row: usize,
  rowSize: usize,
  count: i32,
  text: usize,
  entry: usize,
  input: i32,
  line: i32,
  ordinal: i32,
): void {
  const hasKey = rowSize > ROW_FIELDS + PAIR;
  for (let i = 0; i < count; i++, row += rowSize, entry += ENTRY_SIZE) {
    const start = load<usize>(row, ROW_START);
    const keyStart = load<usize>(row, ROW_FIELDS);
    store<f64>(entry, load<f64>(row, ROW_TIME), TS);
    store<f64>(entry, NaN, POSITION);
    store<usize>(entry, text + start, TEXT);
    store<usize>(entry, load<usize>(row, ROW_END) - start, LENGTH);
    store<usize>(entry, text + keyStart, KEY);
    store<usize>(entry, load<usize>(row, ROW_FIELDS + 4) - keyStart, KEY_LENGTH);
    store<i32>(entry, hasKey ? load<i32>(row, ROW_HASH) : NO_KEY, HASH);
    store<i32>(entry, input << 1, INPUT_AND_MATCHED);
    store<i32>(entry, line + i, LINE);
    store<i32>(entry, ordinal + i, ORDINAL);
  }
}
