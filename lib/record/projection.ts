// Parses only as much of a record as an expression can see. Parsing is most of what a test such as
// `it.left.amount > 250` costs, and it needs one number.

import { decode, encode, OPEN_BRACE } from "../bytes.ts";
import { Members } from "./members.ts";
import { parseToTest } from "./values.ts";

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

export type Projection = (bytes: Uint8Array, start: number, end: number) => unknown;

/** Gives a value on which each of the `sources` gives what it would on the whole of the valid JSON. */
export function projectionFor(sources: readonly string[]): Projection {
  const root = neededBy(sources);
  return (bytes, start, end) => project(bytes, start, end, root);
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

function project(bytes: Uint8Array, start: number, end: number, needed: Needed[] | undefined): unknown {
  if (needed === undefined || bytes[start] !== OPEN_BRACE) return parseToTest(decode(bytes, start, end));
  const value: Record<string, unknown> = {};
  for (const members = new Members(bytes, start); members.next();) {
    for (const { name, utf8, members: inner } of needed) {
      if (members.isNamed(name, utf8)) value[name] = project(bytes, members.start, members.end, inner);
    }
  }
  return value;
}
