// The members of entries, found without decoding them. Most records have the names of the one before, so only the
// bytes of those are compared.

import { decode, isBlank, OPEN_BRACE } from "../bytes.ts";
import type { Entries, Entry } from "./entries.ts";
import { layoutsOf } from "./layouts.ts";
import type { MemberReader } from "./member_reader.ts";
import { Members, valueEnd } from "./members.ts";
import { bytes, wasm, words } from "./memory.ts";
import { LONGEST_SHORT_STRING, ShortStrings } from "./short_strings.ts";
import { WORD_BYTES } from "./splice_layout.ts";

/** For the places of a record's commas, and again for a copy of the text between its values. */
const ROOM_BYTES = 16 * 1024;
/** This leaves room for the quotes that are listed past a row's end. */
const MOST_CELLS = ROOM_BYTES / 4 - 32;

export class EntryMembers implements MemberReader<Entry> {
  private names: readonly string[] = [];
  /** Of the last packed row. */
  private layoutId = 0;
  private layoutNames: readonly string[] = [];
  /** Where the values lie, and the whole text. */
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];
  private textStart = 0;
  private textEnd = 0;
  /** Where the copy of the text before each value starts, and the last one ends. Empty if there are no copies. */
  private readonly labels: number[] = [];
  private readonly shortStrings = new ShortStrings(bytes);
  private readonly outline: number;
  private readonly labelRoom: number;

  constructor(private readonly entries: Entries) {
    this.outline = entries.arena.reserve(3 * ROOM_BYTES);
    this.labelRoom = this.outline + ROOM_BYTES;
  }

  read(entry: Entry): readonly string[] {
    const packed = this.entries.packedStart(entry);
    const names = packed === 0 ? undefined : this.findCells(packed, this.entries.packedEnd(entry));
    if (names !== undefined) return names;
    this.textStart = this.entries.textStart(entry);
    this.textEnd = 0;
    if (!this.findKnownMembers()) this.findMembers();
    return this.names;
  }

  json(index: number): string {
    const start = this.starts[index]!;
    const end = this.ends[index]!;
    return end - start > LONGEST_SHORT_STRING
      ? decode(bytes, start, end)
      : this.shortStrings.decode(start, end);
  }

  isSpeltAs(index: number, other: this, otherIndex: number): boolean {
    const start = this.starts[index]!;
    const otherStart = other.starts[otherIndex]!;
    const length = this.ends[index]! - start;
    return length === other.ends[otherIndex]! - otherStart && wasm.sameBytes(start, otherStart, length) === 1;
  }

  mayNeedMark(): boolean {
    return wasm.mayHaveThousands(this.textStart, this.textEnd) === 1;
  }

  /** For a packed row, which need not be unpacked. Gives its names, unless they are too many. */
  private findCells(start: number, end: number): readonly string[] | undefined {
    const { outline, starts, ends } = this;
    const id = words[start >> 2]!;
    if (id !== this.layoutId) {
      this.layoutId = id;
      this.layoutNames = layoutsOf(this.entries.arena).names.get(id)!;
    }
    const names = this.layoutNames;
    if (names.length > MOST_CELLS) return undefined;
    wasm.listQuotes(this.textStart = start + WORD_BYTES, this.textEnd = end, outline);
    for (let index = 0, mark = outline >> 2; index < names.length; index++, mark++) {
      starts[index] = words[mark]!;
      ends[index] = words[mark + 1]! + 1;
    }
    return names;
  }

  /** Says whether the record has the same text between its values as the last. */
  private findKnownMembers(): boolean {
    const { labels, outline, starts, ends } = this;
    const count = labels.length - 1;
    if (count < 1 || bytes[this.textStart] !== OPEN_BRACE) return false;
    if (wasm.outline(this.textStart, outline, outline + ROOM_BYTES) !== outline + 4 * (count + 1)) {
      return false;
    }
    for (let index = 0, mark = outline >> 2; index < count; index++, mark++) {
      const length = labels[index + 1]! - labels[index]!;
      const start = starts[index] = words[mark]! + length;
      if (wasm.sameBytes(words[mark]!, labels[index]!, length) === 0 || isBlank(bytes[start])) return false;
      let end = words[mark + 1]!;
      while (isBlank(bytes[end - 1])) end--;
      this.textEnd = ends[index] = end;
    }
    return true;
  }

  private findMembers(): void {
    const { textStart, starts, ends } = this;
    const names: string[] = [];
    this.textEnd = valueEnd(bytes, textStart);
    this.labels.length = 0;
    if (bytes[textStart] === OPEN_BRACE) {
      for (const members = new Members(bytes, textStart); members.next(); names.push(members.name)) {
        starts[names.length] = members.start;
        ends[names.length] = members.end;
      }
      this.copyLabels(names.length);
    } else [names[0], starts[0], ends[0]] = [".", textStart, this.textEnd];
    if (names.length !== this.names.length || names.some((name, at) => name !== this.names[at])) {
      this.names = names;
    }
  }

  /** Each starts at the brace or comma before a name. */
  private copyLabels(count: number): void {
    const { labels, labelRoom, starts, ends } = this;
    labels.push(labelRoom);
    for (let index = 0; index < count; index++) {
      let start = index === 0 ? this.textStart : ends[index - 1]!;
      while (isBlank(bytes[start])) start++;
      const length = starts[index]! - start;
      if (labels[index]! + length > labelRoom + ROOM_BYTES) return void (labels.length = 0);
      labels.push(wasm.copy(labels[index]!, start, length));
    }
  }
}
