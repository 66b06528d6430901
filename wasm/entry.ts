// Builds the entry of a valid record whose fields have been found. lib/record/layout.ts explains the form.

import * as layout from "../lib/record/layout.ts";
import { ROW_TIME } from "../lib/record/scan/layout.ts";
import { decline, rowOf, setEntry } from "./block.ts";
import { copy, copyShort } from "./copy.ts";
import { NEWLINE } from "./json.ts";
import { roomForKey, writeKey } from "./key.ts";
import { input, nanosList, offsetList, textOffset, useRoomUpTo } from "./task.ts";

/** Makes an entry with the header and the key of another, and no columns or text. */
export function copyKey(to: usize, entry: usize, withSpelling: bool): void {
  const length = load<usize>(entry, layout.KEY_LENGTH);
  let key = copy(to, entry, layout.HEADER_BYTES) + 1;
  if (withSpelling && length) key = putSpelling(key, entry);
  const end = copy(key, entry + load<usize>(entry, layout.KEY_AT), length);
  store<usize>(to, key - to, layout.KEY_AT);
  store<u64>(to, <u64> (end - to + layout.ALIGNMENT - 1 & -layout.ALIGNMENT) << 32, layout.TEXT_LENGTH);
  store<u16>(to, layout.HEADER_BYTES, layout.TEXT_AT);
}

/** Writes the key, which the entry must have, as its record spells it. */
export function putSpelling(to: usize, entry: usize): usize {
  const keyAt = load<usize>(entry, layout.KEY_AT);
  const afterText = <usize> load<u16>(entry, layout.TEXT_AT) + load<usize>(entry, layout.TEXT_LENGTH) + 1;
  if (keyAt >= afterText) return copy(to, entry + afterText, keyAt - afterText);
  const quotes = <usize> ((load<u8>(entry, layout.FLAGS_AND_NANOS) & layout.KEY_IN_QUOTES) != 0);
  return copyShort(to, entry + keyAt - quotes, load<usize>(entry, layout.KEY_LENGTH) + quotes * 2);
}

/** Room enough for the entry of a text of at most this length, or 0 if that is more than a segment. */
export function roomNeeded(textLength: usize): usize {
  const size = textOffset + textLength + roomForKey(textLength) + 2 * layout.OVERRUN_BYTES;
  return size <= <usize> layout.SEGMENT_BYTES ? size : 0;
}

/**
 * Goes on with an entry whose text is in place, unless it must decline the line. The fields' spans lie in `source`,
 * which is that text or its original. The hash and the columns are left for later.
 */
export function finishEntry(entry: usize, line: usize, source: usize, length: usize, mayEscape: bool): void {
  const textAt = textOffset;
  store<u8>(entry + textAt + length, NEWLINE);
  store<f64>(entry, load<f64>(rowOf(line), ROW_TIME), layout.TS);
  // The input and the nanoseconds follow it.
  store<u64>(
    entry,
    <u64> (textAt | input << 16) | load<u64>(nanosList + line) << 32 + layout.NANOS_SHIFT,
    layout.TEXT_AT,
  );
  const end = writeKey(entry, line, entry + textAt + length + 1, textAt - source, mayEscape);
  if (!end) return decline(line);
  const size = end - entry + layout.ALIGNMENT - 1 & -layout.ALIGNMENT;
  // And its size follows this.
  store<u64>(entry, <u64> size << 32 | length, layout.TEXT_LENGTH);
  store<usize>(offsetList + line, textAt - source);
  setEntry(line, entry);
  useRoomUpTo(entry + size);
}
