// Empties the segments that are mostly dead, so that a few long-lived entries do not keep them all.

import type { Arena, Space } from "../../record/arena.ts";
import { ITEM_BYTES, ROOM_END, ROOM_START } from "../../record/layout.ts";
import { wasm, words } from "../../record/memory.ts";
import { PREFETCHED } from "./prefetcher.ts";

export class Evacuation {
  private room: Space;

  /** It is for the segments of which at most `share` is held. */
  constructor(private readonly arena: Arena, share: number) {
    arena.markForEmptying(share);
    this.room = this.takeRoom();
  }

  /** For the items between two addresses, which get the entries' new places. So does the buffer at `buffer`. */
  relocate(item: number, end: number, buffer = 0): void {
    while (item < end) {
      const stop = Math.min(item + PREFETCHED * ITEM_BYTES, end);
      wasm.prefetchMoving(item, stop, buffer);
      if ((item = wasm.relocate(item, stop, buffer)) === stop) continue;
      this.arena.giveBack({ start: this.room.end, end: this.room.end });
      // So the copies use the segments that they have left.
      this.arena.sweep();
      this.room = this.takeRoom();
    }
  }

  [Symbol.dispose](): void {
    this.arena.giveBack({ start: words[ROOM_START >> 2]!, end: this.room.end });
    this.arena.sweep();
  }

  private takeRoom(): Space {
    const room = this.arena.lend();
    words[ROOM_START >> 2] = room.start;
    words[ROOM_END >> 2] = room.end;
    return room;
  }
}
