// Makes the `it` of an expression from an entry: only the members that are read, and those from the entry's columns
// where the scanner has filled them. Parsing is most of what a test such as `it.amount > 250` would cost.

import { decode } from "../bytes.ts";
import type { Entries, Entry } from "../record/entries.ts";
import * as layout from "../record/layout.ts";
import * as memory from "../record/memory.ts";
import { formsAt } from "../record/scanned_field.ts";
import type { Parser } from "../record/value_parser.ts";
import { CopiedValue } from "./copied_value.ts";
import { memberProjection, projection } from "./projection.ts";
import { COPIED, hasOthers, type MemberRead, objectMaker, type Reads } from "./reads.ts";

// V8 folds these into its code, but not imports.
const { COLUMN_AT, COLUMN_LENGTH, COLUMN_UNITS, MEMBER_NUMBER, MEMBER_STRING, MISSING, UNSCANNED } = layout;
const { bytes, doubles, halves, words } = memory;

/** Each call makes a new value. */
export type EntryReader = (entry: Entry) => unknown;

/** Asks the scanners of the entries' input for a column with the member of exactly this name, and gives its offset. */
export type ColumnOf = (name: string) => number;

export function entryReader(entries: Entries, reads: Reads, parse: Parser, columnOf: ColumnOf): EntryReader {
  const project = projection(reads, parse);
  const fromText: EntryReader = (entry) => {
    const start = entries.textStart(entry);
    return project(entries.arena, start, start + entries.textLength(entry));
  };
  if (reads === undefined || reads === COPIED || hasOthers(reads)) return fromText;
  const fromColumns = objectMaker(
    reads.map((member) => [member.name, memberReader(entries, member, parse, columnOf(member.name))]),
  );
  return (entry) => entries.isObject(entry) ? fromColumns(entry) : fromText(entry);
}

/** Reads a member of a record that is an object. `undefined` if it has none of exactly that name. */
export function memberReader(
  entries: Entries,
  member: MemberRead,
  parse: Parser,
  offset: number,
): EntryReader {
  const project = projection(member.reads, parse);
  const findInText = memberProjection(member, parse);
  const readAny = (entry: Entry, form: number): unknown => {
    if (form === MISSING) return undefined;
    if (form === UNSCANNED) return findInText(entries.arena, entries.textStart(entry));
    const start = startOf(entry, offset);
    const end = start + lengthOf(entry, offset);
    return form === MEMBER_STRING ? decode(bytes, start + 1, end - 1) : project(entries.arena, start, end);
  };
  // These two are kept short, so that V8 inlines them.
  if (member.reads !== COPIED) {
    return (entry) => {
      const form = formsAt(entry, offset);
      return form === MEMBER_NUMBER ? doubles[entry + offset + COLUMN_UNITS >> 3] : readAny(entry, form);
    };
  }
  const copy = new CopiedValue(bytes);
  return (entry) => {
    const form = formsAt(entry, offset);
    return form >= MEMBER_NUMBER
      ? copy.at(startOf(entry, offset), lengthOf(entry, offset))
      : readAny(entry, form);
  };
}

function startOf(entry: Entry, offset: number): number {
  return entry + words[entry + offset + COLUMN_AT >> 2]!;
}

function lengthOf(entry: Entry, offset: number): number {
  return halves[entry + offset + COLUMN_LENGTH >> 1]!;
}
