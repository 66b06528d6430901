// A listed record as flat fields, in which a FIELD is found by the code that finds it for the operator.

import { decode, encode, OPEN_BRACE } from "../bytes.ts";
import { Field } from "../record/field.ts";
import { Members, unquote } from "../record/members.ts";

/** In characters. A cell of a sheet holds 32,767. */
export const LONGEST_ON_PAGE = 2000;
export const LONGEST_IN_CELL = 32_000;

const fieldsByPath = new Map<string, Field>();

export class RecordFields {
  /** By dotted name, the JSON of each value that is not an object with members. */
  readonly values = new Map<string, string>();
  /** Where each value lies, and each object before its members. */
  private readonly spans: { name: string; start: number; end: number }[] = [];
  private readonly bytes: Uint8Array;

  constructor(json: string) {
    const bytes = this.bytes = encode(json);
    // In ASCII a byte's place is its character's, and slicing is far cheaper than decoding.
    const textAt = (start: number, end: number): string =>
      bytes.length === json.length ? json.slice(start, end) : decode(bytes, start, end);
    const visit = (name: string | undefined, start: number, end: number): void => {
      const members = new Members(bytes, start);
      const hasMembers = bytes[start] === OPEN_BRACE && members.next();
      if (!hasMembers) this.values.set(name ??= "value", textAt(start, end));
      if (name !== undefined) this.spans.push({ name, start, end });
      for (let more = hasMembers; more; more = members.next()) {
        const own = unquote(textAt(members.nameStart, members.nameEnd));
        visit(name === undefined ? own : `${name}.${own}`, members.start, members.end);
      }
    };
    visit(undefined, 0, bytes.length);
  }

  /** The JSON that the path leads to, unless that is an object with members. */
  at(path: string): string | undefined {
    return this.values.get(this.nameOf(path) ?? path);
  }

  /** The record's own name for what the path leads to, or for the array that holds it. */
  nameOf(path: string): string | undefined {
    if (this.values.has(path)) return path;
    if (!fieldsByPath.has(path)) fieldsByPath.set(path, new Field(path));
    const at = fieldsByPath.get(path)!.find(this.bytes, 0);
    return this.spans.findLast(({ start, end }) => start <= at && at < end)?.name;
  }
}

/** The names, on the left and on the right, of the fields that show why two compared paths differ. */
export function differingFields(paths: string[], records: RecordFields[]): string[][] {
  const names = records.map((record, side) => record.nameOf(paths[side]!) ?? paths[side]!);
  const endings = records.flatMap(({ values }, side) =>
    [...values.keys()].filter((name) => name.startsWith(`${names[side]}.`)).map((name) =>
      name.slice(names[side]!.length)
    )
  );
  // Of an object, only the members that are written differently.
  const members = [...new Set(endings)].map((ending) => names.map((name) => name + ending))
    .filter(([left, right]) => records[0]!.values.get(left!) !== records[1]!.values.get(right!));
  const hasOwnValue = records.some(({ values }, side) => values.has(names[side]!));
  return hasOwnValue || members.length === 0 ? [names, ...members] : members;
}

export function textOf(json: string | undefined): string {
  return json === undefined || json === "null" ? "" : json[0] === '"' ? unquote(json) : json;
}

export function shortened(text: string, longest = LONGEST_ON_PAGE): string {
  return text.length > longest ? `${text.slice(0, longest).toWellFormed()}… [cut]` : text;
}

/** The same JSON, with each value that is longer than `longest` cut to a string. */
export function withShortValues(json: string, longest: number): string {
  if (json.length <= longest) return json;
  if (json[0] !== "{") return JSON.stringify(shortened(textOf(json), longest));
  const bytes = encode(json);
  const kept = [];
  for (const members = new Members(bytes, 0); members.next();) {
    const value = withShortValues(decode(bytes, members.start, members.end), longest);
    kept.push(`${JSON.stringify(members.name)}:${value}`);
  }
  return `{${kept}}`;
}
