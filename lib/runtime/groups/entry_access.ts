// What a table of groups needs of entries. Keys and most values are lent as they lie in the arena.

import type { RecordAccess } from "../../../ops/groups/accumulator.ts";
import { Span } from "../../../ops/groups/table.ts";
import { SPACE } from "../../bytes.ts";
import type { Entries, Entry } from "../../record/entries.ts";
import type { FieldReader } from "../../record/field_reader.ts";
import { idBytes } from "../../record/key.ts";
import * as layout from "../../record/layout.ts";
import * as memory from "../../record/memory.ts";
import type { ScannedField } from "../../record/scanned_field.ts";
import { Scratch } from "./scratch.ts";

// V8 folds these into its code, but not imports.
const { HASH, KEY_AT, KEY_LENGTH } = layout;
const { bytes, view, wasm, words } = memory;

const STRING_HEADER_BYTES = 16;

export class EntryAccess implements RecordAccess<Entry> {
  private readonly id = new Span(view);
  private readonly label = new Span(view);
  private readonly idRoom: Scratch;
  private readonly labelRoom: Scratch;

  constructor(private readonly entries: Entries) {
    this.idRoom = new Scratch(entries.arena);
    this.labelRoom = new Scratch(entries.arena);
  }

  keyOf(entry: Entry): Span {
    const { id } = this;
    id.start = entry + words[entry + KEY_AT >> 2]!;
    id.length = words[entry + KEY_LENGTH >> 2]!;
    id.hash = words[entry + HASH >> 2]!;
    return id;
  }

  labelOf(entry: Entry): Span {
    const { entries, label } = this;
    if (!entries.hasKey(entry)) return this.labelFrom("null");
    label.start = entries.spellingStart(entry);
    label.length = entries.spellingEnd(entry) - label.start;
    return label;
  }

  lineOf(entry: Entry): number {
    return this.entries.origin(entry).line;
  }

  valueOf(reader: FieldReader<Entry>, entry: Entry): Span | undefined {
    const field = reader as ScannedField;
    if (field.findPlainId(entry) && !mayStartBlank(bytes[field.idStart]!)) {
      return this.idAt(field.idStart, field.idEnd - field.idStart);
    }
    const id = field.id(entry);
    return id.trim() === "" ? undefined : this.idFrom(id);
  }

  idFrom(text: string): Span {
    const start = this.idRoom.reserve(3 * text.length);
    if (text.isWellFormed()) return this.idAt(start, this.entries.arena.write(text, start) - start);
    const odd = idBytes(text);
    bytes.set(odd, start);
    return this.idAt(start, odd.length);
  }

  labelFrom(text: string): Span {
    const { label } = this;
    label.start = this.labelRoom.reserve(3 * text.length);
    label.length = this.entries.arena.write(text, label.start) - label.start;
    return label;
  }

  keep(entry: Entry): string {
    return this.entries.text(entry);
  }

  sizeOf(kept: unknown): number {
    return STRING_HEADER_BYTES + (kept as string).length;
  }

  private idAt(start: number, length: number): Span {
    const { id } = this;
    id.start = start;
    id.length = length;
    id.hash = wasm.hashOf(start, length);
    return id;
  }
}

/** Whether some character that `trim` removes starts with this byte of UTF-8. */
function mayStartBlank(byte: number): boolean {
  return byte <= SPACE || byte === 0xc2 || (byte >= 0xe1 && byte <= 0xe3) || byte === 0xef;
}
