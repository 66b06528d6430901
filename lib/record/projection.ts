// Parses only as much of a record as an expression can see. Parsing is most of what a test such as
// `it.left.amount > 250` costs, and it needs one number.

import { encode, OPEN_BRACE } from "../bytes.ts";
import { Members } from "./members.ts";
import type { Text } from "./outliner.ts";
import { type Parser, readValue } from "./values.ts";

/** The members that are looked at. One without `members` of its own is needed whole. */
export interface Needed {
  name: string;
  utf8: Uint8Array;
  members: Needed[] | undefined;
}

/** Each mention of `it`, with the ASCII names that follow it. */
const MENTION = /(?<![\w$])it(?![\w$])((?:\s*\??\.\s*[A-Za-z_$][\w$]*(?![\w$\x80-\uffff]))*)/g;
/** Ways to reach `it`, or to spell a name, that the pattern above would miss. */
const OBSCURE = /\b(?:eval|arguments)\b|\\u/;

export type Projection = (text: Text, start: number, end: number) => unknown;

/** Gives a value on which each of the `sources` gives what it would on the whole of the valid JSON. */
export function projectionFor(sources: readonly string[], parse: Parser): Projection {
  const root = neededBy(sources);
  return (text, start, end) => project(text, start, end, root, parse);
}

/** `undefined` if they may look at anything. */
export function neededBy(sources: readonly string[]): Needed[] | undefined {
  if (sources.some((source) => OBSCURE.test(source))) return undefined;
  const root: Pick<Needed, "members"> = { members: [] };
  for (const [, chain] of sources.flatMap((source) => [...source.matchAll(MENTION)])) {
    let node = root;
    for (const name of chain!.match(/[\w$]+/g) ?? []) {
      const { members } = node;
      // A method such as `hasOwnProperty` sees all of its object.
      if (members === undefined || name in Object.prototype) break;
      if (!members.some((member) => member.name === name)) {
        members.push({ name, utf8: encode(name), members: [] });
      }
      node = members.find((member) => member.name === name)!;
    }
    node.members = undefined;
  }
  return root.members;
}

export function project(
  text: Text,
  start: number,
  end: number,
  needed: Needed[] | undefined,
  parse: Parser,
): unknown {
  const { bytes, outliner } = text;
  if (needed === undefined || bytes[start] !== OPEN_BRACE) return readValue(bytes, start, end, parse);
  const object: Record<string, unknown> = {};
  for (const { name, utf8, members } of needed) {
    const isFound = outliner?.find(start, utf8);
    if (isFound === undefined) return projectByWalking(text, start, needed, parse);
    if (isFound) object[name] = project(text, outliner!.start, outliner!.end, members, parse);
  }
  return object;
}

function projectByWalking(text: Text, start: number, needed: Needed[], parse: Parser): unknown {
  const object: Record<string, unknown> = {};
  for (const member = new Members(text.bytes, start); member.next();) {
    for (const { name, utf8, members } of needed) {
      if (member.isNamed(name, utf8)) object[name] = project(text, member.start, member.end, members, parse);
    }
  }
  return object;
}
