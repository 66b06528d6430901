// The command line's record: a span of input text, never parsed and never altered.

import { decode, DOT, QUOTE } from "../bytes.ts";
import { type Item, NO_KEY } from "../state/item.ts";
import type { Block } from "./block.ts";
import { compositeId, keyIdOf, NO_KEY_ID } from "./key.ts";

/** Records are often grouped by a key with few values, whose text need not be decoded each time. */
const RECENT_KEYS = Array.from({ length: 256 }, () => ({ hash: NO_KEY, json: "", id: "" }));
const LONGEST_RECENT_KEY = 256;

export class SpanRecord implements Item {
  // `declare`, because a field that starts out undefined could not be stored as a plain number afterwards.
  declare block: Block;
  declare start: number;
  declare length: number;
  declare ts: number;
  declare input: number;
  declare line: number;
  declare ordinal: number;
  declare hash: number;
  /** Where the key is spelled, from the record's start. */
  declare keyFrom: number;
  declare keyTo: number;
  /** The same, in pairs, for the further parts of a composite key. */
  declare moreKey: readonly number[] | undefined;
  declare matched: boolean;
  declare older: this | undefined;
  declare newer: this | undefined;
  declare previousInBucket: this | undefined;
  declare nextInBucket: this | undefined;

  constructor(block: Block, place: RecordPlace, input: number, line: number, ordinal: number) {
    this.block = block;
    this.start = place.start;
    this.length = place.length;
    this.ts = place.ts;
    this.input = input;
    this.line = line;
    this.ordinal = ordinal;
    this.hash = place.hash;
    this.keyFrom = place.keyFrom;
    this.keyTo = place.keyTo;
    this.moreKey = place.moreKey;
    this.matched = false;
    this.older =
      this.newer =
      this.previousInBucket =
      this.nextInBucket =
        undefined;
  }

  hold(): void {
    this.block.hold(this.length);
  }

  release(): void {
    this.block.release(this.length);
  }

  /** For a held record whose text has been copied. */
  moveTo(block: Block, start: number): void {
    this.release();
    this.block = block;
    this.start = start;
    this.hold();
  }

  copy(): this {
    return new SpanRecord(this.block, this, this.input, this.line, this.ordinal) as this;
  }

  text(): string {
    return decode(this.block.bytes, this.start, this.start + this.length);
  }

  /** The key as this record spells it. */
  keyJson(): string {
    if (this.hash === NO_KEY) return "null";
    return this.moreKey === undefined ? this.spelling(this.keyFrom, this.keyTo) : `[${this.keyParts()}]`;
  }

  keyId(): string {
    if (this.hash === NO_KEY) return NO_KEY_ID;
    const keyIds = this.block.pinned.keyIds?.[this.input];
    if (keyIds !== undefined) return compositeId(this.keyParts().map(keyIds));
    if (this.moreKey !== undefined) return compositeId(this.keyParts().map(keyIdOf));
    const recent = RECENT_KEYS[this.hash % RECENT_KEYS.length]!;
    if (recent.hash === this.hash && this.spellsKeyAs(recent.json)) return recent.id;
    const json = this.spelling(this.keyFrom, this.keyTo);
    const id = keyIdOf(json);
    if (json.length <= LONGEST_RECENT_KEY) Object.assign(recent, { hash: this.hash, json, id });
    return id;
  }

  sameKey(other: this): boolean {
    if (this === other || this.hash === NO_KEY) return true;
    return this.spellsKeyLike(other) || this.isQuotedFormOf(other) || other.isQuotedFormOf(this) ||
      this.keyId() === other.keyId();
  }

  /** Each part of the key as it is spelled. */
  keyParts(): string[] {
    const parts = [this.spelling(this.keyFrom, this.keyTo)];
    const { moreKey = [] } = this;
    for (let i = 0; i < moreKey.length; i += 2) parts.push(this.spelling(moreKey[i]!, moreKey[i + 1]!));
    return parts;
  }

  private spelling(from: number, to: number): string {
    return decode(this.block.bytes, this.start + from, this.start + to);
  }

  /** Never true of a key with characters beyond ASCII. */
  private spellsKeyAs(json: string): boolean {
    const { block: { bytes }, start, keyFrom, keyTo } = this;
    if (keyTo - keyFrom !== json.length) return false;
    for (let i = 0; i < json.length; i++) {
      const byte = bytes[start + keyFrom + i]!;
      if (byte !== json.charCodeAt(i) || byte >= 0x80) return false;
    }
    return true;
  }

  private spellsKeyLike(other: SpanRecord): boolean {
    if (!sameText(this, this.keyFrom, this.keyTo, other, other.keyFrom, other.keyTo)) return false;
    const ours = this.moreKey;
    if (ours === undefined) return true;
    const theirs = other.moreKey!;
    for (let i = 0; i < ours.length; i += 2) {
      if (!sameText(this, ours[i]!, ours[i + 1]!, other, theirs[i]!, theirs[i + 1]!)) return false;
    }
    return true;
  }

  /** The usual way for equal keys to differ: "42" from a CSV file, 42 from JSON. */
  private isQuotedFormOf(other: SpanRecord): boolean {
    if (this.moreKey !== undefined || this.block.bytes[this.start + this.keyFrom] !== QUOTE) return false;
    for (let at = other.start + other.keyFrom; at < other.start + other.keyTo; at++) {
      const byte = other.block.bytes[at]!;
      if (byte <= DOT || byte > 0x39) return false;
    }
    return sameText(this, this.keyFrom + 1, this.keyTo - 1, other, other.keyFrom, other.keyTo);
  }
}

/** What the scanner finds out about a record. */
export type RecordPlace = Pick<
  SpanRecord,
  "start" | "length" | "ts" | "hash" | "keyFrom" | "keyTo" | "moreKey"
>;

function sameText(
  a: SpanRecord,
  aFrom: number,
  aTo: number,
  b: SpanRecord,
  bFrom: number,
  bTo: number,
): boolean {
  const length = aTo - aFrom;
  if (length !== bTo - bFrom) return false;
  const aView = a.block.view;
  const bView = b.block.view;
  const aAt = a.start + aFrom;
  const bAt = b.start + bFrom;
  if (length < 4) {
    for (let i = 0; i < length; i++) if (aView.getUint8(aAt + i) !== bView.getUint8(bAt + i)) return false;
    return true;
  }
  const last = length - 4;
  for (let i = 0; i < last; i += 4) {
    if (aView.getInt32(aAt + i, true) !== bView.getInt32(bAt + i, true)) return false;
  }
  return aView.getInt32(aAt + last, true) === bView.getInt32(bAt + last, true);
}
