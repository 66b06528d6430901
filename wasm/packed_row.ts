// A table's row without its names, which are much of its JSON. lib/record/layout.ts explains the form.

import { TEXT_AT } from "../lib/record/layout.ts";
import { TABLE_LAYOUT } from "../lib/record/scan/layout.ts";
import { LAYOUT_END, LAYOUT_LABELS, PACKED_MARK, WORD_BYTES } from "../lib/record/splice_layout.ts";
import { endOf, setSpan, SPAN, spanAt, startOf } from "./block.ts";
import { copy, copyShort, putByte } from "./copy.ts";
import { CLOSE_BRACE, matches, QUOTE } from "./json.ts";

/**
 * For cells with nothing to escape. Gives the end, and from then on each cell says where its JSON string lies.
 * @noinline
 */
export function packRow(to: usize, table: usize, cell: usize, cellsEnd: usize): usize {
  store<usize>(to, load<usize>(table, TABLE_LAYOUT));
  to = putByte(to + WORD_BYTES, QUOTE);
  for (; cell < cellsEnd; cell += SPAN) {
    const span = spanAt(cell);
    const end = putByte(copy(to, startOf(span), endOf(span) - startOf(span)), QUOTE);
    setSpan(cell, to - 1, end);
    to = end;
  }
  return to;
}

/**
 * Writes the JSON of an entry that is packed, and gives its end.
 * @noinline
 */
export function unpackRow(to: usize, entry: usize): usize {
  const text = entry + load<u16>(entry, TEXT_AT);
  const layout = load<usize>(text);
  const end = load<usize>(layout, LAYOUT_END);
  let at = text + WORD_BYTES + 1;
  for (let label = layout + LAYOUT_LABELS; label < end; label += SPAN) {
    to = copyShort(to, startOf(spanAt(label)), endOf(spanAt(label)));
    const length = copyCell(to, at);
    to += length;
    at += length + 1;
  }
  store<u16>(to, QUOTE | CLOSE_BRACE << 8);
  return to + 2;
}

/**
 * Writes an entry that is packed as a packed object, and gives its end.
 * @noinline
 */
export function putPackedObject(to: usize, entry: usize): usize {
  const text = entry + load<u16>(entry, TEXT_AT);
  const layout = load<usize>(text);
  const end = load<usize>(layout, LAYOUT_END);
  store<usize>(putByte(to, PACKED_MARK), layout);
  to += 1 + WORD_BYTES;
  let at = text + WORD_BYTES + 1;
  for (let label = layout + LAYOUT_LABELS; label < end; label += SPAN) {
    const length = copyCell(to + WORD_BYTES + 1, at);
    store<usize>(to, length + 2);
    store<u8>(to, QUOTE, WORD_BYTES);
    to += WORD_BYTES + length + 2;
    at += length + 1;
  }
  return to;
}

/** Copies a cell's characters and the quote after them, and gives the length of the characters. */
function copyCell(to: usize, from: usize): usize {
  let length: usize = 0;
  while (true) {
    const first = v128.load(from + length);
    const second = v128.load(from + length, 16);
    v128.store(to + length, first);
    v128.store(to + length, second, 16);
    const quotes = matches(first, QUOTE) | matches(second, QUOTE) << 16;
    if (quotes) return length + ctz(quotes);
    length += 32;
  }
}
