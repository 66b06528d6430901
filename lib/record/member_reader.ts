// How an operator goes through all top-level members of its records. A record that is no object is one member,
// called ".".

import { decode, encodeInto, OPEN_BRACE } from "../bytes.ts";
import type { FieldReader } from "./field_reader.ts";
import { mayNeedMark } from "./mark_question.ts";
import { Members, unquote } from "./members.ts";

/** For the records of one input. It tells of the record that it has read last, until another of that input is read. */
export interface MemberReader<T> {
  /** Gives the members' names, as the very same array for as long as records have the same ones. */
  read(record: T): readonly string[];
  json(index: number): string;
  /** True only if the two values are spelt alike. */
  isSpeltAs(index: number, other: this, otherIndex: number): boolean;
  /** False only if `mayNeedMark` is false of every value. */
  mayNeedMark(): boolean;
}

/** Making room for each record would take longer than encoding it. */
const scratch = new Uint8Array(1 << 14);

/** Works on any record's JSON text. */
export class TextMembers<T> implements MemberReader<T> {
  private text = "";
  private names: readonly string[] = [];
  private values: string[] = [];

  constructor(private readonly whole: Pick<FieldReader<T>, "json">) {}

  read(record: T): readonly string[] {
    const names: string[] = [];
    this.text = this.whole.json(record) ?? "null";
    this.values = [];
    forEachMember(this.text, (name, json) => {
      names.push(name);
      this.values.push(json);
    });
    const areKnown = names.length === this.names.length && names.every((name, at) => name === this.names[at]);
    return areKnown ? this.names : this.names = names;
  }

  json(index: number): string {
    return this.values[index]!;
  }

  isSpeltAs(index: number, other: this, otherIndex: number): boolean {
    return this.json(index) === other.json(otherIndex);
  }

  mayNeedMark(): boolean {
    return mayNeedMark(this.text);
  }
}

function forEachMember(json: string, visit: (name: string, json: string) => void): void {
  if (json.charCodeAt(0) !== OPEN_BRACE) return visit(".", json);
  const bytes = 3 * json.length <= scratch.length ? scratch : new Uint8Array(3 * json.length);
  // In ASCII a byte's place is its character's, and slicing is far cheaper than decoding.
  const textAt = encodeInto(json, bytes) === json.length
    ? (start: number, end: number) => json.slice(start, end)
    : (start: number, end: number) => decode(bytes, start, end);
  for (const members = new Members(bytes, 0); members.next();) {
    visit(unquote(textAt(members.nameStart, members.nameEnd)), textAt(members.start, members.end));
  }
}
