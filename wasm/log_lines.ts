// Writes the JSON of the usual lines of an access log and of logfmt. The decoders in lib/formats/logs define what a
// line means, and get each line that is declined here. Whether it is UTF-8 is left to the scanner of that JSON.
//
// Each function takes a line that ends with LF or CRLF, and gives the end of its JSON, or 0.

import { splat } from "./constants.ts";
import { copy, copyShort, putByte } from "./copy.ts";
import { isDigit, skipDigits } from "./digits.ts";
import {
  BACKSLASH,
  byteAt,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  DOT,
  isLetter,
  MINUS,
  NEWLINE,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  RETURN,
  sameBytes,
  SPACE,
} from "./json.ts";
import { endOf, setSpan, SPAN, spanAt, startOf } from "./block.ts";
import { TEXT_STRIDE } from "../lib/record/scan/layout.ts";

const EQUALS = 0x3d;
const SLASH = 0x2f;
const UNDERSCORE = 0x5f;
const AT_SIGN = 0x40;
const MOST_PAIRS: usize = 64;

/** The next byte to read, the next to write, and the next label. */
let at: usize = 0;
let to: usize = 0;
let label: usize = 0;

/** `labels` is a list of texts: `"vhost":"`, and the same for each further member, in their order. */
export function accessLogJson(line: usize, json: usize, labels: usize): usize {
  at = line;
  to = json;
  const second = wordEnd(line) + 1;
  const hasVirtualHost = isAddress(second, wordEnd(second));
  label = hasVirtualHost ? labels : labels + TEXT_STRIDE;
  if (hasVirtualHost && !takeHost()) return 0;
  if (!takeHost() || byteAt(at) != MINUS || !take(at + 1, SPACE) || !take(wordEnd(at), SPACE)) return 0;
  if (!skip(OPEN_BRACKET)) return 0;
  const timeEnd = stopAt(at, CLOSE_BRACKET, true);
  if (timeEnd - at < 6 || timeEnd - at > 64 || !take(timeEnd, CLOSE_BRACKET)) return 0;
  if (!skip(SPACE) || !skip(QUOTE)) return 0;
  if (!take(wordEnd(at), SPACE) || !take(stopAt(at, SPACE, false), SPACE) || !take(wordEnd(at), QUOTE)) {
    return 0;
  }
  if (!skip(SPACE) || skipDigits(at) != at + 3 || !take(at + 3, SPACE)) return 0;
  const sizeEnd = byteAt(at) == MINUS ? at + 1 : skipDigits(at);
  if (sizeEnd == at) return 0;
  putMember(sizeEnd);
  if (isLineEnd(at)) return endObject(json);
  if (!takeQuoted() || !takeQuoted()) return 0;
  return isLineEnd(at) || takeExtra() ? endObject(json) : 0;
}

/** `names` is room for a span for each pair. */
export function logfmtJson(line: usize, json: usize, names: usize): usize {
  if (!isUsualName(line, stopAt(line, EQUALS, true))) return 0;
  at = line;
  to = json;
  for (let name = names; !isLineEnd(at); name += SPAN) {
    const end = min(stopAt(at, EQUALS, true), wordEnd(at));
    if (end == at || byteAt(end) != EQUALS || name == names + MOST_PAIRS * SPAN) return 0;
    for (let other = names; other < name; other += SPAN) {
      const span = spanAt(other);
      if (endOf(span) - startOf(span) == end - at && sameBytes(startOf(span), at, end - at)) return 0;
    }
    setSpan(name, at, end);
    to = copyShort(putByte(putByte(to, COMMA), QUOTE), at, end - at);
    to = putByte(putByte(putByte(to, QUOTE), COLON), QUOTE);
    at = end + 1;
    const isQuoted = skip(QUOTE);
    const valueEnd = isQuoted ? closingQuote(at) : stopAt(at, SPACE, false);
    // The decoder trims a line's end of blanks beyond ASCII too.
    if (!valueEnd || (!isQuoted && byteAt(valueEnd - 1) >= 0x80)) return 0;
    to = putByte(copy(to, at, valueEnd - at), QUOTE);
    at = valueEnd + <usize> isQuoted;
    if (!skip(SPACE) && !isLineEnd(at)) return 0;
    while (skip(SPACE));
  }
  return endObject(json);
}

/** The first `stop` or byte that JSON must escape from `from` on or, if `isAscii`, the first byte beyond ASCII. */
function stopAt(from: usize, stop: i32, isAscii: bool): usize {
  while (true) {
    const bytes = v128.load(from);
    const marks = v128.or(i8x16.eq(bytes, splat(QUOTE)), i8x16.eq(bytes, splat(BACKSLASH)));
    const others = isAscii ? i8x16.lt_s(bytes, splat(SPACE)) : i8x16.lt_u(bytes, splat(SPACE));
    const stops = i8x16.bitmask(v128.or(v128.or(marks, others), i8x16.eq(bytes, splat(stop))));
    if (stops) return from + ctz(stops);
    from += 16;
  }
}

function wordEnd(from: usize): usize {
  return stopAt(from, SPACE, true);
}

function isLineEnd(place: usize): bool {
  return byteAt(place + <usize> (byteAt(place) == RETURN)) == NEWLINE;
}

function skip(byte: i32): bool {
  if (byteAt(at) != byte) return false;
  at++;
  return true;
}

function putLabel(): void {
  to = copyShort(putByte(to, COMMA), startOf(spanAt(label)), endOf(spanAt(label)));
  label += TEXT_STRIDE;
}

function putMember(end: usize): void {
  putLabel();
  to = putByte(copy(to, at, end - at), QUOTE);
  at = end;
}

/** Writes the next member, which must not be empty, and passes over the byte that must follow it. */
function take(end: usize, follower: i32): bool {
  if (end == at || byteAt(end) != follower) return false;
  putMember(end);
  at++;
  return true;
}

/** A comma would start a proxy's list of clients. */
function takeHost(): bool {
  const end = wordEnd(at);
  return stopAt(at, COMMA, true) >= end && take(end, SPACE);
}

function takeQuoted(): bool {
  if (!skip(SPACE) || !skip(QUOTE)) return false;
  putMember(stopAt(at, QUOTE, false));
  return skip(QUOTE);
}

/** The rest of the line, which may hold quotes. */
function takeExtra(): bool {
  if (!skip(SPACE) || byteAt(at) <= SPACE) return false;
  putLabel();
  while (true) {
    const end = stopAt(at, QUOTE, false);
    to = copy(to, at, end - at);
    at = end + 1;
    if (byteAt(end) < SPACE) {
      to = putByte(to, QUOTE);
      return isLineEnd(end);
    }
    to = putByte(putByte(to, BACKSLASH), byteAt(end));
  }
}

function isAddress(start: usize, end: usize): bool {
  if (end - start < 7 || end - start > 15) return false;
  while (start < end && (isDigit(byteAt(start)) || byteAt(start) == DOT)) start++;
  return start == end;
}

/** The first name must show that the line is logfmt. */
function isUsualName(start: usize, end: usize): bool {
  for (let place = start; place < end; place++) {
    const byte = byteAt(place);
    if (isLetter(byte) || isDigit(byte) || byte == UNDERSCORE || byte == AT_SIGN) continue;
    if (place == start || (byte != DOT && byte != COLON && byte != SLASH && byte != MINUS)) return false;
  }
  return end > start;
}

/** Or 0, unless each escape before it is spelled as in JSON. */
function closingQuote(from: usize): usize {
  while (byteAt(from = stopAt(from, QUOTE, false)) == BACKSLASH) {
    const byte = byteAt(from + 1);
    const isLetterEscape = byte == 0x6e /* n */ || byte == 0x72 /* r */ || byte == 0x74 /* t */;
    if (byte != QUOTE && byte != BACKSLASH && !isLetterEscape) return 0;
    from += 2;
  }
  return byteAt(from) == QUOTE ? from : 0;
}

/** Each member has been written after a comma. */
function endObject(json: usize): usize {
  store<u8>(json, OPEN_BRACE);
  return putByte(to, CLOSE_BRACE);
}
