// A quick look for what `mayNeedMark` in lib/record/mark_question.ts tests in full.

import { nonDigits } from "./digits.ts";
import { BACKSLASH, COMMA, DOT, matches } from "./json.ts";

/** Whether the text has a point or a comma before three digits, or an escape that could hide one. */
export function mayHaveThousands(at: usize, end: usize): bool {
  for (; at < end; at += 16) {
    const bytes = v128.load(at);
    const digits = ~(nonDigits(at) | nonDigits(at + 16) << 16);
    const marks = (matches(bytes, DOT) | matches(bytes, COMMA)) & digits >> 1 & digits >> 2 & digits >> 3;
    const found = marks | matches(bytes, BACKSLASH);
    if (found) return at + <usize> ctz(found) < end;
  }
  return false;
}
