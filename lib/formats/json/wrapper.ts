// Notices an input that is one object around an array of records, and so most likely wants --records.

import { NEWLINE, OPEN_BRACE } from "../../bytes.ts";
import { MAX_NESTING } from "../../limits.ts";
import { singleQuoted } from "../../spelling.ts";
import { isWhitespace, roughText } from "../bytes.ts";

/** The array is looked for in this much of the value, which need not be whole or valid. */
const SEARCHED_BYTES = 64 * 1024;
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"?|[{}[\]]/g;

export class WrapperWatch {
  #first: Uint8Array | "none yet" | "not alone";

  /** A run that resumes has had other values before. */
  constructor(private readonly inputName: string, isAtStart: boolean) {
    this.#first = isAtStart ? "none yet" : "not alone";
  }

  /** Whether it needs to see no more. */
  get isSettled(): boolean {
    return this.#first === "not alone";
  }

  /** Takes one JSON value or several, a line each, which are only lent. */
  see(lines: Uint8Array): void {
    if (this.#first === "not alone") return;
    const start = lines.findIndex((byte) => !isWhitespace(byte));
    if (start === -1) return;
    const end = lines.indexOf(NEWLINE, start);
    const isAlone = this.#first === "none yet" && (end === -1 || lines.subarray(end).every(isWhitespace));
    this.#first = isAlone ? lines.slice(start, start + SEARCHED_BYTES) : "not alone";
  }

  end(warn: (message: string) => void): void {
    const field = typeof this.#first === "string" ? undefined : recordsField(this.#first);
    if (field) {
      warn(`${this.inputName}: it is one object, and is read as one record; ${recordsAdvice(field)}`);
    }
  }
}

export function recordsAdvice(field: string): string {
  const word = /^[\w.@-]+$/.test(field) ? field : singleQuoted(field);
  return `to read the records in its array, give --records ${word}`;
}

/** The path of the object's array that holds the most objects. */
export function recordsField(value: Uint8Array): string | undefined {
  if (value[0] !== OPEN_BRACE) return undefined;
  /** For each open bracket, the latest string in an object, which at a bracket is the member's name. */
  const open: string[] = [];
  const counts = new Map<string, number>();
  for (const [token] of roughText(value.subarray(0, SEARCHED_BYTES)).matchAll(TOKEN)) {
    if (token === "{" && open.length > 0 && open.indexOf("[") === open.length - 1) {
      const path = open.slice(0, -1).map((name) => name.slice(1, -1)).join(".");
      counts.set(path, (counts.get(path) ?? 0) + 1);
    }
    if (token === "{" || token === "[") open.push(token);
    else if (token === "}" || token === "]") open.pop();
    else if (open.length > 0 && open.at(-1) !== "[") open[open.length - 1] = token;
    if (open.length > MAX_NESTING) break;
  }
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}
