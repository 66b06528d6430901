// The loops that take in a stretch, a list of records at their times. lib/record/stretch.ts explains each.

import * as layout from "../lib/record/layout.ts";
import { ITEM_BYTES } from "../lib/record/layout.ts";
import { entryOf, greater, lesser, positionOf } from "./list.ts";

export function countScanned(start: usize, end: usize, isTimed: bool): usize {
  let item = start;
  while (item < end && entryOf(item) && !(isTimed && isNaN(positionOf(item)))) item += ITEM_BYTES;
  return (item - start) / ITEM_BYTES;
}

export function countKeyed(start: usize, end: usize): usize {
  let item = start;
  while (item < end && load<i32>(entryOf(item), layout.KEY_LENGTH)) item += ITEM_BYTES;
  return (item - start) / ITEM_BYTES;
}

/** Gives how many have no key. */
export function placeAll(item: usize, end: usize, ordinal: f64, lineOffset: i32, setsTimes: bool): i32 {
  let keyless = 0;
  for (; item < end; item += ITEM_BYTES, ordinal++) {
    const entry = entryOf(item);
    store<i32>(entry, lineOffset, layout.LINE_OFFSET);
    store<f64>(entry, ordinal, layout.ORDINAL);
    if (setsTimes) store<f64>(entry, positionOf(item), layout.TS);
    keyless += <i32> !load<i32>(entry, layout.KEY_LENGTH);
  }
  return keyless;
}

/** `forms` is the address of a word for each column, with a bit for each form that is to be counted. */
export function countOfForms(start: usize, end: usize, forms: usize, columns: usize): usize {
  let item = start;
  while (item < end && hasForms(entryOf(item) + layout.HEADER_BYTES, forms, forms + columns * 4)) {
    item += ITEM_BYTES;
  }
  return (item - start) / ITEM_BYTES;
}

function hasForms(column: usize, forms: usize, end: usize): bool {
  do {
    const form = <u32> load<u8>(column, layout.COLUMN_FORM);
    if (form > <u32> layout.FORM_MASK || !(load<u32>(forms) >> form & 1)) return false;
    column += layout.COLUMN_BYTES;
  } while ((forms += 4) < end);
  return true;
}

/** Does what `WatermarkTracker.observe` would, and counts the times before the first that is late. */
export function surveyTimes(start: usize, end: usize, watermark: f64, maxTime: f64, lag: f64): usize {
  let least = Infinity;
  let greatest = -Infinity;
  let disorder: f64 = 0;
  let leap: f64 = 0;
  let item = start;
  for (; item < end; item += ITEM_BYTES) {
    const time = positionOf(item);
    if (time <= watermark) break;
    const ahead = time - maxTime;
    if (ahead > leap && ahead < Infinity) {
      leap = ahead;
      store<f64>(layout.TIMES_LEAP_INDEX, (item - start) / ITEM_BYTES);
    }
    disorder = greater(disorder, -ahead);
    least = lesser(least, time);
    greatest = greater(greatest, time);
    maxTime = greater(maxTime, time);
    watermark = greater(watermark, time - lag);
  }
  store<f64>(layout.TIMES_LEAST, least);
  store<f64>(layout.TIMES_GREATEST, greatest);
  store<f64>(layout.TIMES_DISORDER, disorder);
  store<f64>(layout.TIMES_LEAP, leap);
  return (item - start) / ITEM_BYTES;
}
