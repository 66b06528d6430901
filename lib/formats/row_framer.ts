// Cuts text into rows: lines, which in a table may be joined by a quoted cell. It decides where rows end
// and leaves their cells to the parser.

import { NEWLINE, QUOTE, SPACE, TAB } from "../bytes.ts";
import { isLineBreak } from "./bytes.ts";
import type { HeldText } from "./held_text.ts";

export interface Row {
  /** Without the line break. Lent until more text is appended. */
  bytes: Uint8Array;
  line: number;
  /**
   * - long: past the limit. `bytes` is its start, and the rest is passed over.
   * - stray quote: text follows a closing quote.
   * - open quote: a quote is never closed. The row ends with the line on which that quote opens.
   * - lost lines: the same, found only at `line` while passing over a long row.
   */
  fault?: "long" | "stray quote" | "open quote" | "lost lines";
  /** The input ends within this row's line, so it may have been cut off. */
  isUnended?: boolean;
}

export interface Quoting {
  /** A quote opens a cell only after one of these, or first in a row. */
  delimiters: string[];
  /** Whether a line inside a quoted cell is more likely the next row. Asked when the cell reaches the limit. */
  looksLikeRow(line: Uint8Array): boolean;
  /** A row counts as one line, whatever its cells hold. */
  isSheet?: boolean;
}

type State = "cell start" | "plain" | "quoted" | "closed" | "padding" | "stray";

/** `skipping` is the state inside a long row that is being passed over. */
export type FramerMemo = { skipping: State | null; delimiterRest: string };

export class RowFramer {
  readonly #held: HeldText;
  readonly #maxRecord: number;
  readonly #quoting?: Quoting;
  /** By its first byte, the further bytes of each delimiter, one to a character. */
  readonly #delimiterRests = new Array<string | undefined>(256).fill(undefined);
  #state: State;
  /** The bytes that would complete a delimiter which has begun. */
  #delimiterRest: string;
  #skipping: boolean;
  #scanned = 0;
  /** Where the first line break in the latest quoted cell is, or -1. */
  #quotedBreak = -1;

  constructor(held: HeldText, maxRecord: number, quoting?: Quoting, memo?: Partial<FramerMemo>) {
    this.#held = held;
    this.#maxRecord = maxRecord;
    this.#quoting = quoting;
    for (const delimiter of quoting?.delimiters ?? []) {
      const [first, ...rest] = new TextEncoder().encode(delimiter);
      this.#delimiterRests[first!] = String.fromCharCode(...rest);
    }
    this.#skipping = Boolean(memo?.skipping);
    this.#state = memo?.skipping ?? "cell start";
    this.#delimiterRest = memo?.delimiterRest ?? "";
  }

  memo(): FramerMemo {
    if (!this.#skipping) return { skipping: null, delimiterRest: "" };
    return { skipping: this.#state, delimiterRest: this.#delimiterRest };
  }

  /** Whether the rest of a long row is still to be passed over. */
  get isInLongRow(): boolean {
    return this.#skipping;
  }

  /** Passes over the rest of a long row, and says whether that has ended. */
  passLongRow(ended: boolean): boolean {
    if (this.#skipping) this.#skipLongRow(ended);
    return !this.#skipping;
  }

  /** Takes the next row from the held text, if it is whole or nothing more will come. */
  next(ended: boolean): Row | undefined {
    const held = this.#held;
    while (this.#skipping) {
      const lost = this.#skipLongRow(ended);
      if (lost || this.#skipping) return lost;
    }
    if (this.#scanned === 0 && held.length > 0 && held.afterCr && held.bytes[held.start] === NEWLINE) {
      held.skip(1);
    }

    const stop = this.#scan(Math.min(held.length, this.#maxRecord + 1));
    if (stop === "line break") return this.#take(this.#scanned, 1);
    if (stop === "open quote") return this.#take(this.#quotedBreak, 1, "open quote");
    if (this.#scanned > this.#maxRecord) return this.#takeLongRow();
    if (!ended || held.length === 0) return undefined;
    if (this.#state !== "quoted") return this.#take(held.length, 0);
    if (this.#quotedBreak === -1) return this.#take(held.length, 0, "open quote");
    return this.#take(this.#quotedBreak, 1, "open quote");
  }

  /** Goes on as far as `reach`, or until it is at a byte that ends the row. */
  #scan(reach: number): "line break" | "open quote" | undefined {
    const { bytes, start } = this.#held;
    const rests = this.#delimiterRests;
    let state = this.#state;
    let rest = this.#delimiterRest;
    let stop: "line break" | "open quote" | undefined;
    let at = this.#scanned;
    for (; at < reach; at++) {
      const byte = bytes[start + at]!;
      if (state === "quoted") {
        if (byte === QUOTE) state = "closed";
        else if (this.#quotedBreak === -1 && isLineBreak(byte)) this.#quotedBreak = at;
      } else if (isLineBreak(byte)) {
        stop = "line break";
        break;
      } else if (state === "stray") {
        continue;
      } else if (rest !== "" && byte === rest.charCodeAt(0)) {
        rest = rest.slice(1);
        if (rest === "") state = "cell start";
      } else if (rests[byte] !== undefined) {
        rest = rests[byte]!;
        state = rest === "" ? "cell start" : "plain";
      } else if (state === "plain") {
        rest = "";
      } else if (state === "cell start") {
        state = byte === QUOTE && this.#quoting ? "quoted" : "plain";
        this.#quotedBreak = -1;
      } else if (byte === QUOTE && state === "closed") {
        state = "quoted";
      } else if (byte === SPACE || byte === TAB) {
        state = "padding";
      } else if (this.#quotedBreak !== -1 || this.#skipping) {
        // What seemed to close the cell most likely opens another, on a later line.
        stop = "open quote";
        break;
      } else {
        state = "stray";
      }
    }
    this.#state = state;
    this.#delimiterRest = rest;
    this.#scanned = at;
    return stop;
  }

  #take(length: number, breakLength: number, fault?: Row["fault"]): Row {
    const held = this.#held;
    fault ??= this.#state === "stray" ? "stray quote" : undefined;
    const row = { bytes: held.peek(length), line: held.line, fault, isUnended: breakLength === 0 };
    held.skip(length + breakLength);
    if (this.#quoting?.isSheet) held.line = row.line + 1;
    this.#startRow();
    return row;
  }

  #startRow(): void {
    this.#state = "cell start";
    this.#delimiterRest = "";
    this.#skipping = false;
    this.#scanned = 0;
    this.#quotedBreak = -1;
  }

  #takeLongRow(): Row {
    const held = this.#held;
    const bytes = held.peek(this.#scanned);
    if (this.#state === "quoted" && this.#quotedBreak !== -1) {
      const rest = bytes.subarray(this.#quotedBreak);
      const from = rest.findIndex((byte) => !isLineBreak(byte));
      const to = rest.findIndex((byte, at) => at > from && isLineBreak(byte));
      if (from !== -1 && this.#quoting!.looksLikeRow(rest.subarray(from, to === -1 ? undefined : to))) {
        return this.#take(this.#quotedBreak, 1, "open quote");
      }
    }
    const { line } = held;
    held.skip(this.#scanned);
    this.#scanned = 0;
    this.#skipping = true;
    return { bytes, line, fault: "long" };
  }

  #skipLongRow(ended: boolean): Row | undefined {
    const held = this.#held;
    const stop = this.#scan(held.length);
    held.skip(this.#scanned + (stop === "line break" ? 1 : 0));
    this.#scanned = 0;
    const lost = stop === "open quote" || (ended && this.#state === "quoted");
    if (stop === "open quote") this.#state = "stray";
    else if (stop === "line break" || ended) this.#startRow();
    return lost ? { bytes: held.peek(0), line: held.line, fault: "lost lines" } : undefined;
  }
}
