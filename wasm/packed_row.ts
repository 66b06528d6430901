// A table's row without its names, which are much of its JSON. lib/record/layout.ts explains the form.

import { TEXT_AT } from "../lib/record/layout.ts";
import { MEMBER_BYTES, TABLE_MEMBERS, TABLE_MEMBERS_END } from "../lib/record/scan/layout.ts";
import { endOf, setSpan, SPAN, spanAt, startOf } from "./block.ts";
import { copy, copyShort, putByte } from "./copy.ts";
import { CLOSE_BRACE, matches, QUOTE } from "./json.ts";

const ADDRESS_BYTES: usize = 4;

/**
 * For cells with nothing to escape. Gives the end, and from then on each cell says where its JSON string lies.
 * @noinline
 */
export function packRow(to: usize, table: usize, cell: usize, cellsEnd: usize): usize {
  store<usize>(to, table);
  to = putByte(to + ADDRESS_BYTES, QUOTE);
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
  const table = load<usize>(text);
  const end = load<usize>(table, TABLE_MEMBERS_END);
  let at = text + ADDRESS_BYTES + 1;
  for (let member = load<usize>(table, TABLE_MEMBERS); member < end; member += MEMBER_BYTES, at++) {
    const prefix = spanAt(member);
    to = copyShort(to, startOf(prefix), endOf(prefix));
    for (let length: usize = 32; length == 32; at += length, to += length) {
      const first = v128.load(at);
      const second = v128.load(at, 16);
      v128.store(to, first);
      v128.store(to, second, 16);
      length = ctz(matches(first, QUOTE) | matches(second, QUOTE) << 16);
    }
  }
  store<u16>(to, QUOTE | CLOSE_BRACE << 8);
  return to + 2;
}
