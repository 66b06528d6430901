// A splice says how a result, or a part of one, is put together from entries. wasm/ is built from these constants too.

/** Three doubles. The window's start is `NaN` if there is none. */
export const SPLICE_TS = 0;
export const SPLICE_START = 8;
export const SPLICE_END = 16;
/** Entries, or 0 for `null`. */
export const SPLICE_LEFT = 24;
export const SPLICE_RIGHT = 28;
export const SPLICE_FORM = 32;
export const SPLICE_BYTES = 40;

/** A form says what comes first, and how many of the records follow. */
export const FORM_HEAD = 0;
export const FORM_RECORDS = 4;
/** The address and the length of the text before each of the records, and of that after the last. */
export const FORM_TEXTS = 8;

export const NO_HEAD = 0;
/** `{"key":` and the key of the first record. */
export const KEY_HEAD = 1;
/** That, the time and any window. */
export const TIMED_HEAD = 2;

/** No time and window take more room. */
export const LONGEST_STAMP = 96;
