// Copies of entries that lie apart from all others, so that they keep no segment from being freed.

import type { Entries, Entry } from "../../record/entries.ts";
import { OVERRUN_BYTES, SEGMENT_BYTES } from "../../record/layout.ts";
import { wasm } from "../../record/memory.ts";

const MOST_BYTES = 64 << 20;

export class LastingCopies {
  private bytes = 0;
  private start = 0;
  private end = 0;

  constructor(private readonly entries: Entries) {}

  of(entry: Entry): Entry | undefined {
    const { entries } = this;
    const size = entries.size(entry);
    if (this.start + size > this.end) {
      const room = Math.max(size, SEGMENT_BYTES - OVERRUN_BYTES);
      if (this.bytes + room > MOST_BYTES) return undefined;
      this.bytes += room;
      this.start = entries.arena.reserve(room + OVERRUN_BYTES);
      this.end = this.start + room;
    }
    const copy = this.start;
    this.start = wasm.copy(copy, entry, size);
    return copy;
  }
}
