// The kinds of bytes that the formats tell apart, and the ways from bytes to text.

import {
  CLOSE_BRACE,
  CLOSE_BRACKET,
  NEWLINE,
  OPEN_BRACE,
  OPEN_BRACKET,
  RETURN,
  SPACE,
  TAB,
} from "../bytes.ts";

export function isLineBreak(byte: number): boolean {
  return byte === NEWLINE || byte === RETURN;
}

export function isWhitespace(byte: number): boolean {
  return byte === SPACE || byte === NEWLINE || byte === RETURN || byte === TAB;
}

export function isOpener(byte: number): boolean {
  return byte === OPEN_BRACE || byte === OPEN_BRACKET;
}

export function isCloser(byte: number): boolean {
  return byte === CLOSE_BRACE || byte === CLOSE_BRACKET;
}

const strict = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const lenient = new TextDecoder("utf-8", { ignoreBOM: true });

/** Undefined if the bytes are not UTF-8. */
export function exactText(bytes: Uint8Array): string | undefined {
  try {
    return strict.decode(bytes);
  } catch {
    return undefined;
  }
}

/** For messages and guesses only: bytes that are not UTF-8 are replaced. */
export function roughText(bytes: Uint8Array): string {
  return lenient.decode(bytes);
}
