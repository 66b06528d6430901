// JSON to JavaScript values and back, for expressions and process modules, without loss: a large integer
// becomes a BigInt, and a number that stays in its object is written as it was spelled.

import { decode, DOT, QUOTE, ZERO } from "../bytes.ts";
import { MOST_EXACT_DIGITS } from "../limits.ts";
import { unquote } from "./members.ts";

/** A number that JavaScript would write differently. It may also match inside a string, which only costs time. */
const UNUSUAL_NUMBER =
  /(?:^|[:,[\s])(?:-0|-?(?:[\d.]{16,}|\d+\.\d*0|0\.0{6}\d+|[\d.]+[eE][-+]?\d+))(?=[,}\]\s]|$)/;
const UNUSUAL_NUMBERS = new RegExp(UNUSUAL_NUMBER, "g");
/** Trying each digit as a start would take longer than the parse. */
const LONG_INTEGER = /(?:^|[-:,[\s])\d{16}/;

/** A value that has this method is written as the JSON that it gives, which spares the detour through `toJSON`. */
export const JSON_TEXT: unique symbol = Symbol("JSON text");

export type Spellings = Map<string, string>;

/** For each parsed object or array, the spellings of its unusual numbers. */
const spellings = new WeakMap<object, Spellings>();
let hasSpellings = false;

// The library's types do not know these two yet.
const { rawJSON } = JSON as unknown as { rawJSON(text: string): unknown };
type Reviver = (this: object, name: string, value: unknown, context?: { source: string }) => unknown;

export const reviveBigInt: Reviver = (_name, value, context) =>
  typeof value === "number" && !Number.isSafeInteger(value) && /^-?\d+$/.test(context!.source)
    ? BigInt(context!.source)
    : value;

const reviveAndRemember: Reviver = function (name, value, context) {
  const revived = reviveBigInt.call(this, name, value, context);
  if (typeof revived === "number" && String(revived) !== context!.source) {
    setSpellings(this, (spellings.get(this) ?? new Map()).set(name, context!.source));
  }
  return revived;
};

/** For a value that is only looked at. */
export function parseToTest(json: string): unknown {
  return LONG_INTEGER.test(json) ? JSON.parse(json, reviveBigInt) : JSON.parse(json);
}

/** For a value that may be written again. */
export function parseToKeep(json: string): unknown {
  if (!UNUSUAL_NUMBER.test(json)) return JSON.parse(json);
  return parseWithUnusualMembers(json) ?? JSON.parse(json, reviveAndRemember);
}

/**
 * A reviver makes parsing five times as slow. This does without one for an object whose unusual numbers are all its own
 * members, which is sure if each of their names stands only once in a text without escapes.
 */
function parseWithUnusualMembers(json: string): object | undefined {
  if (json[0] !== "{" || json.includes("\\")) return undefined;
  const object = JSON.parse(json);
  for (let match; (match = UNUSUAL_NUMBERS.exec(json)) !== null;) {
    const nameEnd = json.lastIndexOf('"', match.index);
    const nameStart = json.lastIndexOf('"', nameEnd - 1);
    const label = json.slice(nameStart, nameEnd + 1);
    const name = label.slice(1, -1);
    const isOwn = typeof object[name] === "number" && json.indexOf(label) === nameStart &&
      !json.includes(label, nameStart + 1) && /^\s*:?\s*$/.test(json.slice(nameEnd + 1, match.index + 1));
    if (!isOwn) return void (UNUSUAL_NUMBERS.lastIndex = 0);
    object[name] = reviveAndRemember.call(object, name, object[name], { source: match[0].slice(1) });
  }
  return object;
}

export type Parser = (json: string) => unknown;

/** Strings and short numbers are spared the parser. */
export function readValue(bytes: Uint8Array, start: number, end: number, parse: Parser): unknown {
  if (bytes[start] === QUOTE) return unquote(decode(bytes, start, end));
  return shortNumber(bytes, start, end) ?? parse(decode(bytes, start, end));
}

/** The digits and the power of ten are both exact, so one division rounds as parsing does. */
function shortNumber(bytes: Uint8Array, start: number, end: number): number | undefined {
  if (end - start > MOST_EXACT_DIGITS) return undefined;
  let digits = 0;
  let scale = 0;
  for (let at = start; at < end; at++) {
    const digit = bytes[at]! - ZERO;
    if (digit >= 0 && digit <= 9) {
      digits = 10 * digits + digit;
      scale *= 10;
    } else if (bytes[at] === DOT) scale = 1;
    else return undefined;
  }
  return scale === 0 ? digits : digits / scale;
}

/** A replacer for `JSON.stringify`. */
export function writeBigInt(_name: string, value: unknown): unknown {
  return typeof value === "bigint" ? rawJSON(String(value)) : value;
}

function respell(this: object, name: string, value: unknown): unknown {
  if (typeof value !== "number") return writeBigInt(name, value);
  const spelling = spellings.get(this)?.get(name);
  return spelling !== undefined && Object.is(Number(spelling), value) ? rawJSON(spelling) : value;
}

/** `undefined` for what JSON has no form for. */
export function toJson(value: unknown): string | undefined {
  if (!hasSpellings) {
    try {
      return JSON.stringify(value);
    } catch {
      // Most likely a BigInt, and more will follow. Any other cause is thrown again below.
      hasSpellings = true;
    }
  }
  return JSON.stringify(value, respell);
}

/** A checkpoint saves spellings with these two, so that a resumed run writes the same bytes. */
export function spellingsOf(holder: object): Spellings | undefined {
  return hasSpellings ? spellings.get(holder) : undefined;
}

export function setSpellings(holder: object, kept: Spellings): void {
  spellings.set(holder, kept);
  hasSpellings = true;
}
