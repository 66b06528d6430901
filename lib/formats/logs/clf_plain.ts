// The quick way from an ordinary line of an access log to its JSON, with no strings between. It declines every
// line that needs an escape or has an unusual form. The pattern in clf.ts defines what a line means.

import { encode } from "../../bytes.ts";

interface Part {
  /** The text before the value, in the line and in the JSON. */
  before: Uint8Array;
  label: Uint8Array;
  /** 1 for each byte that the value may hold. */
  allowed: Uint8Array;
  shortest: number;
  longest: number;
}

const LONGEST_LINE = 8 * 1024;
/** Printable ASCII but for a quote and a backslash. */
const TEXT = /[ !#-[\]-~]/;
const WORD = /[!#-[\]-~]/;

function part(before: string, name: string, allowed: RegExp, shortest = 1, longest = LONGEST_LINE): Part {
  return {
    before: encode(before),
    label: encode(`${before === "" ? "{" : '",'}"${name}":"`),
    allowed: Uint8Array.from({ length: 256 }, (_, byte) => Number(allowed.test(String.fromCharCode(byte)))),
    shortest,
    longest,
  };
}

const COMMON = [
  part("", "host", /[\w.:-]/),
  part(" ", "ident", /-/),
  part(" ", "user", WORD),
  part(" [", "ts", /[\w/:+ -]/, 6, 64),
  part('] "', "method", WORD),
  part(" ", "path", WORD),
  part(" ", "protocol", WORD),
  part('" ', "status", /\d/, 3, 3),
  part(" ", "bytes", /\d/),
];
const PARTS = [...COMMON, part(' "', "referer", TEXT, 0), part('" "', "agent", TEXT, 0)];
/** nginx's packages add the header X-Forwarded-For, which is mostly unset. */
const ENDINGS = [['"', '"}'], ['" "-"', '","extra":"\\"-\\""}']].map((pair) => pair.map(encode));
const COMMON_ENDING = encode('"}');

const json = new Uint8Array(2 * LONGEST_LINE);

/** The bytes are lent until the next call. */
export function plainClfRecord(line: Uint8Array): Uint8Array | undefined {
  const { length } = line;
  if (length > LONGEST_LINE) return undefined;
  let from = 0;
  let to = 0;
  for (let index = 0; index < PARTS.length; index++) {
    if (index === COMMON.length && from === length) return json.subarray(0, put(COMMON_ENDING, to));
    const { before, label, allowed, shortest, longest } = PARTS[index]!;
    if (!hasAt(line, from, before)) return undefined;
    const start = from += before.length;
    to = put(label, to);
    while (from < length && allowed[line[from]!] === 1) json[to++] = line[from++]!;
    if (from - start < shortest || from - start > longest) return undefined;
  }
  for (const [rest, ending] of ENDINGS) {
    if (length - from === rest!.length && hasAt(line, from, rest!)) return json.subarray(0, put(ending!, to));
  }
  return undefined;
}

function hasAt(line: Uint8Array, at: number, text: Uint8Array): boolean {
  for (let index = 0; index < text.length; index++) if (line[at + index] !== text[index]) return false;
  return true;
}

function put(text: Uint8Array, to: number): number {
  for (let index = 0; index < text.length; index++) json[to++] = text[index]!;
  return to;
}
