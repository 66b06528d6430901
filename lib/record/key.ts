// Keys compare by value. Each has an id, a string that is equal exactly for equal keys: a string is its own
// id and a number's is its plain shortest spelling, which is how "42" comes to equal 42. All other ids start
// with a zero byte.

import { decode, encode } from "../bytes.ts";
import { LONGEST_PLAIN_NUMBER } from "./layout.ts";
import { Members, unquote } from "./members.ts";

/** The id of `null`, of `""` and of a missing key. */
export const NO_KEY_ID = "";

/** The first byte of a lone surrogate, and of some ordinary characters. */
const SURROGATE_LEAD = 0xed;
const NUMBER = /^(-?)(\d+)(?:\.(\d+))?(?:[eE]([+-]?\d+))?$/;
const PLAIN_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d*[1-9])?$/;

/** Gives the id of a value in JSON. `part` is its place in a composite key. */
export type KeyIds = (json: string, part?: number) => string;

export function keyIdOf(json: string): string {
  switch (json[0]) {
    case '"':
      return stringId(unquote(json));
    case "n":
      return NO_KEY_ID;
    case "t":
    case "f":
      return `\0${json}`;
    case "{":
    case "[":
      return containerId(json, keyIdOf);
    default:
      return numberId(json);
  }
}

export function compositeId(partIds: readonly string[]): string {
  if (partIds.length === 1) return partIds[0]!;
  return partIds.includes(NO_KEY_ID) ? NO_KEY_ID : `\0${JSON.stringify(partIds)}`;
}

/** A key as results spell it, from its parts' JSON. */
export function keyJson(parts: readonly string[]): string {
  return parts.length === 1 ? parts[0]! : `[${parts}]`;
}

export function stringId(text: string): string {
  if (text.length > LONGEST_PLAIN_NUMBER && PLAIN_NUMBER.test(text)) return numberId(text);
  return text.charCodeAt(0) === 0 ? `\0${text}` : text;
}

function numberId(json: string): string {
  if (json.length <= LONGEST_PLAIN_NUMBER && json !== "-0" && PLAIN_NUMBER.test(json)) return json;
  const [, sign, whole, fraction = "", exponent = "0"] = NUMBER.exec(json)!;
  const padded = whole + fraction;
  const first = padded.search(/[1-9]/);
  if (first < 0) return "0";
  let end = padded.length;
  while (padded[end - 1] === "0") end--;
  const digits = padded.slice(first, end);
  // How many of the digits stand before the point.
  const point = BigInt(whole!.length - first) + BigInt(exponent);
  const plain = Math.abs(Number(point)) > LONGEST_PLAIN_NUMBER
    ? undefined
    : sign + withPoint(digits, Number(point));
  return plain !== undefined && plain.length <= LONGEST_PLAIN_NUMBER ? plain : `\0${sign}.${digits}e${point}`;
}

function withPoint(digits: string, point: number): string {
  if (point <= 0) return `0.${"0".repeat(-point)}${digits}`;
  return point >= digits.length
    ? digits.padEnd(point, "0")
    : `${digits.slice(0, point)}.${digits.slice(point)}`;
}

/** Objects are equal whatever the order of their members. `scalarId` is for the values inside. */
export function containerId(json: string, scalarId: KeyIds): string {
  const bytes = encode(json);
  function nestedId(start: number, end: number): string {
    const first = String.fromCharCode(bytes[start]!);
    if (first === "n") return "null";
    if (first !== "{" && first !== "[") return JSON.stringify(scalarId(decode(bytes, start, end)));
    const ids = new Map<string | number, string>();
    for (const members = new Members(bytes, start); members.next();) {
      ids.set(first === "{" ? members.name : ids.size, nestedId(members.start, members.end));
    }
    if (first === "[") return `[${[...ids.values()]}]`;
    return `{${[...ids].map(([name, id]) => `${JSON.stringify(name)}:${id}`).sort()}}`;
  }
  return `\0${nestedId(0, bytes.length)}`;
}

/** An id in UTF-8, extended to lone surrogates so that no two ids have the same bytes. */
export function idBytes(id: string): Uint8Array {
  if (id.isWellFormed()) return encode(id);
  return Uint8Array.from([...id].flatMap((character) => {
    const code = character.charCodeAt(0);
    if (character.isWellFormed()) return [...encode(character)];
    return [0xe0 | code >> 12, 0x80 | code >> 6 & 0x3f, 0x80 | code & 0x3f];
  }));
}

/** The reverse of `idBytes`. */
export function decodeId(bytes: Uint8Array, start: number, end: number): string {
  let text = "";
  for (let at = start; at < end; at++) {
    if (bytes[at] !== SURROGATE_LEAD) continue;
    const code = 0xd000 | (bytes[at + 1]! & 0x3f) << 6 | bytes[at + 2]! & 0x3f;
    text += decode(bytes, start, at) + String.fromCharCode(code);
    start = at + 3;
  }
  return text + decode(bytes, start, end);
}
