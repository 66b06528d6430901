// Writes a computed value as JSON, straight into the arena. The text is that of `toJson`, which takes several times
// as long for a small value, as it makes a string that must then be encoded.

import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COMMA,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  SPACE,
} from "../../bytes.ts";
import { CopiedValue } from "../../expression/copied_value.ts";
import type { Arena } from "../../record/arena.ts";
import * as layout from "../../record/layout.ts";
import * as memory from "../../record/memory.ts";
import { JSON_TEXT, type Spellings, spellingsOf, toJson } from "../../record/values.ts";
import { keepPiece, type Piece } from "./row.ts";

// V8 folds these into its code, but not imports.
const { OVERRUN_BYTES } = layout;
const { bytes, wasm } = memory;

// The library's types do not know this function yet.
const { isRawJSON } = JSON as unknown as { isRawJSON(value: unknown): value is { rawJSON: string } };

const FIRST_CAPACITY = 4096;
/** Room for a number, or for the punctuation around a string. */
const SPARE_BYTES = 32;
/** A longer string is encoded sooner by the runtime. */
const SHORT_STRING = 64;
/** A value that is nested deeper may hold itself. */
const MOST_DEPTH = 64;
/** A number with up to this many places and 15 digits is the shortest spelling of its double. */
const PLACES = 6;
const UNITS_IN_ONE = 10 ** PLACES;
const MOST_UNITS = 1e15;

const MOST_LABELS = 1024;

interface Label extends Piece {
  readonly name: string;
  /** The one that followed it last. */
  next: Label | undefined;
}

class TooDeep extends Error {}

export class JsonWriter {
  /** Where the text lies. It moves when it grows. */
  start = 0;
  end = 0;
  private limit = 0;
  private readonly labels = new Map<string, Label>();
  private lastLabel: Label = { name: "", start: 0, length: 0, next: undefined };

  constructor(private readonly arena: Arena) {}

  get length(): number {
    return this.end - this.start;
  }

  /** Replaces the text. Gives `false` for a value that JSON has no form for. */
  write(value: unknown): boolean {
    this.clear();
    return this.append(value);
  }

  clear(): void {
    this.end = this.start;
  }

  append(value: unknown): boolean {
    const { length } = this;
    try {
      return this.putValue(value, undefined, "", 0);
    } catch (thrown) {
      if (!(thrown instanceof TooDeep)) throw thrown;
      this.end = this.start + length;
      return this.putText(toJson(value)!);
    }
  }

  private putValue(
    value: unknown,
    spellings: Spellings | undefined,
    name: string | number,
    depth: number,
  ): boolean {
    if (value instanceof CopiedValue) return this.putPiece(value);
    if (typeof value === "object" && value !== null || typeof value === "function") {
      const holder = value as { toJSON?: unknown; [JSON_TEXT]?(): string };
      const { toJSON } = holder;
      if (typeof toJSON === "function") {
        if (holder[JSON_TEXT] !== undefined) return this.putText(holder[JSON_TEXT]());
        value = toJSON.call(value, String(name));
      }
    }
    switch (typeof value) {
      case "string":
        return this.putString(value);
      case "number":
        return this.putNumber(value, spellings?.get(String(name)));
      case "boolean":
      case "bigint":
        return this.putText(String(value));
      case "object":
        if (value === null) return this.putText("null");
        if (depth === MOST_DEPTH) throw new TooDeep();
        return Array.isArray(value) ? this.putArray(value, depth + 1) : this.putObject(value, depth + 1);
      default:
        return false;
    }
  }

  private putArray(array: unknown[], depth: number): true {
    const spellings = spellingsOf(array);
    this.putByte(OPEN_BRACKET);
    for (let index = 0, { length } = array; index < length; index++) {
      if (index > 0) this.putByte(COMMA);
      if (!this.putValue(array[index], spellings, index, depth)) this.putText("null");
    }
    return this.putByte(CLOSE_BRACKET);
  }

  private putObject(object: object, depth: number): true {
    if (object.constructor !== Object) {
      if (isRawJSON(object)) return this.putText(object.rawJSON);
      if (isBoxed(object)) return this.putText(toJson(object)!);
    }
    const spellings = spellingsOf(object);
    const brace = this.length;
    for (const name in object) {
      if (!Object.prototype.hasOwnProperty.call(object, name)) continue;
      const { length } = this;
      const value = (object as Record<string, unknown>)[name];
      this.putLabel(name);
      if (value instanceof CopiedValue) this.putPiece(value);
      else if (!this.putValue(value, spellings, name, depth)) this.end = this.start + length;
    }
    // It takes the place of the first member's comma.
    if (this.length === brace) this.putByte(COMMA);
    bytes[this.start + brace] = OPEN_BRACE;
    return this.putByte(CLOSE_BRACE);
  }

  /** `,"name":`. A value mostly has the names of the one before, in the same order. */
  private putLabel(name: string): void {
    const guess = this.lastLabel.next;
    const label = guess?.name === name ? guess : this.lastLabel.next = this.labelOf(name);
    if (label === undefined) this.putText(labelText(name));
    else this.putPiece(this.lastLabel = label);
  }

  private labelOf(name: string): Label | undefined {
    const { labels } = this;
    if (!labels.has(name) && labels.size < MOST_LABELS && name.length <= SHORT_STRING) {
      const { start, length } = keepPiece(this.arena, labelText(name));
      labels.set(name, { name, start, length, next: undefined });
    }
    return labels.get(name);
  }

  /** `spelling` is that of the number which stood in its place in the input. */
  private putNumber(number: number, spelling: string | undefined): true {
    if (spelling !== undefined && Object.is(Number(spelling), number)) return this.putText(spelling);
    const places = Number.isInteger(number) ? 0 : PLACES;
    const units = places === 0 ? number : Math.round(number * UNITS_IN_ONE);
    if (!(Math.abs(units) < MOST_UNITS) || (places > 0 && units / UNITS_IN_ONE !== number)) {
      return this.putText(JSON.stringify(number));
    }
    this.makeRoom(0);
    this.end = wasm.writeDecimal(this.end, units, places);
    return true;
  }

  private putString(text: string): true {
    const { length } = text;
    if (length > SHORT_STRING) return this.putText(JSON.stringify(text));
    this.makeRoom(length);
    let at = this.end;
    bytes[at++] = QUOTE;
    for (let index = 0; index < length; index++) {
      const code = bytes[at++] = text.charCodeAt(index);
      if (code < SPACE || code > 0x7f || code === QUOTE || code === BACKSLASH) {
        return this.putText(JSON.stringify(text));
      }
    }
    bytes[at] = QUOTE;
    this.end = at + 1;
    return true;
  }

  private putPiece({ start, length }: Piece): true {
    this.makeRoom(length);
    this.end = wasm.copy(this.end, start, length);
    return true;
  }

  private putText(json: string): true {
    this.makeRoom(3 * json.length);
    this.end = this.arena.write(json, this.end);
    return true;
  }

  private putByte(byte: number): true {
    this.makeRoom(0);
    bytes[this.end++] = byte;
    return true;
  }

  private makeRoom(length: number): void {
    if (this.end + length + SPARE_BYTES > this.limit) this.grow(length + SPARE_BYTES);
  }

  private grow(extra: number): void {
    const { arena, start, end, length } = this;
    const capacity = Math.max(1.5 * (length + extra), FIRST_CAPACITY);
    this.start = arena.reserve(capacity + OVERRUN_BYTES);
    this.end = this.start + length;
    this.limit = this.start + (capacity | 0);
    bytes.copyWithin(this.start, start, end);
    if (start !== 0) arena.unreserve(start);
  }
}

function labelText(name: string): string {
  return `,${JSON.stringify(name)}:`;
}

function isBoxed(object: object): boolean {
  return [Number, String, Boolean, BigInt].some((type) => object instanceof type);
}
