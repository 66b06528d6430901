// Finds one member of lines of JSON without parsing them, for a first pass. That need not validate a line: a time
// taken from a bad one can only lower a watermark.

import { NO_FIELD } from "../lib/record/scan/layout.ts";
import { addLine, endBlockAt, LIST_BYTES, setSpan, SPAN } from "./block.ts";
import { splat } from "./constants.ts";
import { nonDigits } from "./digits.ts";
import {
  BACKSLASH,
  BRACKET_TO_BRACE,
  byteAt,
  CLOSE_BRACE,
  COLON,
  COMMA,
  DOT,
  findNewline,
  matches,
  NEWLINE,
  OPEN_BRACE,
  QUOTE,
  sameBytes,
  SPACE,
} from "./json.ts";

/**
 * Makes a block of lines. `list` gets the value's span for those in which the name stands exactly once,
 * before any nested value and with no escape about.
 * @noinline
 */
export function glanceAtLines(
  at: usize,
  end: usize,
  name: usize,
  length: usize,
  list: usize,
): void {
  const firstLetters = splat(byteAt(name));
  let line: usize = 0;
  for (; line < LIST_BYTES && at < end; line += SPAN) {
    let stop = at;
    let found: usize = 0;
    if (byteAt(at) == OPEN_BRACE && length > 0) {
      stop = findStop(at + 1, name, length, firstLetters, true);
      if (byteAt(stop) == QUOTE) stop = findStop((found = stop) + 1, name, length, firstLetters, false);
    }
    const isWhole = byteAt(stop) == NEWLINE;
    const newline = isWhole ? stop : findNewline(stop);
    addLine(line, newline);
    if (isWhole && found) listValue(list + line, found + length + 2, newline);
    else setSpan(list + line, NO_FIELD, NO_FIELD);
    at = newline + 1;
  }
  endBlockAt(line);
}

/** The first newline, backslash, opening quote of the name or, if asked, bracket or brace that opens. */
function findStop(at: usize, name: usize, length: usize, firstLetters: v128, atOpeners: bool): usize {
  while (true) {
    const found = stopsAt(at, length, firstLetters, atOpeners) |
      stopsAt(at + 16, length, firstLetters, atOpeners) << 16;
    if (!found) {
      at += 32;
      continue;
    }
    at += ctz(found);
    if (byteAt(at) != QUOTE || sameBytes(at + 1, name, length)) return at;
    at++;
  }
}

function stopsAt(at: usize, length: usize, firstLetters: v128, atOpeners: bool): i32 {
  const bytes = v128.load(at);
  const quotes = splat(QUOTE);
  let stops = v128.or(i8x16.eq(bytes, splat(NEWLINE)), i8x16.eq(bytes, splat(BACKSLASH)));
  if (atOpeners) stops = v128.or(stops, i8x16.eq(v128.or(bytes, splat(BRACKET_TO_BRACE)), splat(OPEN_BRACE)));
  const inQuotes = v128.and(i8x16.eq(bytes, quotes), i8x16.eq(v128.load(at + length, 1), quotes));
  return i8x16.bitmask(v128.or(stops, v128.and(inQuotes, i8x16.eq(v128.load(at, 1), firstLetters))));
}

/** For a string, or a number of digits and a point, that follows its name closely. */
function listValue(span: usize, colon: usize, newline: usize): void {
  const start = colon + 1 + <usize> (byteAt(colon + 1) == SPACE);
  let end = start;
  if (byteAt(start) == QUOTE) {
    let quotes = matches(v128.load(++end), QUOTE);
    while (!quotes && end < newline) quotes = matches(v128.load(end += 16), QUOTE);
    end += ctz(quotes) + 1;
  } else {
    const others = nonDigits(start) | nonDigits(start + 16) << 16;
    end += ctz(byteAt(start + ctz(others)) == DOT ? others & others - 1 : others);
  }
  const next = byteAt(end);
  const isWhole = byteAt(colon) == COLON && (next == COMMA || next == CLOSE_BRACE || next == SPACE);
  if (isWhole && end > start && end < newline) setSpan(span, start, end);
  else setSpan(span, NO_FIELD, NO_FIELD);
}
