// The top-level members that `compareAll` compares: all but those that are left out by name.
//
// As with any field, names that differ only in letter case or surrounding blanks are one name, unless a record
// has both. A record that is no object is one member, called ".".

import { decode, encodeInto, OPEN_BRACE } from "../../lib/bytes.ts";
import { looseName } from "../../lib/record/field.ts";
import type { FieldReader } from "../../lib/record/field_reader.ts";
import { mayNeedMark } from "../../lib/record/mark_question.ts";
import { Members, unquote } from "../../lib/record/members.ts";
import type { Records } from "../../lib/state/backend.ts";
import { type AmountRules, Column, type FieldAccess } from "../shared/fields.ts";

export interface Member<T> {
  column: Column<T>;
  json: string;
}

interface Named<T> {
  column: Column<T>;
  slot: string;
  isLeftOut: boolean;
}

/** Past this many names, as where ids are used as names, the further ones are not remembered. */
const MOST_NAMES = 4096;
/** Making room for each record would take longer than encoding it. */
const scratch = new Uint8Array(1 << 14);

export class OtherMembers<T> {
  /** For each input, its columns' states by name. Plain data, which a checkpoint keeps. */
  state: Map<string, Column<T>["state"]>[] = [new Map(), new Map()];
  private readonly named = [new Map<string, Named<T>>(), new Map<string, Named<T>>()];
  private readonly rules: AmountRules[] = [{}, {}];
  private readonly leftOut: Set<string>;
  private readonly whole: FieldReader<T>;

  constructor(
    leftOut: readonly string[],
    private readonly records: Records<T>,
    private readonly access: FieldAccess<T>,
  ) {
    this.leftOut = new Set(leftOut.map(looseName));
    this.whole = access(".");
  }

  follow(input: number, rules: AmountRules): void {
    this.rules[input] = rules;
  }

  /** A value that cannot be read safely as an amount is no fault here: it is compared as text. */
  learn(record: T): void {
    if (!this.mayLearnFrom(record)) return;
    for (const { column, json } of this.of(record).values()) column.learn(record, json);
  }

  mayLearnFrom(record: T): boolean {
    const { mark, mayAsk } = this.rules[this.records.input(record)]!;
    // A column that may ask for its mark when it needs one has nothing to learn before then.
    return mark === undefined && (!mayAsk || this.mayNeedMark(record));
  }

  /** Whether two records are spelt alike and mean the same, as most rows of two snapshots do. */
  areIdentical(left: T, right: T): boolean {
    const { records, whole } = this;
    const areSpeltAlike = records.sameText?.(left, right) ?? whole.json(left) === whole.json(right);
    return areSpeltAlike && !this.mayNeedMark(left);
  }

  /** By a slot that is the same for the two inputs' members of one name. */
  of(record: T): Map<string, Member<T>> {
    const input = this.records.input(record);
    const members = new Map<string, Member<T>>();
    forEachMember(this.whole.json(record) ?? "null", (name, json) => {
      const { column, slot, isLeftOut } = this.named[input]!.get(name) ?? this.meet(input, name);
      if (isLeftOut) return;
      const namesake = members.get(slot)?.column.field ?? name;
      if (namesake === name) members.set(slot, { column, json });
      else addNamesake(members, slot, { column, json });
    });
    return members;
  }

  private mayNeedMark(record: T): boolean {
    return this.records.mayHaveThousands?.(record) !== false && mayNeedMark(this.whole.json(record) ?? "");
  }

  private meet(input: number, name: string): Named<T> {
    // The scanners' plans have been made by now.
    const column = new Column(name, input, (field) => this.access(field), this.records);
    const states = this.state[input]!;
    column.state = states.get(name) ?? column.state;
    const named = { column, slot: looseName(name), isLeftOut: this.leftOut.has(looseName(name)) };
    const isKept = states.has(name) || states.size < MOST_NAMES;
    column.follow(isKept ? this.rules[input]! : { mark: this.rules[input]!.mark });
    if (isKept) {
      states.set(name, column.state);
      this.named[input]!.set(name, named);
    }
    return named;
  }
}

/** The name that sorts first keeps the slot, so that the order of the members does not matter. */
function addNamesake<T>(members: Map<string, Member<T>>, slot: string, member: Member<T>): void {
  const holder = members.get(slot)!;
  const [first, second] = member.column.field < holder.column.field ? [member, holder] : [holder, member];
  // No loose name starts with a blank.
  members.set(slot, first).set(` ${second.column.field}`, second);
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
