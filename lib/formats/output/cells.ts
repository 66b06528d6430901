// What the JSON text of a cell stands for.

import { decode, MINUS, QUOTE, ZERO } from "../../bytes.ts";
import { MAX_TIME } from "../../limits.ts";
import { unquote } from "../../record/members.ts";
import { DAY } from "../../time/calendar.ts";

/** A string's value, or any other value as it is written. */
export function textOf(bytes: Uint8Array, start: number, end: number): string {
  const json = decode(bytes, start, end);
  return bytes[start] === QUOTE ? unquote(json) : json;
}

/** NaN unless it is a whole number that is a date in every zone. */
export function timeOf(bytes: Uint8Array, start: number, end: number): number {
  const isNegative = bytes[start] === MINUS;
  let time = 0;
  for (let at = isNegative ? start + 1 : start; at < end; at++) {
    const digit = bytes[at]! - ZERO;
    if (digit < 0 || digit > 9) return NaN;
    time = 10 * time + digit;
  }
  return time > MAX_TIME - DAY ? NaN : isNegative ? -time : time;
}
