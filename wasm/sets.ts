// Puts what --set has computed into a record as its entry is built. lib/expression/scanned_steps.ts has left the JSON
// of the values in the task, with a list of spans for each member that is set.

import * as layout from "../lib/record/scan/layout.ts";
import { endOf, isFound, LIST_BYTES, setSpan, spanAt, startOf } from "./block.ts";
import { copy, putByte } from "./copy.ts";
import { byteAt, COMMA, SPACE } from "./json.ts";
import { fieldOf, keyLists, listsEnd, nameLists, plan, setCount, timeList, valueLists } from "./task.ts";

/** If the time is a member that is set, lists its values as the times. Says whether it is. */
export function takeSetTimes(): bool {
  const set = setCount && timeList < listsEnd ? setOf(timeList) : -1;
  if (set >= 0) copy(timeList, valueLists + set * LIST_BYTES, LIST_BYTES);
  return set >= 0;
}

/** A record grows by no more than this. */
export function growthBySets(line: usize): usize {
  let growth: usize = 0;
  for (let set: usize = 0; set < setCount; set++) {
    growth += 1 + endOf(labelOf(set)) + lengthOf(spanAt(valueLists + set * LIST_BYTES + line));
  }
  return growth;
}

/**
 * For the object from `text` to `end`, whose fields' spans lie in `source`. Gives its new end, and from then on the
 * spans lie in it.
 * @noinline
 */
export function applySets(line: usize, text: usize, end: usize, source: usize): usize {
  if (source != text) moveSpans(line, 0, text - source);
  for (let set: usize = 0; set < setCount; set++) {
    const value = spanAt(valueLists + set * LIST_BYTES + line);
    const member = nameLists + set * LIST_BYTES + line;
    const isNew = !isFound(spanAt(member));
    let from = isNew ? end - 1 : startOf(spanAt(member));
    while (isNew && byteAt(from - 1) <= SPACE) from--;
    const rest = isNew ? from : endOf(spanAt(member));
    const hasComma = isNew && from > text + 1;
    const label = labelOf(set);
    const start = isNew ? from + <usize> hasComma + endOf(label) : from;
    const growth = start + lengthOf(value) - rest;
    move(rest + growth, rest, end - rest);
    moveSpans(line, rest, growth);
    if (isNew) move(hasComma ? putByte(from, COMMA) : from, startOf(label), endOf(label));
    move(start, startOf(value), lengthOf(value));
    setSpan(member, start, start + lengthOf(value));
    end += growth;
  }
  for (let list = keyLists; list < timeList; list += LIST_BYTES) {
    if (setOf(list) >= 0) store<u64>(list + line, spanAt(nameLists + setOf(list) * LIST_BYTES + line));
  }
  return end;
}

/** Which of the members that are set a field is, or -1. */
function setOf(list: usize): i32 {
  return load<i32>(load<usize>(plan, layout.PLAN_FIELD_SETS) + fieldOf(list) * 4);
}

/** The address and the length of `"name":`. */
function labelOf(set: usize): u64 {
  return spanAt(load<usize>(plan, layout.PLAN_SET_LABELS) + set * layout.TEXT_STRIDE);
}

function lengthOf(span: u64): usize {
  return endOf(span) - startOf(span);
}

/** Moves those of the line's spans that start at `from` or later. */
function moveSpans(line: usize, from: usize, by: usize): void {
  for (let list = nameLists; list < timeList; list += LIST_BYTES) {
    const span = spanAt(list + line);
    if (isFound(span) && startOf(span) >= from) setSpan(list + line, startOf(span) + by, endOf(span) + by);
  }
}

/** Unlike `copy` it touches nothing past the end, and the two places may overlap. */
function move(to: usize, from: usize, length: usize): void {
  let left = length;
  if (to > from) {
    for (; left >= 8; left -= 8) store<u64>(to + left - 8, load<u64>(from + left - 8));
    for (; left > 0; left--) store<u8>(to + left - 1, load<u8>(from + left - 1));
  } else {
    for (; left >= 8; left -= 8) store<u64>(to + length - left, load<u64>(from + length - left));
    for (; left > 0; left--) store<u8>(to + length - left, load<u8>(from + length - left));
  }
}
