// Makes the `it` of an expression from an entry: only the members that are read, and those from the entry's columns
// where the scanner has filled them. Parsing is most of what a test such as `it.amount > 250` would cost.

import { COLON, encode, isBlank, OPEN_BRACE } from "../bytes.ts";
import type { Entries, Entry } from "../record/entries.ts";
import { FLAGS_AND_NANOS, MISSING, PACKED, TEXT_AT, UNSCANNED } from "../record/layout.ts";
import { namesIn } from "../record/members.ts";
import { bytes, halves, view } from "../record/memory.ts";
import type { ScannedField } from "../record/scanned_field.ts";
import type { Parser } from "../record/values.ts";
import { memberProjection, projection } from "./projection.ts";
import { COPIED, type MemberRead, objectMaker, type Reads } from "./reads.ts";

/** Each call makes a new value. */
export type EntryReader = (entry: Entry) => unknown;
/** Asks the scanners of the entries' input for a column. */
export type ColumnOf = (name: string) => ScannedField;

/** Without `columnOf` the members are found in the text, which takes about twice as long. */
export function entryReader(entries: Entries, reads: Reads, parse: Parser, columnOf?: ColumnOf): EntryReader {
  const project = projection(reads, parse);
  const fromText: EntryReader = (entry) => {
    const start = entries.textStart(entry);
    return project(entries.arena, start, start + entries.textLength(entry));
  };
  if (reads === undefined || reads === COPIED || columnOf === undefined) return fromText;
  const fromColumns = objectMaker(
    reads.map((member) => [member.name, memberReader(entries, member, parse, columnOf(member.name))]),
  );
  return (entry) => isObject(entry) ? fromColumns(entry) : fromText(entry);
}

/** Reads a member of a record that is an object. `undefined` if it has none of exactly that name. */
function memberReader(
  entries: Entries,
  member: MemberRead,
  parse: Parser,
  column: ScannedField,
): EntryReader {
  const project = projection(member.reads, parse);
  const findInText = memberProjection(member, parse);
  const label = encode(JSON.stringify(member.name));
  // A column holds a FIELD, which may be a member in another letter case. A packed row has no names to show that, but
  // all rows of one layout have the same.
  let layout = -1;
  let isInLayout = false;
  const hasExactName = (entry: Entry, value: number): boolean => {
    if (!isPacked(entry)) return followsLabel(value, label);
    if (layout !== layoutOf(entry)) {
      layout = layoutOf(entry);
      isInLayout = namesIn(bytes, entries.textStart(entry)).includes(member.name);
    }
    return isInLayout;
  };
  return (entry) => {
    const form = column.form(entry);
    if (form === MISSING) return undefined;
    const start = column.valueStart(entry);
    if (form === UNSCANNED || !hasExactName(entry, start)) {
      return findInText(entries.arena, entries.textStart(entry));
    }
    return column.number(entry) ?? project(entries.arena, start, start + column.length(entry));
  };
}

function followsLabel(value: number, label: Uint8Array): boolean {
  let end = value;
  while (bytes[end - 1] === COLON || isBlank(bytes[end - 1])) end--;
  for (let at = 1; at <= label.length; at++) if (bytes[end - at] !== label[label.length - at]) return false;
  return true;
}

function isObject(address: number): boolean {
  return isPacked(address) || bytes[address + halves[address + TEXT_AT >> 1]!] === OPEN_BRACE;
}

function isPacked(address: number): boolean {
  return (bytes[address + FLAGS_AND_NANOS]! & PACKED) !== 0;
}

/** The word with which a packed row starts. */
function layoutOf(address: number): number {
  return view.getInt32(address + halves[address + TEXT_AT >> 1]!, true);
}
