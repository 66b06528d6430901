// A field of one input's entries, read from the column that the scanner has filled where it could.

import { BACKSLASH, decode, QUOTE, ZERO } from "../bytes.ts";
import { type Affixes, KnownAffixes } from "./affixes.ts";
import type { Entries, Entry } from "./entries.ts";
import { Field } from "./field.ts";
import type { FieldReader } from "./field_reader.ts";
import { keyIdOf } from "./key.ts";
import * as layout from "./layout.ts";
import * as memory from "./memory.ts";

// V8 folds these into its code, but not imports.
const {
  COLUMN_AT,
  COLUMN_FORM,
  COLUMN_LENGTH,
  COLUMN_SCALE,
  COLUMN_UNITS,
  EMPTY,
  FORM_MASK,
  INNER_FORM_SHIFT,
  LONGEST_PLAIN_NUMBER,
  MISSING,
  OTHER,
  OVERRUN_BYTES,
  TEXT_AT,
  UNMARKED,
  UNSCANNED,
} = layout;
const { bytes, doubles, halves, wasm, words } = memory;

/** With `Infinity` for one field, V8 would reckon in doubles for all. */
const PAST_ALL_COLUMNS = 1 << 16;

/** The form and the inner form in the column at this offset, which the entry may lack. */
export function formsAt(entry: Entry, offset: number): number {
  return offset < halves[entry + TEXT_AT >> 1]! ? bytes[entry + offset + COLUMN_FORM]! : UNSCANNED;
}

export class ScannedField implements FieldReader<Entry> {
  private readonly field: Field;
  private readonly offset: number;
  private readonly knownAffixes = new KnownAffixes();
  /** What `findPlainId` has found. */
  idStart = 0;
  idEnd = 0;
  private roomForId = 0;

  /** `offset` is where its column lies in an entry, if it has one. */
  constructor(private readonly entries: Entries, path: string, offset = PAST_ALL_COLUMNS) {
    this.field = new Field(path);
    this.offset = offset;
  }

  form(entry: Entry): number {
    return formsAt(entry, this.offset) & FORM_MASK;
  }

  innerForm(entry: Entry): number {
    return formsAt(entry, this.offset) >> INNER_FORM_SHIFT;
  }

  affixes(entry: Entry): Affixes | undefined {
    const start = this.start(entry);
    return this.knownAffixes.of(bytes, start + 1, start + this.length(entry) - 1);
  }

  units(entry: Entry): number {
    return doubles[this.columnOf(entry) + COLUMN_UNITS >> 3]!;
  }

  scale(entry: Entry): number {
    return bytes[this.columnOf(entry) + COLUMN_SCALE]!;
  }

  json(entry: Entry): string | undefined {
    const { entries, entries: { arena } } = this;
    const form = this.form(entry);
    if (form === UNSCANNED) {
      return this.field.isWhole ? entries.text(entry) : this.field.jsonIn(arena, entries.textStart(entry));
    }
    if (form === MISSING) return undefined;
    const start = this.start(entry);
    return decode(bytes, start, start + this.length(entry));
  }

  id(entry: Entry): string {
    const { entries } = this;
    if (!this.findPlainId(entry)) return keyIdOf(this.json(entry) ?? "null");
    const length = this.idEnd - this.idStart;
    return entries.ids.of(this.idStart, length, wasm.hashOf(this.idStart, length));
  }

  isSameValue(entry: Entry, other: this, otherEntry: Entry): boolean {
    return wasm.sameValues(
      entry,
      this.offset,
      otherEntry,
      other.offset,
    ) === 1;
  }

  /** Says whether the value is a usual string or number, whose id needs no parsing. */
  findPlainId(entry: Entry): boolean {
    const form = this.form(entry);
    if (form <= EMPTY || this.length(entry) > LONGEST_PLAIN_NUMBER) return false;
    const start = this.start(entry);
    const quotes = bytes[start] === QUOTE ? 1 : 0;
    this.idStart = start + quotes;
    this.idEnd = start + this.length(entry) - quotes;
    if (quotes === 0) {
      return form === UNMARKED && this.units(entry) !== 0 && this.dropLastZeros(this.scale(entry));
    }
    if (form === OTHER) {
      for (let at = start; at < this.idEnd; at++) if (bytes[at] === BACKSLASH) return this.unescapeId();
    }
    return true;
  }

  /** Those of a fraction are no part of a number's id. */
  private dropLastZeros(scale: number): true {
    while (scale > 0 && bytes[this.idEnd - 1] === ZERO) this.idEnd -= --scale > 0 ? 1 : ".0".length;
    return true;
  }

  private unescapeId(): boolean {
    const { arena } = this.entries;
    const room = this.roomForId ||= arena.keep(new Uint8Array(LONGEST_PLAIN_NUMBER + OVERRUN_BYTES));
    this.idEnd = wasm.unescape(room, this.idStart, this.idEnd);
    this.idStart = room;
    return this.idEnd > 0;
  }

  private length(entry: Entry): number {
    return halves[this.columnOf(entry) + COLUMN_LENGTH >> 1]!;
  }

  private columnOf(entry: Entry): number {
    return entry + this.offset;
  }

  private start(entry: Entry): number {
    return entry + words[this.columnOf(entry) + COLUMN_AT >> 2]!;
  }
}
