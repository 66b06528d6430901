// Finds the end of a JSON record that cannot be used, so that the records after it are still read.
// Within one line, brackets show the end. Over several lines, damage may have upset the brackets, and
// indentation shows it: the record's margin is the indentation of the line on which it starts.

import { BACKSLASH, CLOSE_BRACKET, COLON, COMMA, OPEN_BRACKET, QUOTE } from "../../bytes.ts";
import { isCloser, isLineBreak, isOpener, isWhitespace } from "../bytes.ts";

/** Plain data, because a checkpoint may fall inside the record. */
export type Recovery = {
  margin: number;
  /** The record is an element of an array of records. */
  isElement: boolean;
  /** The record is only past a limit, so its brackets hold over several lines too. */
  isSound: boolean;
  firstByte: number;
  /** The latest byte that is not whitespace. */
  lastByte: number;
  /** There has been whitespace since `lastByte`. */
  afterGap: boolean;
  depth: number;
  inString: boolean;
  escaped: boolean;
  onFirstLine: boolean;
  /** The blanks on this line so far, or -1 once there has been anything else. */
  blanks: number;
};

export function startRecovery(
  record: Pick<Recovery, "margin" | "isElement" | "isSound" | "firstByte">,
): Recovery {
  return {
    ...record,
    lastByte: -1,
    afterGap: false,
    depth: 0,
    inString: false,
    escaped: false,
    onFirstLine: true,
    blanks: -1,
  };
}

/** Goes on through `bytes[from..to)`, and gives the index at which the record ends, or -1. */
export function findRecordEnd(state: Recovery, bytes: Uint8Array, from: number, to: number): number {
  for (let at = from; at < to; at++) {
    const byte = bytes[at]!;
    if (isLineBreak(byte)) {
      state.inString = state.escaped = state.onFirstLine = false;
      state.afterGap = true;
      state.blanks = 0;
    } else if (state.inString) {
      state.inString = state.escaped || byte !== QUOTE;
      state.escaped = byte === BACKSLASH && !state.escaped;
    } else if (isWhitespace(byte)) {
      state.afterGap = true;
      if (state.blanks >= 0) state.blanks++;
    } else {
      const atMargin = state.blanks >= 0 && state.blanks <= state.margin;
      if (state.lastByte !== -1 && endsBefore(state, byte, atMargin)) return at;
      state.blanks = -1;
      state.afterGap = false;
      state.lastByte = byte;
      if (byte === QUOTE) state.inString = true;
      else if (isOpener(byte)) state.depth++;
      else if (isCloser(byte) && --state.depth <= 0 && endsWithCloser(state, atMargin)) return at + 1;
    }
  }
  return -1;
}

function endsBefore(state: Recovery, byte: number, atMargin: boolean): boolean {
  const { depth, isElement, isSound, onFirstLine } = state;
  const endsElement = isElement && depth <= 0 && (byte === COMMA || byte === CLOSE_BRACKET);
  if (isSound) {
    if (depth <= 0) return endsElement || state.afterGap || isOpener(byte);
    return atMargin && isOpener(byte) && ![COMMA, COLON, OPEN_BRACKET].includes(state.lastByte);
  }
  if (!atMargin) return onFirstLine && endsElement;
  if (isElement && byte === CLOSE_BRACKET) return state.firstByte !== OPEN_BRACKET;
  return isOpener(byte) || (depth <= 0 && !isCloser(byte));
}

function endsWithCloser(
  { isSound, isElement, onFirstLine, firstByte }: Recovery,
  atMargin: boolean,
): boolean {
  return isSound || atMargin || (onFirstLine && !isElement && isOpener(firstByte));
}

/**
 * A record that is cut off takes the next one for a part of itself, and the damage shows only after that.
 * Gives the start of the last line in `record` that opens a value at the margin, or -1.
 */
export function findSwallowedRecord(record: Uint8Array, margin: number): number {
  for (let at = record.length - 1; at > 0; at--) {
    if (!isOpener(record[at]!)) continue;
    let before = at - 1;
    while (before > 0 && isWhitespace(record[before]!) && !isLineBreak(record[before]!)) before--;
    if (isLineBreak(record[before]!) && at - before - 1 <= margin) return at;
  }
  return -1;
}
