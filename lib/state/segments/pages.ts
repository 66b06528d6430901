// Entries as they are written to spill files and checkpoints: a page holds, for each, its position and its bytes.

import type { Entries, Entry } from "../../record/entries.ts";
import { EntryList } from "../../record/entry_list.ts";
import { bytes, doubles } from "../../record/memory.ts";

/** A page is ended once it is this large. */
const PAGE_BYTES = 64 * 1024;
const POSITION_BYTES = 8;

export type Placed = [entry: Entry, position: number];

/** Each page is good until the next is asked for. */
export function* writePages(entries: Entries, placed: Iterable<Placed>): Iterable<Uint8Array> {
  let page = new Uint8Array(2 * PAGE_BYTES);
  let positions = new Float64Array(page.buffer);
  let length = 0;
  for (const [entry, position] of placed) {
    const bytes = entries.bytesOf(entry);
    const end = length + POSITION_BYTES + bytes.length;
    if (end > page.length) {
      page = new Uint8Array(page.buffer.transfer(end));
      positions = new Float64Array(page.buffer);
    }
    positions[length / POSITION_BYTES] = position;
    page.set(bytes, length + POSITION_BYTES);
    length = end < PAGE_BYTES ? end : 0;
    if (length === 0) yield page.subarray(0, end);
  }
  if (length > 0) yield page.subarray(0, length);
}

/** Copies the page into the arena. The list must be freed. */
export function readPage(entries: Entries, page: Uint8Array): EntryList {
  const { arena } = entries;
  const list = new EntryList(arena);
  const start = arena.allocate(page.length);
  bytes.set(page, start);
  for (let at = start; at < start + page.length; at += POSITION_BYTES + entries.size(at + POSITION_BYTES)) {
    list.push(at + POSITION_BYTES, doubles[at >> 3]!);
  }
  return list;
}
