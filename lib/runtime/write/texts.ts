// How a writer of results gets at a record's own text, whichever way the record is held.

import { CLOSE_BRACKET, COMMA, OPEN_BRACKET } from "../../bytes.ts";
import type { Entries } from "../../record/packed/entries.ts";
import { type Entry, ENTRY_WORDS } from "../../record/packed/layout.ts";
import type { SpanRecord } from "../../record/span_record.ts";
import { NO_KEY } from "../../state/item.ts";
import { Label, type Output } from "./output.ts";

export interface Texts<T> {
  putRecord(output: Output, record: T): void;
  /** As the record spells it. */
  putKey(output: Output, record: T): void;
  /** For all that needs more than to copy it. */
  spanOf(record: T): SpanRecord;
}

export const NULL = new Label("null");

export const SPAN_TEXTS: Texts<SpanRecord> = {
  putRecord: (output, record) => output.putRecord(record),
  spanOf: (record) => record,
  putKey(output, { block, start, hash, keyFrom, keyTo, moreKey }) {
    if (hash === NO_KEY) return output.putLabel(NULL);
    if (moreKey === undefined) return output.putSpan(block, start + keyFrom, keyTo - keyFrom);
    output.putByte(OPEN_BRACKET);
    output.putSpan(block, start + keyFrom, keyTo - keyFrom);
    for (let i = 0; i < moreKey.length; i += 2) {
      output.putByte(COMMA);
      output.putSpan(block, start + moreKey[i]!, moreKey[i + 1]! - moreKey[i]!);
    }
    output.putByte(CLOSE_BRACKET);
  },
};

const { text: TEXT, length: LENGTH, key: KEY, keyLength: KEY_LENGTH } = ENTRY_WORDS;

/** For the main output only, which lies in the same memory. */
export class PackedTexts implements Texts<Entry> {
  constructor(private readonly words: Int32Array, private readonly entries: Entries) {}

  putRecord(output: Output, entry: Entry): void {
    output.putShared(this.words[(entry >> 2) + TEXT]!, this.words[(entry >> 2) + LENGTH]!);
  }

  putKey(output: Output, entry: Entry): void {
    if (!this.entries.hasKey(entry)) return output.putLabel(NULL);
    output.putShared(this.words[(entry >> 2) + KEY]!, this.words[(entry >> 2) + KEY_LENGTH]!);
  }

  spanOf(entry: Entry): SpanRecord {
    return this.entries.unpack(entry);
  }
}
