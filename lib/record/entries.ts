// Reads and makes entries, the command line's records. layout.ts explains their form.

import { decode, NEWLINE, OPEN_BRACE } from "../bytes.ts";
import type { Records } from "../state/backend.ts";
import type { Arena } from "./arena.ts";
import { IdStrings } from "./dictionary.ts";
import { decodeId, idBytes, keyJson } from "./key.ts";
import * as layout from "./layout.ts";
import { layoutsOf } from "./layouts.ts";
import * as memory from "./memory.ts";
import * as rows from "./splice_layout.ts";
import { Origins } from "./origins.ts";

// V8 folds these into its code, but not imports.
const {
  ALIGNMENT,
  FLAGS_AND_NANOS,
  HASH,
  HEADER_BYTES,
  INPUT,
  KEY_AT,
  KEY_IN_QUOTES,
  KEY_LENGTH,
  LINE_OFFSET,
  MATCHED,
  NANOS_SHIFT,
  ORDINAL,
  PACKED,
  SEGMENT_BYTES,
  SIZE,
  TEXT_AT,
  TEXT_LENGTH,
  TS,
  UNSCANNED,
} = layout;
const { bytes, doubles, halves, view, wasm, words } = memory;
const { WORD_BYTES } = rows;

const MOST_BYTES_PER_CHARACTER = 3;
const SLICE_BYTES = 8;

/** An entry's address in the arena. */
export type Entry = number;

/** Where a record came from. `Origins` tells its part, and its line there. */
export interface Origin {
  input: number;
  line: number;
  ordinal: number;
}

export class Entries implements Records<Entry> {
  private madeIds: IdStrings | undefined = undefined;
  /** One for each side of a pair. */
  private readonly roomsToUnpack = [0, 0];

  constructor(readonly arena: Arena, readonly origins = new Origins()) {}

  get ids(): IdStrings {
    return this.madeIds ??= new IdStrings(this.arena);
  }

  ts(entry: Entry): number {
    return doubles[entry + TS >> 3]!;
  }

  nanos(entry: Entry): number {
    return words[entry + FLAGS_AND_NANOS >> 2]! >> NANOS_SHIFT;
  }

  input(entry: Entry): number {
    return halves[entry + INPUT >> 1]!;
  }

  ordinal(entry: Entry): number {
    return doubles[entry + ORDINAL >> 3]!;
  }

  origin(entry: Entry): Origin {
    const ordinal = this.ordinal(entry);
    const line = ordinal + words[entry + LINE_OFFSET >> 2]!;
    return { input: this.input(entry), line, ordinal };
  }

  isMatched(entry: Entry): boolean {
    return (words[entry + FLAGS_AND_NANOS >> 2]! & MATCHED) !== 0;
  }

  markMatched(entry: Entry): void {
    words[entry + FLAGS_AND_NANOS >> 2]! |= MATCHED;
  }

  size(entry: Entry): number {
    return words[entry + SIZE >> 2]!;
  }

  /** Of its JSON, which a newline follows. For a packed row, that is good only until the next of its input is read. */
  textStart(entry: Entry): number {
    if (this.isPacked(entry)) this.unpack(entry);
    return this.placeOfText(entry);
  }

  textLength(entry: Entry): number {
    return this.isPacked(entry) ? this.unpack(entry) : words[entry + TEXT_LENGTH >> 2]!;
  }

  text(entry: Entry): string {
    const start = this.placeOfText(entry);
    return decode(bytes, start, start + this.textLength(entry));
  }

  isObject(entry: Entry): boolean {
    return this.isPacked(entry) || bytes[this.storedTextStart(entry)] === OPEN_BRACE;
  }

  /** For a packed row, where the id of its layout lies, which its cells follow. Otherwise 0. */
  packedStart(entry: Entry): number {
    return this.isPacked(entry) ? this.storedTextStart(entry) : 0;
  }

  packedEnd(entry: Entry): number {
    return this.afterText(entry) - 1;
  }

  mayHaveThousands(entry: Entry): boolean {
    const start = this.storedTextStart(entry) + (this.isPacked(entry) ? WORD_BYTES : 0);
    return wasm.mayHaveThousands(start, this.afterText(entry)) === 1;
  }

  hasKey(entry: Entry): boolean {
    return this.keyLength(entry) > 0;
  }

  keyHash(entry: Entry): number {
    return words[entry + HASH >> 2]!;
  }

  hashOfId(id: string): number {
    const utf8 = idBytes(id);
    const start = this.arena.allocate(utf8.length + 1);
    bytes.set(utf8, start);
    return wasm.hashOf(start, utf8.length);
  }

  keyId(entry: Entry): string {
    const start = this.keyStart(entry);
    return decodeId(bytes, start, start + this.keyLength(entry));
  }

  /** Like `keyId`, and quicker where few keys come again and again. */
  repeatedKeyId(entry: Entry): string {
    return this.ids.of(this.keyStart(entry), this.keyLength(entry), this.keyHash(entry));
  }

  /** Whether its key is a string that the record spells just as its id is. */
  keyIsItsId(entry: Entry): boolean {
    return this.quotesAroundKey(entry) === 1 && this.keyStart(entry) < this.afterText(entry);
  }

  sameKey(a: Entry, b: Entry): boolean {
    const length = this.keyLength(a);
    return length === this.keyLength(b) &&
      wasm.sameBytes(this.keyStart(a), this.keyStart(b), length) === 1;
  }

  /** Where the record spells its key, which it must have. */
  spellingStart(entry: Entry): number {
    const keyStart = this.keyStart(entry);
    const afterText = this.afterText(entry);
    return keyStart >= afterText ? afterText : keyStart - this.quotesAroundKey(entry);
  }

  spellingEnd(entry: Entry): number {
    const keyStart = this.keyStart(entry);
    const isInText = keyStart < this.afterText(entry);
    return isInText ? keyStart + this.keyLength(entry) + this.quotesAroundKey(entry) : keyStart;
  }

  keyJson(entry: Entry): string {
    if (!this.hasKey(entry)) return "null";
    return decode(bytes, this.spellingStart(entry), this.spellingEnd(entry));
  }

  /** An entry of valid JSON, with no columns and no key. Its time and place are still to be set. */
  build(input: number, text: Uint8Array): Entry {
    const { arena } = this;
    const end = HEADER_BYTES + text.length + 1;
    const entry = arena.allocate(end);
    bytes.set(text, entry + HEADER_BYTES);
    bytes[entry + end - 1] = NEWLINE;
    words[entry + TEXT_LENGTH >> 2] = text.length;
    words[entry + FLAGS_AND_NANOS >> 2] = 0;
    halves[entry + TEXT_AT >> 1] = HEADER_BYTES;
    halves[entry + INPUT >> 1] = input;
    return this.endWithKey(entry, entry + end, entry + end);
  }

  /** A copy with the key that has this id, and whose parts the record spells so. `slice` is as for `copy`. */
  withKey(entry: Entry, parts: readonly string[], id: string, slice?: number): Entry {
    const { arena } = this;
    const json = keyJson(parts);
    const odd = id.isWellFormed() ? undefined : idBytes(id);
    const copy = this.copyUpToKey(entry, MOST_BYTES_PER_CHARACTER * (json.length + id.length) + SLICE_BYTES);
    const key = arena.write(json, this.afterText(copy));
    if (odd !== undefined) bytes.set(odd, key);
    return this.endWithKey(copy, key, odd === undefined ? arena.write(id, key) : key + odd.length, slice);
  }

  /** With `slice`, the copy's key equals only that of copies with the same key and slice. */
  copy(entry: Entry, slice?: number): Entry {
    const { arena } = this;
    if (slice === undefined || !this.hasKey(entry)) {
      const size = this.size(entry);
      const copy = arena.allocate(size);
      wasm.copy(copy, entry, size);
      return copy;
    }
    const length = this.spellingEnd(entry) - this.spellingStart(entry);
    const copy = this.copyUpToKey(entry, length + this.keyLength(entry) + SLICE_BYTES);
    const key = wasm.copy(this.afterText(copy), this.spellingStart(entry), length);
    return this.endWithKey(copy, key, wasm.copy(key, this.keyStart(entry), this.keyLength(entry)), slice);
  }

  /** Like `copy`, without text or columns. */
  copyKey(entry: Entry, slice?: number): Entry {
    const copy = this.arena.allocate(
      HEADER_BYTES + 1 + this.keyLength(entry) + (slice === undefined ? 0 : SLICE_BYTES),
    );
    wasm.copyKey(copy, entry, false);
    if (slice === undefined || !this.hasKey(entry)) return copy;
    const key = this.keyStart(copy);
    return this.endWithKey(copy, key, key + this.keyLength(copy), slice);
  }

  // These are for an entry that no collection holds yet.

  setTime(entry: Entry, ts: number, nanos: number): void {
    doubles[entry + TS >> 3] = ts;
    words[entry + FLAGS_AND_NANOS >> 2] = nanos << NANOS_SHIFT |
      bytes[entry + FLAGS_AND_NANOS]!;
  }

  setPlace(entry: Entry, ordinal: number, line: number): void {
    doubles[entry + ORDINAL >> 3] = ordinal;
    words[entry + LINE_OFFSET >> 2] = line - ordinal;
  }

  /** For one from another run, which hashed under another secret and may have filled other columns. */
  adopt(entry: Entry): void {
    bytes.fill(UNSCANNED, entry + HEADER_BYTES, this.storedTextStart(entry));
    if (this.isPacked(entry)) layoutsOf(this.arena).adopt(this.storedTextStart(entry));
    this.rehash(entry);
  }

  private rehash(entry: Entry): void {
    words[entry + HASH >> 2] = wasm.hashOf(this.keyStart(entry), this.keyLength(entry));
  }

  private copyUpToKey(entry: Entry, room: number): Entry {
    const length = this.afterText(entry) - entry;
    const copy = this.arena.allocate(length + room);
    wasm.copy(copy, entry, length);
    return copy;
  }

  /** For a new entry whose last bytes are its key, and which has room after that for any `slice`. */
  private endWithKey(entry: Entry, key: number, end: number, slice?: number): Entry {
    if (slice !== undefined) {
      // Adding 0 turns −0 into 0.
      view.setFloat64(end, slice + 0);
      end += SLICE_BYTES;
    }
    words[entry + KEY_AT >> 2] = key - entry;
    words[entry + KEY_LENGTH >> 2] = end - key;
    words[entry + SIZE >> 2] = end - entry + ALIGNMENT - 1 & -ALIGNMENT;
    this.rehash(entry);
    return entry;
  }

  private afterText(entry: Entry): number {
    return this.storedTextStart(entry) + words[entry + TEXT_LENGTH >> 2]! + 1;
  }

  private storedTextStart(entry: Entry): number {
    return entry + halves[entry + TEXT_AT >> 1]!;
  }

  /** A packed row is there once it has been unpacked, which `textLength` does too. */
  private placeOfText(entry: Entry): number {
    return this.isPacked(entry) ? this.roomToUnpack(entry) : this.storedTextStart(entry);
  }

  private isPacked(entry: Entry): boolean {
    return (words[entry + FLAGS_AND_NANOS >> 2]! & PACKED) !== 0;
  }

  /** Gives the length of its JSON. The scanner takes no row whose JSON would not fit a segment. */
  private unpack(entry: Entry): number {
    const start = this.roomToUnpack(entry);
    const end = wasm.unpackRow(start, entry);
    bytes[end] = NEWLINE;
    return end - start;
  }

  private roomToUnpack(entry: Entry): number {
    return this.roomsToUnpack[this.input(entry)] ||= this.arena.reserve(SEGMENT_BYTES);
  }

  private keyStart(entry: Entry): number {
    return entry + words[entry + KEY_AT >> 2]!;
  }

  private keyLength(entry: Entry): number {
    return words[entry + KEY_LENGTH >> 2]!;
  }

  private quotesAroundKey(entry: Entry): number {
    return words[entry + FLAGS_AND_NANOS >> 2]! & KEY_IN_QUOTES ? 1 : 0;
  }
}
