// The kinds of bytes that the formats tell apart, and the ways from bytes to text.

import {
  CLOSE_BRACE,
  CLOSE_BRACKET,
  NEWLINE,
  OPEN_BRACE,
  OPEN_BRACKET,
  RETURN,
  sequenceLength,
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

const lenient = new TextDecoder("utf-8", { ignoreBOM: true });

/** Undefined if the bytes are not UTF-8. A decoder that throws would take ten times as long to say so. */
export function exactText(bytes: Uint8Array): string | undefined {
  const text = roughText(bytes);
  return !text.includes("\ufffd") || isUtf8(bytes) ? text : undefined;
}

function isUtf8(bytes: Uint8Array): boolean {
  for (let at = 0, length; at < bytes.length; at += length) {
    if ((length = bytes[at]! < 0x80 ? 1 : sequenceLength(bytes, at)) === 0) return false;
  }
  return true;
}

/** Each file of several that were joined may start with one. */
export function withoutByteOrderMark(line: string): string {
  return line[0] === "\uFEFF" ? line.slice(1) : line;
}

/** For messages and guesses only: bytes that are not UTF-8 are replaced. */
export function roughText(bytes: Uint8Array): string {
  return lenient.decode(bytes);
}

export function isJson(line: string): boolean {
  try {
    JSON.parse(line);
    return true;
  } catch {
    return false;
  }
}
