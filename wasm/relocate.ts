// Moves entries out of the segments that are being emptied. lib/state/segments/evacuation.ts finds the room.

import * as layout from "../lib/record/layout.ts";
import { ITEM_BYTES } from "../lib/record/layout.ts";
import { replace } from "./buffer.ts";
import { copy } from "./copy.ts";
import { entryOf, hold } from "./list.ts";
import { touchSlot, touchText } from "./prefetch.ts";

/** The items get the copies, and so does the buffer that has the entries, if that is not 0. Stops if the room runs out. */
export function relocate(item: usize, end: usize, buffer: usize): usize {
  for (; item < end; item += ITEM_BYTES) {
    const entry = entryOf(item);
    if (!mustMove(entry)) continue;
    const to = load<usize>(layout.ROOM_START);
    const size = load<usize>(entry, layout.SIZE);
    if (to + size + layout.OVERRUN_BYTES > load<usize>(layout.ROOM_END)) break;
    store<usize>(layout.ROOM_START, copy(to, entry, size));
    hold(to, 1);
    hold(entry, -1);
    store<usize>(item, to, layout.ITEM_ENTRY);
    if (buffer) replace(buffer, entry, to);
  }
  return item;
}

/** Touches what `relocate` will need, as prefetch.ts explains. */
export function prefetchMoving(item: usize, end: usize, buffer: usize): i32 {
  let sum = 0;
  for (; item < end; item += ITEM_BYTES) {
    const entry = select(entryOf(item), 0, mustMove(entryOf(item)));
    sum ^= touchText(entry);
    if (buffer) sum ^= touchSlot(entry);
  }
  return sum;
}

function mustMove(entry: usize): bool {
  return load<u8>(entry >> layout.SEGMENT_SHIFT, layout.EMPTYING) != 0;
}
