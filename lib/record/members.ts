// Walks JSON that is known to be valid, without parsing it.

import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COMMA,
  decode,
  encode,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  SPACE,
} from "../bytes.ts";

const WATERMARK = "$watermark";
const WATERMARK_UTF8 = encode(WATERMARK);

/** The place after the value that starts at `at`. */
export function valueEnd(bytes: Uint8Array, at: number): number {
  const first = bytes[at];
  if (first === QUOTE) return stringEnd(bytes, at);
  if (first !== OPEN_BRACE && first !== OPEN_BRACKET) {
    while (!endsScalar(bytes[at] ?? 0)) at++;
    return at;
  }
  for (let depth = 0;;) {
    const byte = bytes[at];
    at = byte === QUOTE ? stringEnd(bytes, at) : at + 1;
    if (byte === OPEN_BRACE || byte === OPEN_BRACKET) depth++;
    else if ((byte === CLOSE_BRACE || byte === CLOSE_BRACKET) && --depth === 0) return at;
  }
}

function endsScalar(byte: number): boolean {
  return byte <= SPACE || byte === COMMA || byte === CLOSE_BRACE || byte === CLOSE_BRACKET;
}

function stringEnd(bytes: Uint8Array, at: number): number {
  for (;;) {
    const byte = bytes[++at];
    if (byte === QUOTE) return at + 1;
    if (byte === BACKSLASH) at++;
  }
}

/** The value of a JSON string, given with its quotes. */
export function unquote(json: string): string {
  return json.includes("\\") ? JSON.parse(json) : json.slice(1, -1);
}

/** A cursor over the members of an object or the elements of an array. */
export class Members {
  /** The current member's name, with its quotes, and its value. */
  nameStart = 0;
  nameEnd = 0;
  start = 0;
  end: number;
  private readonly isObject: boolean;

  constructor(private readonly bytes: Uint8Array, containerStart: number) {
    this.isObject = bytes[containerStart] === OPEN_BRACE;
    this.end = containerStart + 1;
  }

  next(): boolean {
    const { bytes } = this;
    let at = this.skipBlanks(this.end);
    if (bytes[at] === CLOSE_BRACE || bytes[at] === CLOSE_BRACKET) return false;
    if (bytes[at] === COMMA) at = this.skipBlanks(at + 1);
    if (this.isObject) {
      this.nameStart = at;
      this.nameEnd = stringEnd(bytes, at);
      at = this.skipBlanks(this.skipBlanks(this.nameEnd) + 1);
    }
    this.start = at;
    this.end = valueEnd(bytes, at);
    return true;
  }

  get name(): string {
    return unquote(decode(this.bytes, this.nameStart, this.nameEnd));
  }

  /** `utf8` is `name` encoded, which spares decoding all but names with escapes. */
  isNamed(name: string, utf8: Uint8Array): boolean {
    const { bytes, nameStart, nameEnd } = this;
    for (let at = nameStart + 1, i = 0; at < nameEnd - 1; at++, i++) {
      if (bytes[at] === BACKSLASH) return this.name === name;
      if (bytes[at] !== utf8[i]) return false;
    }
    return nameEnd - nameStart - 2 === utf8.length;
  }

  private skipBlanks(at: number): number {
    while (this.bytes[at]! <= SPACE) at++;
    return at;
  }
}

/** The top-level names of a value, if it is an object. */
export function namesIn(bytes: Uint8Array, start: number): string[] {
  const names: string[] = [];
  if (bytes[start] !== OPEN_BRACE) return names;
  for (const members = new Members(bytes, start); members.next();) names.push(members.name);
  return names;
}

/** The value's spelling, if the valid JSON at `start` is an object whose only member is `$watermark`. */
export function watermarkOf(bytes: Uint8Array, start: number): string | undefined {
  if (bytes[start] !== OPEN_BRACE) return undefined;
  const members = new Members(bytes, start);
  if (!members.next() || !members.isNamed(WATERMARK, WATERMARK_UTF8)) return undefined;
  const json = decode(bytes, members.start, members.end);
  return members.next() ? undefined : json;
}
