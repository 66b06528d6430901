// What JavaScript values need so that JSON loses nothing in them: BigInts for large integers, and the spellings of the
// numbers in objects and arrays.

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

/** A BigInt for an integer that a double may not hold. */
export function exactNumber(json: string): number | bigint {
  const value = Number(json);
  return !Number.isSafeInteger(value) && /^-?\d+$/.test(json) ? BigInt(json) : value;
}

export const reviveBigInt: Reviver = (_name, value, context) =>
  typeof value === "number" ? exactNumber(context!.source) : value;

/** `JSON.parse` with exact integers. */
export function parseExactly(json: string): unknown {
  return LONG_INTEGER.test(json) ? JSON.parse(json, reviveBigInt) : JSON.parse(json);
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

/** Like an assignment, which would take the name `__proto__` for the prototype. */
export function withMember<T>(object: T, name: string, value: unknown): T {
  return Object.defineProperty(object, name, { value, enumerable: true, writable: true, configurable: true });
}
