// The columns of a table of results: a tree of the members that have been seen, whose leaves are its dotted paths.
//
// `learn` and `othersIn` read results that bring new members. row_reader.ts reads the cells of all results.

import { decode, encode, OPEN_BRACE, viewOf } from "../../bytes.ts";
import type { LayoutNames } from "../../record/layouts.ts";
import { Members } from "../../record/members.ts";

/** A member's names, from the result down. */
export type Path = string[];

export const NO_COLUMN = -1;
const LETTER_N = 0x6e;

export class Member {
  readonly members = new Map<string, Member>();
  /** `"name":`, as most results spell it. */
  readonly label: DataView;
  readonly labelLength: number;
  column = NO_COLUMN;
  /** Whether it has been anything but `null` or an object with members. */
  hasValue = false;
  /** The member that came first in it, and the one that came after it, in the latest result. */
  first: Member | undefined = undefined;
  next: Member | undefined = undefined;
  /** The layout that it had when it was last packed, and the members that the layout names. */
  private layout = -1;
  private packed: (Member | undefined)[] = [];

  constructor(readonly path: Path) {
    this.label = viewOf(encode(`${JSON.stringify(path.at(-1) ?? "")}:`));
    this.labelLength = this.label.byteLength;
  }

  /** Its members in the order of a layout, with `undefined` for a name that it does not have. */
  membersOf(layout: number, layouts: LayoutNames): (Member | undefined)[] {
    if (layout === this.layout) return this.packed;
    this.layout = layout;
    return this.packed = layouts.get(layout)!.map((name) => this.members.get(name));
  }

  add(name: string): Member {
    const member = new Member([...this.path, name]);
    this.members.set(name, member);
    this.layout = -1;
    return member;
  }
}

export class Columns {
  readonly root = new Member([]);
  /** The columns as they were last arranged. */
  leaves: readonly Member[] = [];
  /** The members at all depths. */
  size = 0;

  /** Adds the members of the object at `start`. They have no columns until `arrange`. */
  learn(bytes: Uint8Array, start: number, parent: Member = this.root): void {
    for (const members = new Members(bytes, start); members.next();) {
      const member = this.memberOf(parent, members.name);
      if (hasMembers(bytes, members.start)) this.learn(bytes, members.start, member);
      else if (bytes[members.start] !== LETTER_N) member.hasValue = true;
    }
  }

  add(path: Path): void {
    path.reduce((parent, name) => this.memberOf(parent, name), this.root).hasValue = true;
  }

  /** Numbers the columns so that one object's members stand together. An object that was `null` has no column. */
  arrange(): void {
    const leaves: Member[] = this.leaves = [];
    const visit = (member: Member): void => {
      member.column = member.hasValue || member.members.size === 0 ? leaves.push(member) - 1 : NO_COLUMN;
      member.members.forEach(visit);
    };
    this.root.members.forEach(visit);
  }

  /** What has no column in the object at `start`, as a JSON object of the same shape. */
  othersIn(bytes: Uint8Array, start: number, parent: Member = this.root): string {
    const others: string[] = [];
    for (const members = new Members(bytes, start); members.next();) {
      const member = parent.members.get(members.name);
      const label = `${decode(bytes, members.nameStart, members.nameEnd)}:`;
      if (member !== undefined && hasMembers(bytes, members.start)) {
        const inner = this.othersIn(bytes, members.start, member);
        if (inner !== "{}") others.push(label + inner);
      } else if (member === undefined || (member.column === NO_COLUMN && bytes[members.start] !== LETTER_N)) {
        others.push(label + decode(bytes, members.start, members.end));
      }
    }
    return `{${others.join(",")}}`;
  }

  private memberOf(parent: Member, name: string): Member {
    if (!parent.members.has(name)) this.size++;
    return parent.members.get(name) ?? parent.add(name);
  }
}

function hasMembers(bytes: Uint8Array, start: number): boolean {
  return bytes[start] === OPEN_BRACE && new Members(bytes, start).next();
}
