// Parses only as much of a record as an expression can see. Parsing is most of what a test such as
// `it.left.amount > 250` costs, and it needs one number.

import * as syntax from "../bytes.ts";
import { Members } from "./members.ts";
import type { OutlineSpace } from "./scan/pool.ts";
import { readToTest } from "./values.ts";

// The engine folds constants of this module into the loops, but not imported ones.
const { COLON, encode, isBlank, OPEN_BRACE, QUOTE } = syntax;

/** The members that are looked at. One without `members` of its own is needed whole. */
interface Needed {
  name: string;
  utf8: Uint8Array;
  members: Needed[] | undefined;
}

/** Each mention of `it`, the names that follow it, and whether the last of them is called. */
const MENTION = /(?<![\w$])it(?![\w$])((?:\s*\??\.\s*[A-Za-z_$][\w$]*)*)(\s*(?:\?\.\s*)?[(`])?/g;
/** Ways to reach `it`, or to spell a name, that the pattern above would miss. */
const OBSCURE = /\b(?:eval|arguments|__proto__)\b|\/[*/]|\\u|[^\0-\x7f]/;

/** Bytes, and where they lie in the scanner's memory, or 0. */
interface Text {
  bytes: Uint8Array;
  address: number;
}

export type Projection = (text: Text, start: number, end: number) => unknown;

/** Gives a value on which each of the `sources` gives what it would on the whole of the valid JSON. */
export function projectionFor(sources: readonly string[], space: OutlineSpace): Projection {
  const root = neededBy(sources);
  const projector = new Projector(space);
  return (text, start, end) => projector.value(text, start, end, root, space.address);
}

function neededBy(sources: readonly string[]): Needed[] | undefined {
  if (sources.some((source) => OBSCURE.test(source))) return undefined;
  const root: Pick<Needed, "members"> = { members: [] };
  for (const [, chain, call] of sources.flatMap((source) => [...source.matchAll(MENTION)])) {
    const names = chain!.match(/[\w$]+/g) ?? [];
    let node = root;
    // A method is given all of the value that it is called on.
    for (const name of call ? names.slice(0, -1) : names) {
      const { members } = node;
      if (members === undefined) break;
      if (!members.some((member) => member.name === name)) {
        members.push({ name, utf8: encode(name), members: [] });
      }
      node = members.find((member) => member.name === name)!;
    }
    node.members = undefined;
  }
  return root.members;
}

class Projector {
  constructor(private readonly space: OutlineSpace) {}

  /** `list` is where the room for outlines is free from. */
  value(text: Text, start: number, end: number, needed: Needed[] | undefined, list: number): unknown {
    const { bytes, address } = text;
    if (needed === undefined || bytes[start] !== OPEN_BRACE) return readToTest(bytes, start, end);
    const listEnd = address && this.space.outline(address + start, list, this.space.limit);
    return listEnd ? this.byOutline(text, needed, list, listEnd) : this.byWalking(text, start, needed, list);
  }

  private byWalking(text: Text, start: number, needed: Needed[], list: number): unknown {
    const object: Record<string, unknown> = {};
    for (const member = new Members(text.bytes, start); member.next();) {
      for (const { name, utf8, members } of needed) {
        if (!member.isNamed(name, utf8)) continue;
        object[name] = this.value(text, member.start, member.end, members, list);
      }
    }
    return object;
  }

  /** Each member lies between two marks of the outline, and has no escape. */
  private byOutline(text: Text, needed: Needed[], list: number, listEnd: number): unknown {
    const { bytes, address } = text;
    const { words } = this.space;
    const object: Record<string, unknown> = {};
    for (const { name, utf8, members } of needed) {
      // From the end, because of two equal names the last counts.
      for (let mark = (listEnd >> 2) - 2; mark >= list >> 2; mark--) {
        const start = valueOfName(bytes, words[mark]! - address + 1, utf8);
        if (start === undefined) continue;
        let end = words[mark + 1]! - address;
        while (isBlank(bytes[end - 1])) end--;
        object[name] = this.value(text, start, end, members, listEnd);
        break;
      }
    }
    return object;
  }
}

/** Where the value starts, if a member with this name follows `at`. */
function valueOfName(bytes: Uint8Array, at: number, name: Uint8Array): number | undefined {
  while (isBlank(bytes[at])) at++;
  if (bytes[at] !== QUOTE || bytes[at + name.length + 1] !== QUOTE) return undefined;
  for (let i = 0; i < name.length; i++) if (bytes[at + 1 + i] !== name[i]) return undefined;
  at += name.length + 2;
  while (bytes[at] === COLON || isBlank(bytes[at])) at++;
  return at;
}
