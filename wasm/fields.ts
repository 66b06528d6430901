// Finds a field among an object's members, as lib/record/field.ts would, or says that it cannot be sure.

import { NO_FIELD, UNSURE_FIELD } from "../lib/record/scan/layout.ts";
import { skipDigits, valueOfDigits, ZERO } from "./digits.ts";
import {
  byteAt,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COMMA,
  DOT,
  isLetter,
  lastEscape,
  LOWER_CASE,
  matches,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  sameBytes,
  skipBlanks,
  skipColon,
  skipString,
  skipValue,
  SPACE,
} from "./json.ts";
import { unescape } from "./unescape.ts";

// A member in a list.
const NAME: usize = 0;
const NAME_LENGTH: usize = 4;
export const VALUE: usize = 8;
export const VALUE_END: usize = 12;
const MEMBER: usize = 16;

/** For the names of one record that have escapes, without them. */
const NAMES_BYTES: usize = 4096;
/** `$wat`, which may begin the name of a watermark. */
const WATERMARK_START: u32 = 0x74617724;
const MOST_INDEX_DIGITS: usize = 9;

/** The end of the list that was made last. */
export let listEnd: usize = 0;
let listLimit: usize = 0;
/** The object of that list. */
let listed: usize = 0;
/** What `digestAt` counts from. */
let digests: usize = 0;
let namesFree: usize = 0;
let namesEnd: usize = 0;
/** Whether the last search would end otherwise if one of the line's values were another object or array. */
export let hingesOnValue = false;

/** Each member also gets a byte, so that a search can look at sixteen at once. */
export function placeLists(start: usize, end: usize): void {
  namesEnd = end;
  end -= NAMES_BYTES;
  listLimit = start + ((end - start) / (MEMBER + 1) - 2) * MEMBER;
  digests = listLimit + 2 * MEMBER - start / MEMBER;
}

/** `listMembers` for a whole line. It gives 0 too if that may be a watermark. */
export function listRecord(object: usize, list: usize): usize {
  namesFree = namesEnd - NAMES_BYTES;
  const end = listMembers(object, list);
  return listEnd > list && load<u32>(load<usize>(list, NAME)) == WATERMARK_START ? 0 : end;
}

/** Like `skipValue` for an object, and lists its members. It gives 0 too if it cannot take a name. */
function listMembers(object: usize, list: usize): usize {
  let at = skipBlanks(object + 1);
  listEnd = list;
  listed = 0;
  if (byteAt(at) == CLOSE_BRACE) return at + 1;
  for (; list < listLimit; list += MEMBER) {
    if (byteAt(at) != QUOTE) return 0;
    const name = at + 1;
    if (!(at = skipString(at))) return 0;
    if (lastEscape < name || lastEscape >= at) setName(list, name, at - 1);
    else if (!setEscapedName(list, name, at - 1)) return 0;
    const value = skipColon(at);
    if (!value || !(at = skipValue(value, 1))) return 0;
    store<usize>(list, value, VALUE);
    store<usize>(list, at, VALUE_END);
    if (byteAt(at) != COMMA && byteAt(at = skipBlanks(at)) != COMMA) {
      listEnd = list + MEMBER;
      listed = object;
      return byteAt(at) == CLOSE_BRACE ? at + 1 : 0;
    }
    at = skipBlanks(at + 1);
  }
  return 0;
}

function setName(member: usize, start: usize, end: usize): void {
  store<usize>(member, start, NAME);
  store<usize>(member, end - start, NAME_LENGTH);
  store<u8>(digestAt(member), digestOf(start, end - start));
}

/**
 * Says whether it could.
 * @noinline
 */
function setEscapedName(member: usize, start: usize, end: usize): bool {
  const written = end - start <= namesEnd - namesFree ? unescape(namesFree, start, end) : 0;
  if (!written) return false;
  setName(member, namesFree, written);
  namesFree = written;
  return true;
}

/** Gives the member, `NO_FIELD` or `UNSURE_FIELD`. Lists of nested objects are made after `end`. */
export function findField(list: usize, end: usize, path: usize, length: usize): i32 {
  hingesOnValue = false;
  const named = lastNamed(list, end, path, length);
  if (named) return <i32> named;
  if (length == 1 && byteAt(path) == DOT) return UNSURE_FIELD;
  const exact = followDots(list, end, path, length, false);
  if (exact != NO_FIELD) return exact;
  return isAsciiPath(path, length) ? follow(list, end, path, length, true) : UNSURE_FIELD;
}

/** Like `findField`, for a member of exactly that name. It is not sure of one whose name repeats. */
export function findName(list: usize, end: usize, name: usize, length: usize): i32 {
  hingesOnValue = false;
  const named = lastNamed(list, end, name, length);
  return !named ? NO_FIELD : lastNamed(list, named, name, length) ? UNSURE_FIELD : <i32> named;
}

/** Tries the whole path as a name, and then each of its beginnings, the shortest first. */
function follow(list: usize, end: usize, path: usize, length: usize, loosely: bool): i32 {
  const whole = childNamed(list, end, path, length, loosely);
  return whole != NO_FIELD ? whole : followDots(list, end, path, length, loosely);
}

function followDots(list: usize, end: usize, path: usize, length: usize, loosely: bool): i32 {
  for (let dot: usize = 0; (dot += ctz(matches(v128.load(path + dot), DOT) | 1 << 15)) < length; dot++) {
    if (byteAt(path + dot) != DOT) continue;
    const child = childNamed(list, end, path, dot, loosely);
    if (child == NO_FIELD) continue;
    if (child == UNSURE_FIELD) return child;
    const found = followInto(load<usize>(child, VALUE), end, path + dot + 1, length - dot - 1, loosely);
    if (found != NO_FIELD) return found;
  }
  return NO_FIELD;
}

/** Lists are made from `free` on. */
function followInto(value: usize, free: usize, path: usize, length: usize, loosely: bool): i32 {
  if (byteAt(value) == OPEN_BRACE) {
    if (value != listed && !listMembers(value, free)) return UNSURE_FIELD;
    return follow(free, listEnd, path, length, loosely);
  }
  const found = byteAt(value) == OPEN_BRACKET ? followIndex(value, free, path, length, loosely) : NO_FIELD;
  if (found <= 0) hingesOnValue = true;
  return found;
}

/** @noinline */
function followIndex(array: usize, free: usize, path: usize, length: usize, loosely: bool): i32 {
  const digits = min(skipDigits(path) - path, length);
  const isIndex = digits > 0 && (digits == length || byteAt(path + digits) == DOT) &&
    (digits == 1 || byteAt(path) != ZERO);
  if (!isIndex) return NO_FIELD;
  if (digits > MOST_INDEX_DIGITS || free >= listLimit) return UNSURE_FIELD;
  const element = elementOf(array, <i32> valueOfDigits(path, digits));
  if (!element) return NO_FIELD;
  if (digits < length) return followInto(element, free, path + digits + 1, length - digits - 1, loosely);
  listed = 0;
  store<usize>(free, element, VALUE);
  store<usize>(free, skipValue(element, 1), VALUE_END);
  return <i32> free;
}

/** Of a valid array. Gives 0 if that is too short. */
function elementOf(array: usize, index: i32): usize {
  let at = skipBlanks(array + 1);
  if (byteAt(at) == CLOSE_BRACKET) return 0;
  for (; index > 0; index--) {
    at = skipBlanks(skipValue(at, 1));
    if (byteAt(at) != COMMA) return 0;
    at = skipBlanks(at + 1);
  }
  return at;
}

function childNamed(list: usize, end: usize, name: usize, length: usize, loosely: bool): i32 {
  const exact = lastNamed(list, end, name, length);
  if (exact || !loosely) return exact ? <i32> exact : NO_FIELD;
  for (let member = end - MEMBER; member >= list; member -= MEMBER) {
    const other = load<usize>(member, NAME);
    const otherLength = load<usize>(member, NAME_LENGTH);
    if (otherLength < length) continue;
    // A longer name may still be this one, with blanks around it or a letter that shrinks in lower case.
    if (otherLength > length && !isTrimmedAscii(other, otherLength)) return UNSURE_FIELD;
    if (otherLength == length && sameButForCase(name, other, length)) return <i32> member;
  }
  return NO_FIELD;
}

function lastNamed(list: usize, end: usize, name: usize, length: usize): usize {
  const digest = digestOf(name, length);
  for (; end > list; end -= 16 * MEMBER) {
    // The highest bit is the last member's.
    let alike = matches(v128.load(digestAt(end) - 16), digest) << 16;
    for (; alike; alike ^= 1 << 31 - clz(alike)) {
      const member = end - (clz(alike) + 1) * MEMBER;
      if (member < list) return 0;
      if (load<usize>(member, NAME_LENGTH) == length && sameBytes(load<usize>(member, NAME), name, length)) {
        return member;
      }
    }
  }
  return 0;
}

function digestAt(member: usize): usize {
  return digests + member / MEMBER;
}

function digestOf(name: usize, length: usize): i32 {
  return <i32> length * (2 * byteAt(name) + 1);
}

function sameButForCase(a: usize, b: usize, length: usize): bool {
  for (let at: usize = 0; at < length; at++) {
    const ours = byteAt(a + at);
    const theirs = byteAt(b + at);
    if (isLetter(ours) ? (ours ^ theirs) & ~LOWER_CASE : ours ^ theirs) return false;
  }
  return true;
}

function isTrimmedAscii(name: usize, length: usize): bool {
  if (byteAt(name) <= SPACE || byteAt(name + length - 1) <= SPACE) return false;
  let at: usize = 0;
  while (at < length && !i8x16.bitmask(v128.load(name + at))) at += 16;
  return at >= length || at + <usize> ctz(i8x16.bitmask(v128.load(name + at))) >= length;
}

/** Whether each name in the path is ASCII, with no blanks around it. */
function isAsciiPath(path: usize, length: usize): bool {
  for (let at = path; at < path + length; at++) {
    const isEdge = at == path || at + 1 == path + length || byteAt(at - 1) == DOT || byteAt(at + 1) == DOT;
    if (byteAt(at) >= 0x80 || byteAt(at) < (isEdge ? SPACE + 1 : SPACE)) return false;
  }
  return true;
}
