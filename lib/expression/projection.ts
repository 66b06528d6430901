// Parses only as much of a JSON text as an expression reads.

import { BACKSLASH, encode, OPEN_BRACE, OPEN_BRACKET, QUOTE } from "../bytes.ts";
import { Members } from "../record/members.ts";
import type { Text } from "../record/outliner.ts";
import type { Parser } from "../record/value_parser.ts";
import { CopiedValue } from "./copied_value.ts";
import { COPIED, hasOthers, type MemberRead, objectMaker, OTHERS, readOf, type Reads } from "./reads.ts";

/** An object with a name beyond so many, as where ids are used as names, is parsed whole. */
const MOST_NAMES = 1024;

/** The text must be valid JSON. Each call makes a new value. */
export type Projection = (text: Text, start: number, end: number) => unknown;

export function projection(reads: Reads, parse: Parser): Projection {
  const whole: Projection = ({ bytes }, start, end) => parse(bytes, start, end);
  if (reads === undefined) return whole;
  if (reads === COPIED) return copying(whole);
  if (hasOthers(reads)) return spreading(reads, parse, whole);
  const members = reads.map((member) => new ProjectedMember(member, parse));
  const makeObject = objectMaker(
    members.map((member) => [member.name, (text: Text) => member.valueIn(text)]),
  );
  return (text, start, end) => {
    if (text.bytes[start] !== OPEN_BRACE) return whole(text, start, end);
    locate(members, text, start);
    return makeObject(text);
  };
}

/** Only for text in the arena. */
function copying(whole: Projection): Projection {
  let copy: CopiedValue | undefined;
  return (text, start, end) => {
    if (!canBeCopied(text, start, end)) return whole(text, start, end);
    return (copy ??= new CopiedValue(text.bytes)).at(start, end - start);
  };
}

/** Gives an object all the members that its text has. */
function spreading(reads: MemberRead[], parse: Parser, whole: Projection): Projection {
  const byName = new Map<string, ProjectedMember>();
  const memberNamed = (name: string): ProjectedMember | undefined => {
    if (!byName.has(name) && byName.size < MOST_NAMES && name !== OTHERS) {
      byName.set(name, new ProjectedMember(readOf(reads, name)!, parse));
    }
    return byName.get(name);
  };
  // An object mostly has the names of the one before.
  const latest: (ProjectedMember | undefined)[] = [];
  return (text, start, end) => {
    if (text.bytes[start] !== OPEN_BRACE) return whole(text, start, end);
    const object: Record<string, unknown> = {};
    for (let index = 0, cursor = new Members(text.bytes, start); cursor.next(); index++) {
      const guess = latest[index];
      const member = guess && cursor.isNamed(guess.name, guess.utf8)
        ? guess
        : latest[index] = memberNamed(cursor.name);
      if (member === undefined) return whole(text, start, end);
      object[member.name] = member.project(text, cursor.start, cursor.end);
    }
    return object;
  };
}

/** A number on its own is spelled anew. */
function canBeCopied({ bytes, outliner }: Text, start: number, end: number): boolean {
  if (bytes[start] === OPEN_BRACE || bytes[start] === OPEN_BRACKET) return outliner!.isCanonical(start, end);
  for (let at = start; at < end; at++) if (bytes[at] === BACKSLASH) return false;
  return bytes[start] === QUOTE;
}

/** Reads one member of the object at `start`, or gives `undefined` if there is none. */
export function memberProjection(read: MemberRead, parse: Parser): (text: Text, start: number) => unknown {
  const members = [new ProjectedMember(read, parse)] as const;
  return (text, start) => {
    locate(members, text, start);
    return members[0].valueIn(text);
  };
}

class ProjectedMember {
  readonly name: string;
  readonly utf8: Uint8Array;
  /** Where its value lies in the latest object. Both are 0 if that lacks it. */
  start = 0;
  end = 0;
  readonly project: Projection;

  constructor({ name, reads }: MemberRead, parse: Parser) {
    this.name = name;
    this.utf8 = encode(name);
    this.project = projection(reads, parse);
  }

  valueIn(text: Text): unknown {
    return this.end === 0 ? undefined : this.project(text, this.start, this.end);
  }
}

/** Of two members with one name, the last counts. */
function locate(members: readonly ProjectedMember[], { bytes, outliner }: Text, start: number): void {
  if (members.length === 0) return;
  if (outliner?.outline(start)) {
    for (const member of members) {
      const isFound = outliner.has(member.utf8);
      member.start = isFound ? outliner.start : 0;
      member.end = isFound ? outliner.end : 0;
    }
    return;
  }
  for (const member of members) member.start = member.end = 0;
  for (const cursor = new Members(bytes, start); cursor.next();) {
    for (const member of members) {
      if (!cursor.isNamed(member.name, member.utf8)) continue;
      member.start = cursor.start;
      member.end = cursor.end;
    }
  }
}
