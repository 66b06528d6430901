// Moves held records out of blocks that are mostly dead, so that a few long-lived ones do not pin whole chunks.

import { copyText, NEWLINE } from "../../bytes.ts";
import { Block, type Pinned } from "../../record/block.ts";
import type { SpanRecord } from "../../record/span_record.ts";
import type { Store } from "../../state/store.ts";

const BLOCK_BYTES = 64 * 1024;

export function compact(store: Store<SpanRecord>, pinned: Pinned): void {
  let moving: SpanRecord[] = [];
  let size = 0;
  function moveAll(): void {
    const block = new Block(new Uint8Array(size), pinned);
    let at = 0;
    for (const record of moving) {
      copyText(record.block.view, record.start, record.length, block.view, at);
      record.moveTo(block, at);
      at += record.length;
      // A number at the end of a record must not run into the next one.
      block.bytes[at++] = NEWLINE;
    }
    moving = [];
    size = 0;
  }
  for (const holder of store.holders.values()) {
    holder.forEachInMemory((record) => {
      if (!record.block.isSparse) return;
      moving.push(record);
      if ((size += record.length + 1) >= BLOCK_BYTES) moveAll();
    });
  }
  moveAll();
}
