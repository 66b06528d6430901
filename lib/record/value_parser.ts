// Makes a JavaScript value of valid JSON, without loss: a large integer becomes a BigInt, and a number that stays in its
// object is written as it was spelled. `JSON.parse` would need a reviver for that, which makes it five times as slow.

import * as ascii from "../bytes.ts";
import { decode, encode, encodeAt } from "../bytes.ts";
import { MOST_EXACT_DIGITS } from "../limits.ts";
import { unquote, valueEnd } from "./members.ts";
import { exactNumber, setSpellings, type Spellings, withMember } from "./values.ts";

// V8 folds these into its code, but not imports.
const { BACKSLASH, CLOSE_BRACE, CLOSE_BRACKET, COMMA, DOT, OPEN_BRACE, OPEN_BRACKET, QUOTE, SPACE, ZERO } =
  ascii;
const [LETTER_F, LETTER_N, LETTER_T] = [0x66, 0x6e, 0x74];

/** Each call makes a new value. */
export type Parser = (bytes: Uint8Array, start: number, end: number) => unknown;

/** A member's name, with guesses at the names that will come with it: records mostly have those of the one before. */
interface Name {
  text: string;
  /** Its spelling, with the quotes. */
  json: Uint8Array;
  next: Name | undefined;
  /** The first of an object in its value. */
  inner: Name | undefined;
}

/** Beyond so many, as where ids are used as names, they are all forgotten. */
const MOST_NAMES = 4096;
/** JavaScript writes a smaller number with an exponent. */
const LEAST_PLAIN = 1e-6;

class ValueParser {
  private bytes: Uint8Array = ascii.NO_BYTES;
  private at = 0;
  private end = 0;
  /** Of the latest number, if JavaScript would write it differently. Whoever holds the number takes it. */
  private spelling: string | undefined = undefined;
  private readonly names = new Map<string, Name>();
  private readonly root = nameSpelled('""');

  constructor(private readonly keepsSpellings: boolean) {}

  parse(bytes: Uint8Array, start: number, end: number): unknown {
    this.bytes = bytes;
    this.at = start;
    this.end = end;
    this.spelling = undefined;
    return this.value(this.root);
  }

  private value(name: Name): unknown {
    switch (this.peek()) {
      case QUOTE:
        return this.string();
      case OPEN_BRACE:
        return this.object(name);
      case OPEN_BRACKET:
        return this.array(name);
      case LETTER_N:
        return this.word("null", null);
      case LETTER_T:
        return this.word("true", true);
      case LETTER_F:
        return this.word("false", false);
      default:
        return this.number();
    }
  }

  private object(holder: Name): object {
    const object: Record<string, unknown> = {};
    let spellings: Spellings | undefined;
    let previous: Name | undefined;
    this.at++;
    while (!this.isAtEnd(CLOSE_BRACE)) {
      const name = this.name(previous === undefined ? holder.inner : previous.next);
      if (previous === undefined) holder.inner = name;
      else previous.next = name;
      previous = name;
      const value = this.value(name);
      if (name.text === "__proto__") withMember(object, name.text, value);
      else object[name.text] = value;
      if (this.spelling !== undefined || spellings !== undefined) spellings = this.note(spellings, name.text);
    }
    if (spellings !== undefined) setSpellings(object, spellings);
    return object;
  }

  private array(holder: Name): unknown[] {
    const array: unknown[] = [];
    let spellings: Spellings | undefined;
    this.at++;
    while (!this.isAtEnd(CLOSE_BRACKET)) {
      array.push(this.value(holder));
      if (this.spelling !== undefined) spellings = this.note(spellings, String(array.length - 1));
    }
    if (spellings !== undefined) setSpellings(array, spellings);
    return array;
  }

  /** Of two members with one name, the last counts. */
  private note(spellings: Spellings = new Map(), name: string): Spellings {
    if (this.spelling === undefined) spellings.delete(name);
    else spellings.set(name, this.spelling);
    this.spelling = undefined;
    return spellings;
  }

  /** Passes the comma before a container's next element, or its `closing` bracket. */
  private isAtEnd(closing: number): boolean {
    const byte = this.peek();
    if (byte === COMMA || byte === closing) this.at++;
    return byte === closing;
  }

  /** Passes the colon too. */
  private name(guess: Name | undefined): Name {
    this.peek();
    const name = guess !== undefined && this.isAt(guess.json) ? guess : this.lookUpName();
    this.at += name.json.length;
    this.peek();
    this.at++;
    return name;
  }

  private isAt(json: Uint8Array): boolean {
    const { bytes, at } = this;
    for (let index = 0; index < json.length; index++) if (bytes[at + index] !== json[index]) return false;
    return true;
  }

  private lookUpName(): Name {
    const { bytes, at, names } = this;
    const json = decode(bytes, at, valueEnd(bytes, at));
    if (names.size === MOST_NAMES) {
      names.clear();
      this.root.inner = undefined;
    }
    return names.get(json) ?? names.set(json, nameSpelled(json)).get(json)!;
  }

  private string(): string {
    const { bytes, at: start } = this;
    let at = start + 1;
    while (bytes[at] !== QUOTE && bytes[at] !== BACKSLASH) at++;
    if (bytes[at] === BACKSLASH) return JSON.parse(decode(bytes, start, this.at = valueEnd(bytes, start)));
    this.at = at + 1;
    return decode(bytes, start + 1, at);
  }

  /** For few digits, they and the power of ten are both exact, so one division rounds as parsing does. */
  private number(): number | bigint {
    const { bytes, at: start } = this;
    const isNegative = bytes[start] === ascii.MINUS;
    let at = isNegative ? start + 1 : start;
    let digits = 0;
    let scale = 0;
    for (; at < this.end; at++) {
      const digit = bytes[at]! - ZERO;
      if (digit >= 0 && digit <= 9) {
        digits = 10 * digits + digit;
        scale *= 10;
      } else if (digit === DOT - ZERO) scale = 1;
      else break;
    }
    const end = this.at = at === this.end ? at : Math.min(valueEnd(bytes, at), this.end);
    if (end !== at || end - start > MOST_EXACT_DIGITS) {
      return this.spelled(start, exactNumber(decode(bytes, start, end)));
    }
    const size = scale === 0 ? digits : digits / scale;
    const value = isNegative ? -size : size;
    const isUsual = scale === 0 ? size > 0 || !isNegative : bytes[end - 1] !== ZERO && size >= LEAST_PLAIN;
    return isUsual ? value : this.spelled(start, value);
  }

  private spelled(start: number, value: number | bigint): number | bigint {
    if (!this.keepsSpellings) return value;
    const spelling = decode(this.bytes, start, this.at);
    if (String(value) !== spelling) this.spelling = spelling;
    return value;
  }

  private word<T>(text: string, value: T): T {
    this.at += text.length;
    return value;
  }

  /** Passes blanks, and gives the byte after them. */
  private peek(): number {
    const { bytes } = this;
    while (bytes[this.at]! <= SPACE) this.at++;
    return bytes[this.at]!;
  }
}

function nameSpelled(json: string): Name {
  return { text: unquote(json), json: encode(json), next: undefined, inner: undefined };
}

const [keeper, tester] = [new ValueParser(true), new ValueParser(false)];

/** For a value that may be written again. */
export const parseToKeep: Parser = (bytes, start, end) => keeper.parse(bytes, start, end);

/** For a value that is only looked at. */
export const parseToTest: Parser = (bytes, start, end) => tester.parse(bytes, start, end);

const scratch = new Uint8Array(4096);

/** Like `parseToKeep`, for the JSON of an object. */
export function parseTextToKeep(json: string): object {
  const bytes = 3 * json.length > scratch.length ? new Uint8Array(3 * json.length) : scratch;
  return keeper.parse(bytes, 0, encodeAt(json, bytes, 0)) as object;
}
