// Checks one line against the JSON grammar and UTF-8, and says what is wrong with it. It is the reference
// for the WebAssembly scanner, which hands it every line that it does not accept.

import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  decode,
  DOT,
  isBlank,
  isDigit,
  MINUS,
  OPEN_BRACE,
  OPEN_BRACKET,
  PLUS,
  QUOTE,
  sequenceLength,
  SPACE,
  UNDECODABLE,
  ZERO,
} from "../bytes.ts";
import { MAX_NESTING } from "../limits.ts";

const FAILED = -1;
const SIMPLE_ESCAPES = '"\\/bfnrt';
const LITERALS = ["true", "false", "null"];

/** The fault in `bytes[start, end)`, or `undefined` if that is one JSON value. A line end must follow it. */
export function jsonFault(bytes: Uint8Array, start: number, end: number): string | undefined {
  const checker = new Checker(bytes, start, end);
  const after = checker.value(start, 0);
  if (after === FAILED || after >= end) return checker.fault;
  const next = checker.skipBlanks(after);
  checker.expected("the end of the line", next);
  return bytes[next] === OPEN_BRACE
    ? `${checker.fault}; for several values on one line give --format json`
    : checker.fault;
}

/** Each method takes the place where its part starts, and gives the place after it or `FAILED`. */
class Checker {
  fault: string | undefined = undefined;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly start: number,
    private readonly end: number,
  ) {}

  value(at: number, depth: number): number {
    const byte = this.bytes[at];
    if (byte === QUOTE) return this.string(at);
    if (byte === MINUS || isDigit(byte)) return this.number(at);
    if (byte === OPEN_BRACE) return this.container(at, depth + 1, CLOSE_BRACE);
    if (byte === OPEN_BRACKET) return this.container(at, depth + 1, CLOSE_BRACKET);
    const literal = LITERALS.find((word) => word.charCodeAt(0) === byte);
    if (literal !== undefined && decode(this.bytes, at, at + literal.length) === literal) {
      return at + literal.length;
    }
    return this.expected("a value", at);
  }

  skipBlanks(at: number): number {
    while (isBlank(this.bytes[at])) at++;
    return at;
  }

  expected(what: string, at: number): number {
    const byte = this.bytes[at]!;
    if (at >= this.end) {
      const hint = this.end - this.start === 1 ? "; for pretty-printed JSON give --format json" : "";
      return this.fail(`not JSON: the line is cut off where ${what} should follow${hint}`);
    }
    if (byte === UNDECODABLE && at === this.end - 1) return this.fail("the line was cut off before its end");
    const length = byte < 0x80 ? 1 : sequenceLength(this.bytes, at);
    if (length === 0) {
      return this.fail(
        `byte ${at - this.start + 1} does not decode; name the input's encoding with --encoding`,
      );
    }
    const found = JSON.stringify(decode(this.bytes, at, at + length));
    const hint = this.bytes[this.start] === OPEN_BRACE ? "" : "; for lines of text give --format text";
    return this.fail(`not JSON: expected ${what} at byte ${at - this.start + 1}, found ${found}${hint}`);
  }

  private container(at: number, depth: number, close: number): number {
    if (depth > MAX_NESTING) return this.fail(`nesting is deeper than the limit of ${MAX_NESTING}`);
    at = this.skipBlanks(at + 1);
    if (this.bytes[at] === close) return at + 1;
    for (;;) {
      if (close === CLOSE_BRACE && (at = this.name(at)) === FAILED) return FAILED;
      if ((at = this.value(at, depth)) === FAILED) return FAILED;
      at = this.skipBlanks(at);
      if (this.bytes[at] === close) return at + 1;
      if (this.bytes[at] !== COMMA) return this.expected(`"," or "${String.fromCharCode(close)}"`, at);
      at = this.skipBlanks(at + 1);
    }
  }

  private name(at: number): number {
    if (this.bytes[at] !== QUOTE) return this.expected("a name in double quotes", at);
    if ((at = this.string(at)) === FAILED) return FAILED;
    at = this.skipBlanks(at);
    return this.bytes[at] === COLON ? this.skipBlanks(at + 1) : this.expected('":"', at);
  }

  private string(at: number): number {
    const { bytes } = this;
    for (at++;;) {
      const byte = bytes[at] ?? 0;
      if (byte === QUOTE) return at + 1;
      if (byte < SPACE) return this.expected("a closing quote", at);
      if (byte === BACKSLASH) {
        if ((at = this.escape(at + 1)) === FAILED) return FAILED;
      } else {
        const length = byte < 0x80 ? 1 : sequenceLength(bytes, at);
        if (length === 0) return this.expected("text", at);
        at += length;
      }
    }
  }

  private escape(at: number): number {
    const letter = String.fromCharCode(this.bytes[at] ?? 0);
    if (SIMPLE_ESCAPES.includes(letter)) return at + 1;
    if (letter === "u" && /^[0-9a-f]{4}$/i.test(decode(this.bytes, at + 1, at + 5))) return at + 5;
    return this.expected("an escape such as \\n or \\u00e9", at);
  }

  private number(at: number): number {
    const { bytes } = this;
    if (bytes[at] === MINUS) at++;
    at = bytes[at] === ZERO ? at + 1 : this.digits(at);
    if (at !== FAILED && bytes[at] === DOT) at = this.digits(at + 1);
    if (at === FAILED || (bytes[at]! | 0x20) !== 0x65 /* e or E */) return at;
    return this.digits(bytes[at + 1] === PLUS || bytes[at + 1] === MINUS ? at + 2 : at + 1);
  }

  private digits(at: number): number {
    if (!isDigit(this.bytes[at])) return this.expected("a digit", at);
    while (isDigit(this.bytes[at])) at++;
    return at;
  }

  private fail(fault: string): number {
    this.fault = fault;
    return FAILED;
  }
}
