// For --records: goes through the JSON value around an array of records without holding it, and stops where that
// array opens. An array at the top holds several such objects, as `jq --slurp` writes them.

import { CLOSE_BRACKET, OPEN_BRACE, OPEN_BRACKET, QUOTE } from "../../bytes.ts";
import { MAX_NESTING } from "../../limits.ts";
import { looseName } from "../../record/field.ts";
import { isLineBreak, isOpener, isWhitespace, roughText } from "../bytes.ts";
import type { RowSink } from "../decoder.ts";
import { recordsAdvice, recordsField } from "./wrapper.ts";
import { JsonValueScanner, type ScannerMemo } from "./value.ts";
import { isWatermarkLine } from "../watermark_line.ts";

/** Texts in it have one character for each byte, because a chunk may end inside a character. */
interface State {
  /** Where the value starts, and the indentation of that line. */
  line: number;
  margin: number;
  /** The depth at which an object is an envelope: 1, or 2 inside an array. */
  base: number;
  /** For each open object on the way to the array, the part of the path that is still to come. */
  paths: string[];
  /** The latest name in the innermost of those objects, with its quotes. */
  name: string;
  /** The start of the current envelope, until its array is found. */
  text: string | null;
  /** The blanks so far on this line, or -1 once there has been anything else. */
  blanks: number;
  /** Why the rest of the value is being passed over. */
  error: string | null;
}

export type EnvelopeMemo = State & { scanner: ScannerMemo };

/** Where a scan stops: after the array's `[`, after the value, or at the end of the text. */
export type EnvelopeStop = "array" | "end" | "more";

const KEPT_BYTES = 64 * 1024;
const LONGEST_NAME = 4096;
const CLOSING = Uint8Array.of(CLOSE_BRACKET);

export class Envelope {
  /** How many bytes the latest scan has used. */
  used = 0;
  readonly #field: string;
  readonly #scanner = new JsonValueScanner();
  readonly #state: State;

  constructor(field: string, start: { line: number; margin: number } | EnvelopeMemo) {
    const fresh = { base: 1, paths: [], name: "", text: "", blanks: -1, error: null, scanner: undefined };
    const { scanner, ...state } = { ...fresh, ...start };
    this.#field = field;
    this.#state = structuredClone(state);
    if (scanner) this.#scanner.restore(scanner);
  }

  get line(): number {
    return this.#state.line;
  }

  get margin(): number {
    return this.#state.margin;
  }

  memo(): EnvelopeMemo {
    return { ...structuredClone(this.#state), scanner: this.#scanner.memo() };
  }

  scan(bytes: Uint8Array, rows: RowSink): EnvelopeStop {
    for (this.used = 0; this.used < bytes.length;) {
      const stop = this.#state.error === null
        ? this.#take(bytes, rows)
        : this.#passDamage(bytes[this.used]!, rows);
      if (stop !== "more") return stop;
    }
    return "more";
  }

  /** The caller has read the records, and the `]` after them. */
  closeArray(): void {
    this.#scanner.scanByte(CLOSING, 0);
  }

  /** The input has ended inside the value. */
  cutOff(error: string, rows: RowSink): void {
    this.#report(this.#state.error ?? error, rows);
  }

  #take(bytes: Uint8Array, rows: RowSink): EnvelopeStop {
    const [state, scanner, byte] = [this.#state, this.#scanner, bytes[this.used]!];
    const { depth, wanted, isInString } = scanner;
    const startsToken = !isInString && !isWhitespace(byte);
    if (depth === 0 && byte === OPEN_BRACKET) state.base = 2;
    const startsEnvelope = startsToken && depth === state.base - 1 && wanted.startsWith("a value") &&
      byte !== CLOSE_BRACKET;
    if (startsEnvelope && byte !== OPEN_BRACE) return this.#damaged("--records needs an object");

    const verdict = scanner.scanByte(bytes, this.used);
    if (verdict === "too deep") return this.#damaged(`nesting is deeper than the limit of ${MAX_NESTING}`);
    if (verdict === "damaged") {
      return this.#damaged(`invalid JSON around the records: expected ${scanner.wanted}`);
    }
    if (startsEnvelope) Object.assign(state, { paths: [looseName(this.#field)], text: "" });
    this.#use(byte);

    const isOnPath = state.paths.length > 0 && depth === state.base + state.paths.length - 1;
    if (isOnPath && scanner.depth < depth) this.#closeObject(rows);
    else if (isOnPath && this.#followPath(byte, startsToken && wanted, isInString)) return "array";
    return verdict === "whole" ? "end" : "more";
  }

  /** Says whether the byte opens the array of records. `wanted` is what it starts, if it starts a token. */
  #followPath(byte: number, wanted: string | false, isInString: boolean): boolean {
    const state = this.#state;
    if (wanted && wanted.startsWith("a name") && byte === QUOTE) state.name = '"';
    else if (isInString && state.name.length < LONGEST_NAME) state.name += String.fromCharCode(byte);
    if (wanted !== "a value" || (byte !== OPEN_BRACE && byte !== OPEN_BRACKET)) return false;

    const [name, path] = [looseName(nameOf(state.name)), state.paths.at(-1)!];
    if (byte === OPEN_BRACE && path.startsWith(`${name}.`)) state.paths.push(path.slice(name.length + 1));
    if (byte !== OPEN_BRACKET || name !== path) return false;
    state.text = null;
    return true;
  }

  #closeObject(rows: RowSink): void {
    const state = this.#state;
    state.paths.pop();
    if (state.paths.length > 0 || state.text === null) return;
    if (isWatermarkLine(state.text)) rows.row(state.text.replace(/\s/g, ""), state.line);
    else {
      const other = recordsField(bytesOf(state.text));
      const remedy = other === undefined ? "check --records" : recordsAdvice(other);
      this.#report(`the value has no array ${JSON.stringify(this.#field)}; ${remedy}`, rows);
    }
    state.text = null;
  }

  /** The byte to blame is not used, as it may be the first of the next value, after one that was cut off. */
  #damaged(error: string): "more" {
    this.#state.error = `${error}; the rest of this value is not read`;
    this.#state.text ??= "";
    return "more";
  }

  /** Reading goes on at the next line that opens a value at the margin. */
  #passDamage(byte: number, rows: RowSink): EnvelopeStop {
    const { blanks, margin, error } = this.#state;
    if (isOpener(byte) && blanks >= 0 && blanks <= margin) {
      this.#report(error!, rows);
      return "end";
    }
    this.#use(byte);
    return "more";
  }

  #use(byte: number): void {
    const state = this.#state;
    state.blanks = isLineBreak(byte) ? 0 : isWhitespace(byte) && state.blanks >= 0 ? state.blanks + 1 : -1;
    if (state.text !== null && state.text.length < KEPT_BYTES) state.text += String.fromCharCode(byte);
    this.used++;
  }

  #report(error: string, rows: RowSink): void {
    rows.bad(error, roughText(bytesOf(this.#state.text ?? "")).trim(), this.#state.line);
  }
}

function bytesOf(text: string): Uint8Array {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

function nameOf(quoted: string): string {
  try {
    return JSON.parse(roughText(bytesOf(quoted)));
  } catch {
    return quoted;
  }
}
