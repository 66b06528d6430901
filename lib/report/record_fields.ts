// A listed record as flat fields, in which a FIELD is found by the code that finds it for the operator.

import { decode, encode, encodeInto, OPEN_BRACE } from "../bytes.ts";
import { Field } from "../record/field.ts";
import { Members, unquote } from "../record/members.ts";

/** In characters. A cell of a sheet holds 32,767. */
export const LONGEST_ON_PAGE = 2000;
export const LONGEST_IN_CELL = 32_000;

const fieldsByPath = new Map<string, Field>();
/** Holds the record that is being looked at, as a buffer for each would take longer to make than to read. */
let scratch = new Uint8Array(0);

export class RecordFields {
  /** By dotted name, the JSON of each value that is not an object with members. */
  readonly values = new Map<string, string>();
  /** Where each value lies in the UTF-8, and each object before its members. */
  private readonly spans: { name: string; start: number; end: number }[] = [];
  private length = 0;

  constructor(private readonly json: string) {
    this.load();
    this.visit(undefined, 0, this.length);
  }

  /** The JSON that the path leads to, unless that is an object with members. */
  at(path: string): string | undefined {
    return this.values.get(this.nameOf(path) ?? path);
  }

  /** The record's own name for what the path leads to, or for the array that holds it. */
  nameOf(path: string): string | undefined {
    if (this.values.has(path)) return path;
    if (!fieldsByPath.has(path)) fieldsByPath.set(path, new Field(path));
    this.load();
    const at = fieldsByPath.get(path)!.find(scratch, 0);
    return this.spans.findLast(({ start, end }) => start <= at && at < end)?.name;
  }

  private load(): void {
    if (scratch.length < 3 * this.json.length) scratch = new Uint8Array(6 * this.json.length);
    this.length = encodeInto(this.json, scratch);
  }

  private visit(name: string | undefined, start: number, end: number): void {
    const members = scratch[start] === OPEN_BRACE ? new Members(scratch, start) : undefined;
    const hasMembers = members?.next();
    if (!hasMembers) this.values.set(name ??= "value", this.textAt(start, end));
    if (name !== undefined) this.spans.push({ name, start, end });
    for (let more = hasMembers; members && more; more = members.next()) {
      const own = unquote(this.textAt(members.nameStart, members.nameEnd));
      this.visit(name === undefined ? own : `${name}.${own}`, members.start, members.end);
    }
  }

  /** In ASCII a byte's place is its character's, and slicing is far cheaper than decoding. */
  private textAt(start: number, end: number): string {
    return this.length === this.json.length ? this.json.slice(start, end) : decode(scratch, start, end);
  }
}

/** The names, on the left and on the right, of the fields that show why two compared paths differ. */
export function differingFields(paths: string[], records: RecordFields[]): string[][] {
  const names = records.map((record, side) => record.nameOf(paths[side]!) ?? paths[side]!);
  if (records.every(({ values }, side) => values.has(names[side]!))) return [names];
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
