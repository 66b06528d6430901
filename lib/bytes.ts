// Names for the bytes of lines and of JSON, and conversions between bytes and text.

export const TAB = 0x09;
export const NEWLINE = 0x0a;
export const RETURN = 0x0d;
export const SPACE = 0x20;
export const QUOTE = 0x22;
export const PLUS = 0x2b;
export const COMMA = 0x2c;
export const MINUS = 0x2d;
export const DOT = 0x2e;
export const ZERO = 0x30;
export const NINE = 0x39;
export const COLON = 0x3a;
export const OPEN_BRACKET = 0x5b;
export const BACKSLASH = 0x5c;
export const CLOSE_BRACKET = 0x5d;
export const OPEN_BRACE = 0x7b;
export const CLOSE_BRACE = 0x7d;

/** Never part of UTF-8, so a line that holds it is reported as bad. */
export const UNDECODABLE = 0xff;
/** The start of a line may be valid on its own, as `12` of `1234` is, so it is ended as damaged. */
export const BROKEN_LINE_END: Uint8Array = Uint8Array.of(UNDECODABLE, NEWLINE);
export const NO_BYTES: Uint8Array = new Uint8Array(0);

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export function encode(text: string): Uint8Array {
  return encoder.encode(text);
}

/** `into` must have room for three bytes per character. Gives the number written. */
export function encodeInto(text: string, into: Uint8Array): number {
  return encoder.encodeInto(text, into).written;
}

/** Up to this length, copying ASCII by hand is quicker than a call into the encoder. */
const SHORT_STRING = 32;

/** Like `encodeInto` from `start` on, and quicker for a short text. Gives the end. */
export function encodeAt(text: string, bytes: Uint8Array, start: number): number {
  let ascii = 0;
  if (text.length <= SHORT_STRING) {
    for (let code; ascii < text.length && (code = text.charCodeAt(ascii)) < 0x80;) {
      bytes[start + ascii++] = code;
    }
  }
  if (ascii === text.length) return start + ascii;
  return start + encodeInto(text, bytes.subarray(start, start + 3 * text.length));
}

/** Up to this length, building ASCII by hand is quicker than a call into the decoder. */
const SHORT_TEXT = 48;
/** By length, to be filled again and again. */
const charCodes: number[][] = [];
/** The decoder would copy text that lies in shared memory, which takes several times as long. */
let shared: Buffer | undefined;
/** Loading `Buffer` takes as long as so many copies do, which a small job never makes. */
let copiesLeft = 4096;

export function decode(bytes: Uint8Array, start = 0, end = bytes.length): string {
  if (end - start <= SHORT_TEXT) {
    const codes = charCodes[end - start] ??= new Array(end - start).fill(0);
    let all = 0;
    for (let at = start; at < end; at++) all |= codes[at - start] = bytes[at]!;
    if (all < 0x80) return String.fromCharCode.apply(undefined, codes);
  }
  const { buffer, byteOffset } = bytes;
  if (buffer instanceof ArrayBuffer || (shared === undefined && copiesLeft-- > 0)) {
    return decoder.decode(bytes.subarray(start, end));
  }
  if (shared?.buffer !== buffer) shared = Buffer.from(buffer);
  return shared.toString("utf8", byteOffset + start, byteOffset + end);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** It may give one of the parts themselves. */
export function concat(parts: readonly Uint8Array[]): Uint8Array {
  const filled = parts.filter((part) => part.length > 0);
  if (filled.length === 1) return filled[0]!;
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

export function isBlank(byte: number | undefined): boolean {
  return byte === SPACE || byte === TAB || byte === RETURN;
}

export function isDigit(byte: number | undefined): boolean {
  return byte !== undefined && byte >= ZERO && byte <= NINE;
}

/** The length of the well-formed UTF-8 sequence of two or more bytes at `at`, or 0. */
export function sequenceLength(bytes: Uint8Array, at: number): number {
  const lead = bytes[at]!;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  // The second byte's range rules out overlong forms, surrogates and code points past U+10FFFF.
  const second = bytes[at + 1] ?? 0;
  if (second < (lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80)) return 0;
  if (second > (lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf)) return 0;
  for (let i = 2; i < length; i++) if (((bytes[at + i] ?? 0) & 0xc0) !== 0x80) return 0;
  return length;
}

/** Like `decode`, but a byte that is not UTF-8 is shown as `\xNN` instead of being lost. */
export function decodeShowingFaults(bytes: Uint8Array, start: number, end: number): string {
  let text = "";
  let from = start;
  for (let at = start; at < end;) {
    const length = bytes[at]! < 0x80 ? 1 : sequenceLength(bytes, at);
    if (length === 0 || at + length > end) {
      text += `${decode(bytes, from, at)}\\x${bytes[at]!.toString(16).toUpperCase()}`;
      from = ++at;
    } else at += length;
  }
  return text + decode(bytes, from, end);
}
