// The top-level members that `compareAll` compares: all but those that are left out by name.
//
// As with any field, names that differ only in letter case or surrounding blanks are one name, unless a record
// has both.

import { looseName } from "../../../lib/record/field.ts";
import { mayNeedMark } from "../../../lib/record/mark_question.ts";
import type { MemberReader } from "../../../lib/record/member_reader.ts";
import type { Records } from "../../../lib/state/backend.ts";
import { type AmountRules, Column, type FieldAccess } from "../../shared/fields.ts";

export interface Member<T> {
  /** The same for the two inputs' members of one name. */
  slot: string;
  column: Column<T>;
  /** Its place in the record. */
  index: number;
}

/** The compared members of the records that have these names. */
export interface MemberLayout<T> {
  names: readonly string[];
  members: Member<T>[];
  bySlot: Map<string, Member<T>>;
  /** For each member, that of its slot in the layout with which this one was compared last. */
  counterparts?: { layout: MemberLayout<T>; members: (Member<T> | undefined)[] };
}

/** Past this many names, as where ids are used as names, the further ones are not remembered. */
const MOST_NAMES = 4096;

export class OtherMembers<T> {
  /** For each input, its columns' states by name. Plain data, which a checkpoint keeps. */
  state: Map<string, Column<T>["state"]>[] = [new Map(), new Map()];
  private readonly columns = [new Map<string, Column<T>>(), new Map<string, Column<T>>()];
  private readonly layouts: (MemberLayout<T> | undefined)[] = [undefined, undefined];
  private readonly rules: AmountRules[] = [{}, {}];
  private readonly leftOut: Set<string>;

  /** `readers` are by input. */
  constructor(
    leftOut: readonly string[],
    readonly readers: readonly MemberReader<T>[],
    private readonly records: Records<T>,
    private readonly access: FieldAccess<T>,
  ) {
    this.leftOut = new Set(leftOut.map(looseName));
  }

  follow(input: number, rules: AmountRules): void {
    this.rules[input] = rules;
  }

  /** A value that cannot be read safely as an amount is no fault here: it is compared as text. */
  learn(record: T): void {
    if (this.mayLearnFrom(record)) {
      this.forEach(record, ({ column }, json) => void column.learn(record, json));
    }
  }

  mayLearnFrom(record: T): boolean {
    const { mark, mayAsk } = this.rules[this.records.input(record)]!;
    if (mark !== undefined) return false;
    // A column that may ask for its mark when it needs one has nothing to learn before then.
    return !mayAsk ||
      this.records.mayHaveThousands?.(record) !== false && mayNeedMark(this.access(".").json(record) ?? "");
  }

  /** Has the reader of the record's input read it. */
  read(record: T): MemberLayout<T> {
    const input = this.records.input(record);
    const names = this.readers[input]!.read(record);
    const known = this.layouts[input];
    return known?.names === names ? known : this.layouts[input] = this.layoutOf(names, input);
  }

  forEach(record: T, visit: (member: Member<T>, json: string) => void): void {
    const reader = this.readers[this.records.input(record)]!;
    for (const member of this.read(record).members) visit(member, reader.json(member.index));
  }

  private layoutOf(names: readonly string[], input: number): MemberLayout<T> {
    const bySlot = new Map<string, Member<T>>();
    // Of two equal names the last counts.
    for (const [name, index] of new Map(names.map((name, index) => [name, index]))) {
      const slot = looseName(name);
      if (this.leftOut.has(slot)) continue;
      const member = { slot, column: this.columnOf(name, input), index };
      if (bySlot.has(slot)) addNamesake(bySlot, member);
      else bySlot.set(slot, member);
    }
    return { names, members: [...bySlot.values()], bySlot };
  }

  private columnOf(name: string, input: number): Column<T> {
    const known = this.columns[input]!.get(name);
    if (known !== undefined) return known;
    // The scanners' plans have been made by now.
    const column = new Column(name, input, (field) => this.access(field), this.records);
    const states = this.state[input]!;
    column.state = states.get(name) ?? column.state;
    const isKept = states.has(name) || states.size < MOST_NAMES;
    column.follow(
      isKept ? this.rules[input]! : { mark: this.rules[input]!.mark, naming: this.rules[input]!.naming },
    );
    if (isKept) {
      states.set(name, column.state);
      this.columns[input]!.set(name, column);
    }
    return column;
  }
}

/** For each member of one layout, that of its slot in another. */
export function counterpartsIn<T>(ours: MemberLayout<T>, theirs: MemberLayout<T>): (Member<T> | undefined)[] {
  if (ours.counterparts?.layout !== theirs) {
    ours.counterparts = { layout: theirs, members: ours.members.map(({ slot }) => theirs.bySlot.get(slot)) };
  }
  return ours.counterparts.members;
}

/** The name that sorts first keeps the slot, so that the order of the members does not matter. */
function addNamesake<T>(bySlot: Map<string, Member<T>>, member: Member<T>): void {
  const holder = bySlot.get(member.slot)!;
  const [first, second] = member.column.field < holder.column.field ? [member, holder] : [holder, member];
  // No loose name starts with a blank.
  second.slot = ` ${second.column.field}`;
  bySlot.set(first.slot, first).set(second.slot, second);
}
