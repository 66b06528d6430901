// Pages of records as bytes, for spill files and checkpoints. docs/checkpoints.md gives the layout.

import { copyText, NEWLINE, viewOf } from "../bytes.ts";
import type { Page } from "../state/page.ts";
import { Block, type Pinned } from "./block.ts";
import { SpanRecord } from "./span_record.ts";

const AT = {
  position: 0,
  ts: 8,
  line: 16,
  ordinal: 24,
  input: 32,
  length: 36,
  hash: 40,
  keyFrom: 44,
  keyTo: 48,
  moreKeyLength: 52,
  matched: 54,
} as const;
const HEADER_BYTES = 55;

/** A page is ended once it is this large. */
export const PAGE_BYTES = 64 * 1024;

export class PageEncoder {
  length = 0;
  private bytes = new Uint8Array(2 * PAGE_BYTES);
  private view = viewOf(this.bytes);

  add(record: SpanRecord, position: number): void {
    const { length, moreKey } = record;
    const moreKeyLength = moreKey?.length ?? 0;
    const start = this.length;
    const text = start + HEADER_BYTES + 4 * moreKeyLength;
    if (text + length >= this.bytes.length) this.grow(text + length + PAGE_BYTES);
    const { view } = this;
    view.setFloat64(start + AT.position, position, true);
    view.setFloat64(start + AT.ts, record.ts, true);
    view.setFloat64(start + AT.line, record.line, true);
    view.setFloat64(start + AT.ordinal, record.ordinal, true);
    view.setInt32(start + AT.input, record.input, true);
    view.setInt32(start + AT.length, length, true);
    view.setInt32(start + AT.hash, record.hash, true);
    view.setInt32(start + AT.keyFrom, record.keyFrom, true);
    view.setInt32(start + AT.keyTo, record.keyTo, true);
    view.setUint16(start + AT.moreKeyLength, moreKeyLength, true);
    view.setUint8(start + AT.matched, Number(record.matched));
    for (let i = 0; i < moreKeyLength; i++) view.setInt32(start + HEADER_BYTES + 4 * i, moreKey![i]!, true);
    copyText(record.block.view, record.start, length, view, text);
    view.setUint8(text + length, NEWLINE);
    this.length = text + length + 1;
  }

  /** Ends the page. Its bytes are good until the next `add`. */
  take(): Uint8Array {
    const page = this.bytes.subarray(0, this.length);
    this.length = 0;
    return page;
  }

  private grow(size: number): void {
    const larger = new Uint8Array(size);
    larger.set(this.bytes.subarray(0, this.length));
    this.bytes = larger;
    this.view = viewOf(larger);
  }
}

/** The records keep pointing into `bytes`. */
export function decodePage(bytes: Uint8Array, pinned: Pinned): Page<SpanRecord> {
  const block = new Block(bytes, pinned);
  const { view } = block;
  const items: SpanRecord[] = [];
  const positions: number[] = [];
  for (let at = 0; at < bytes.length;) {
    const moreKeyLength = view.getUint16(at + AT.moreKeyLength, true);
    const place = {
      start: at + HEADER_BYTES + 4 * moreKeyLength,
      length: view.getInt32(at + AT.length, true),
      ts: view.getFloat64(at + AT.ts, true),
      hash: view.getInt32(at + AT.hash, true),
      keyFrom: view.getInt32(at + AT.keyFrom, true),
      keyTo: view.getInt32(at + AT.keyTo, true),
      moreKey: moreKeyLength === 0 ? undefined : wordsAt(view, at + HEADER_BYTES, moreKeyLength),
    };
    const line = countAt(view, at + AT.line);
    const record = new SpanRecord(
      block,
      place,
      view.getInt32(at + AT.input, true),
      line,
      countAt(view, at + AT.ordinal),
    );
    record.matched = view.getUint8(at + AT.matched) === 1;
    items.push(record);
    positions.push(view.getFloat64(at + AT.position, true));
    at = place.start + place.length + 1;
  }
  return { items, positions: new Float64Array(positions) };
}

function wordsAt(view: DataView, at: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) => view.getInt32(at + 4 * i, true));
}

/** As a small integer where it fits: one double would make the engine box that field in every record. */
function countAt(view: DataView, at: number): number {
  const count = view.getFloat64(at, true);
  return count < 2 ** 31 ? count | 0 : count;
}
