// Finds the end of one JSON value in text that arrives in pieces. It checks the order of the tokens, which is
// what makes it safe to drop the whitespace between them. Their spelling is left to the record scanner.

import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
} from "../../bytes.ts";
import { MAX_NESTING } from "../../limits.ts";
import { isCloser, isLineBreak, isOpener, isWhitespace } from "../bytes.ts";

export type Verdict = "whole" | "unfinished" | "damaged" | "too deep";

type Token = "none" | "string" | "escape" | "word";
type Wanted = "a value" | "a value or ]" | "a name" | "a name or }" | "a colon" | "a comma or the end";

export type ScannerMemo = { wanted: Wanted; token: Token; closers: number[] };

export class JsonValueScanner {
  /** The bytes accepted so far. On "damaged" and "too deep", the next one is to blame. */
  length = 0;
  #wanted: Wanted = "a value";
  #token: Token = "none";
  readonly #closers: number[] = [];

  reset(): void {
    this.length = 0;
    this.#wanted = "a value";
    this.#token = "none";
    if (this.#closers.length > 0) this.#closers.length = 0;
  }

  memo(): ScannerMemo {
    return { wanted: this.#wanted, token: this.#token, closers: [...this.#closers] };
  }

  restore({ wanted, token, closers }: ScannerMemo): void {
    this.#wanted = wanted;
    this.#token = token;
    this.#closers.splice(0, Infinity, ...closers);
  }

  get depth(): number {
    return this.#closers.length;
  }

  get isInString(): boolean {
    return this.#token === "string" || this.#token === "escape";
  }

  /** What should have come where the value is damaged. */
  get wanted(): string {
    if (this.isInString) return "a closing quote";
    if (this.#wanted !== "a comma or the end") return this.#wanted;
    return `a comma or ${this.#closers.at(-1) === CLOSE_BRACKET ? "]" : "}"}`;
  }

  /** Whether the text so far is a lone number or literal, which only the next byte would end. */
  get isLoneWord(): boolean {
    return this.#token === "word" && this.#closers.length === 0;
  }

  /** Goes on with one byte, for a caller that does not hold the value. */
  scanByte(bytes: Uint8Array, at: number): Verdict {
    this.length = 0;
    return this.scan(bytes, at, at + 1);
  }

  /** Goes on with the value at `start`, as far as `end`. */
  scan(bytes: Uint8Array, start: number, end: number): Verdict {
    let at = start + this.length;
    let verdict: Verdict = "unfinished";
    while (at < end && verdict === "unfinished") {
      const byte = bytes[at]!;
      if (this.#token === "string" || this.#token === "escape") {
        at = this.#scanString(bytes, at, end);
        if (this.#token === "string" || this.#token === "escape") {
          if (at < end) verdict = "damaged";
          break;
        }
      } else if (this.#token === "word") {
        while (at < end && isWordByte(bytes[at]!)) at++;
        if (at === end) break;
        this.#token = "none";
      } else if (isWhitespace(byte)) {
        at++;
        continue;
      } else {
        verdict = this.#startToken(byte);
        if (verdict !== "unfinished") break;
        at++;
      }
      if (this.#closers.length === 0 && this.#token === "none") verdict = "whole";
    }
    this.length = at - start;
    return verdict;
  }

  /** Stops after the closing quote, or at a line break or `end`. */
  #scanString(bytes: Uint8Array, at: number, end: number): number {
    let escaped = this.#token === "escape";
    for (; at < end; at++) {
      const byte = bytes[at]!;
      if (isLineBreak(byte)) break;
      if (byte === QUOTE && !escaped) {
        this.#token = "none";
        return at + 1;
      }
      escaped = byte === BACKSLASH && !escaped;
    }
    this.#token = escaped ? "escape" : "string";
    return at;
  }

  #startToken(byte: number): Verdict {
    const wanted = this.#wanted;
    const closers = this.#closers;
    if (isCloser(byte)) {
      const mayClose = wanted === "a comma or the end" || wanted === "a value or ]" ||
        wanted === "a name or }";
      if (!mayClose || byte !== closers[closers.length - 1]) return "damaged";
      closers.pop();
      this.#wanted = "a comma or the end";
    } else if (wanted === "a comma or the end") {
      if (byte !== COMMA) return "damaged";
      this.#wanted = closers[closers.length - 1] === CLOSE_BRACE ? "a name" : "a value";
    } else if (wanted === "a colon") {
      if (byte !== COLON) return "damaged";
      this.#wanted = "a value";
    } else if (wanted === "a name" || wanted === "a name or }") {
      if (byte !== QUOTE) return "damaged";
      this.#token = "string";
      this.#wanted = "a colon";
    } else if (isOpener(byte)) {
      if (closers.length === MAX_NESTING) return "too deep";
      closers.push(byte === OPEN_BRACE ? CLOSE_BRACE : CLOSE_BRACKET);
      this.#wanted = byte === OPEN_BRACKET ? "a value or ]" : "a name or }";
    } else {
      if (byte === COMMA || byte === COLON) return "damaged";
      this.#token = byte === QUOTE ? "string" : "word";
      this.#wanted = "a comma or the end";
    }
    return "unfinished";
  }
}

function isWordByte(byte: number): boolean {
  return !(isWhitespace(byte) || isOpener(byte) || isCloser(byte)) &&
    byte !== COMMA && byte !== COLON && byte !== QUOTE;
}

/** Drops the whitespace between the tokens of a whole value, in place. */
export function compact(value: Uint8Array): Uint8Array {
  let length = 0;
  let inString = false;
  for (let at = 0; at < value.length; at++) {
    const byte = value[at]!;
    if (!inString && isWhitespace(byte)) continue;
    value[length++] = byte;
    if (byte === QUOTE) inString = !inString;
    else if (byte === BACKSLASH && inString) value[length++] = value[++at]!;
  }
  return value.subarray(0, length);
}
