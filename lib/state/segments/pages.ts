// Entries as they are written to spill files and checkpoints: a page holds, for each, its position and its bytes.

import type { Arena } from "../../record/arena.ts";
import type { Entries } from "../../record/entries.ts";
import { EntryList } from "../../record/entry_list.ts";
import { OVERRUN_BYTES, SEGMENT_BYTES, SIZE } from "../../record/layout.ts";
import { bytes, doubles, wasm, words } from "../../record/memory.ts";

/** Four pages fit a segment when they are read back. A larger entry has a page to itself. */
const PAGE_BYTES = SEGMENT_BYTES / 4 - OVERRUN_BYTES;
export const POSITION_BYTES = 8;

/** Each page is good until the next is asked for. A list is copied whole before the next list is asked for. */
export function* writePages(arena: Arena, lists: Iterable<EntryList>): Iterable<Uint8Array> {
  const start = arena.reserve(PAGE_BYTES + OVERRUN_BYTES);
  let end = start;
  try {
    for (const list of lists) {
      wasm.prefetchTexts(list.start, list.end);
      for (let index = 0; index < list.count; index++) {
        const entry = list.record(index);
        const size = words[entry + SIZE >> 2]!;
        if (end + POSITION_BYTES + size > start + PAGE_BYTES && end > start) {
          yield bytes.subarray(start, end);
          end = start;
        }
        if (POSITION_BYTES + size > PAGE_BYTES) yield largePage(entry, size, list.position(index));
        else {
          doubles[end >> 3] = list.position(index);
          end = wasm.copy(end + POSITION_BYTES, entry, size);
        }
      }
    }
    if (end > start) yield bytes.subarray(start, end);
  } finally {
    arena.unreserve(start);
  }
}

function largePage(entry: number, size: number, position: number): Uint8Array {
  const page = new Uint8Array(POSITION_BYTES + size);
  new Float64Array(page.buffer)[0] = position;
  page.set(bytes.subarray(entry, entry + size), POSITION_BYTES);
  return page;
}

/** Room in the arena to read a page into. */
export function roomForPage(arena: Arena, length: number): Uint8Array {
  const start = arena.allocate(length);
  return bytes.subarray(start, start + length);
}

/** The entries of a page that lies in the arena. The list must be freed. */
export function listPage(arena: Arena, { byteOffset: start, length }: Uint8Array): EntryList {
  const list = new EntryList(arena);
  for (let at = start; at < start + length; at += POSITION_BYTES + words[at + POSITION_BYTES + SIZE >> 2]!) {
    list.push(at + POSITION_BYTES, doubles[at >> 3]!);
  }
  return list;
}

/** The same for a page that lies elsewhere. */
export function readPage({ arena }: Entries, page: Uint8Array): EntryList {
  const room = roomForPage(arena, page.length);
  room.set(page);
  return listPage(arena, room);
}
