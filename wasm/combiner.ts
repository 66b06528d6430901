// Adds up queued entries in the rows of their keys and groups. lib/runtime/entry_combiner.ts owns the table.

import * as table from "../lib/record/combiner_layout.ts";
import * as layout from "../lib/record/layout.ts";
import { endOf, spanAt, startOf } from "./block.ts";
import { isSureAmount } from "./column.ts";
import { powerOfTen } from "./constants.ts";
import { guessNumber, knownNumber, likelyText, touchSlots } from "./dictionary.ts";
import { entryOf, positionOf } from "./list.ts";

// Of the combiner in hand. Unlike the memory, globals cost no bounds check.
let dictionary: usize = 0;
let rows: usize = 0;
let rowCount = 0;
let rowBytes = 0;
let keyBits = 0;
let measures: usize = 0;
let measuresEnd: usize = 0;

/** Queues the items for a group, up to the first with another position or a time outside `[from, to)`. Gives that. */
export function queueAlike(item: usize, end: usize, group: i32, position: f64, from: f64, to: f64): usize {
  for (; item < end && positionOf(item) == position; item += layout.ITEM_BYTES) {
    const time = load<f64>(entryOf(item), layout.TS);
    if (time < from || time >= to) break;
    store<i32>(item, group, layout.ITEM_SPARE);
  }
  return item;
}

/** Gives the first item that needs the caller's help, or else `end`. */
export function combine(combiner: usize, item: usize, end: usize): usize {
  open(combiner);
  for (; item < end; item += layout.ITEM_BYTES) {
    const entry = entryOf(item);
    const group = load<i32>(item, layout.ITEM_SPARE);
    const key = spanAt(entry + layout.KEY_AT);
    const row = rowFor(
      knownNumber(dictionary, entry + startOf(key), endOf(key), load<usize>(entry, layout.HASH)),
      group,
    );
    const isOpen = row >= 0 && load<i32>(addressOf(row), table.ROW_GROUP) == group;
    if (isOpen && gather(addressOf(row), entry)) continue;
    store<i32>(item, isOpen ? row : -1, table.ITEM_ROW);
    break;
  }
  return item;
}

/** Touches the keys and rows that `combine` will need, as prefetch.ts does for a buffer. */
export function prefetchRows(combiner: usize, first: usize, end: usize): i32 {
  open(combiner);
  let sum = touchSlots(dictionary, first, end);
  for (let item = first; item < end; item += layout.ITEM_BYTES) {
    store<usize>(item, likelyText(dictionary, load<usize>(entryOf(item), layout.HASH)), table.ITEM_ROW);
  }
  for (let item = first; item < end; item += layout.ITEM_BYTES) {
    store<i32>(item, guessNumber(load<usize>(item, table.ITEM_ROW)), table.ITEM_ROW);
  }
  for (let item = first; item < end; item += layout.ITEM_BYTES) {
    const row = addressOf(rowFor(load<i32>(item, table.ITEM_ROW), load<i32>(item, layout.ITEM_SPARE)));
    sum ^= load<i32>(row) ^ load<i32>(row + rowBytes - 4);
  }
  return sum;
}

/** -1 unless the table has room for it. */
export function rowOf(combiner: usize, keyNumber: i32, group: i32): i32 {
  open(combiner);
  return rowFor(keyNumber, group);
}

function open(combiner: usize): void {
  dictionary = load<usize>(combiner, table.COMBINER_DICTIONARY);
  rows = load<usize>(combiner, table.COMBINER_ROWS);
  rowCount = load<i32>(combiner, table.COMBINER_ROW_COUNT);
  rowBytes = load<i32>(combiner, table.COMBINER_ROW_BYTES);
  keyBits = load<i32>(combiner, table.COMBINER_KEY_BITS);
  measures = combiner + table.COMBINER_MEASURES;
  measuresEnd = measures + load<usize>(combiner, table.COMBINER_MEASURE_COUNT) * table.MEASURE_BYTES;
}

function rowFor(keyNumber: i32, group: i32): i32 {
  const row = keyNumber + (group - 1 << keyBits & table.SHARED_ROWS - 1);
  return keyNumber >>> keyBits == 0 && row < rowCount ? row : -1;
}

function addressOf(row: i32): usize {
  return rows + row * rowBytes;
}

/** Says whether every measure took its value. */
function gather(row: usize, entry: usize): bool {
  store<i32>(row, load<i32>(row, table.ROW_RECORDS) + 1, table.ROW_RECORDS);
  const columnsEnd = <usize> load<u16>(entry, layout.TEXT_AT);
  let tookAll = true;
  let figure = row + table.ROW_FIGURES;
  for (let measure = measures; measure < measuresEnd; measure += table.MEASURE_BYTES) {
    const column = load<usize>(measure, table.MEASURE_COLUMN);
    const fold = load<i32>(measure, table.MEASURE_FOLD);
    if (column >= columnsEnd || fold == table.FOLD_NONE || !take(figure, fold, entry + column)) {
      store<i32>(measure, 1, table.MEASURE_DECLINED);
      tookAll = false;
    }
    figure += table.FIGURE_BYTES;
  }
  return tookAll;
}

/** It takes only amounts that mean the same under either decimal mark, and only while a double is exact. */
function take(figure: usize, fold: i32, column: usize): bool {
  const form = <i32> load<u8>(column, layout.COLUMN_FORM);
  if (!isSureAmount(form)) return form == layout.MISSING || form == layout.EMPTY;
  const count = load<i32>(figure, table.FIGURE_COUNT);
  let units = load<f64>(column, layout.COLUMN_UNITS);
  let scale = <i32> load<u8>(column, layout.COLUMN_SCALE);
  if (count > 0) {
    let kept = load<f64>(figure, table.FIGURE_UNITS);
    const keptScale = load<i32>(figure, table.FIGURE_SCALE);
    if (keptScale < scale) kept *= <f64> powerOfTen(scale - keptScale);
    else if (scale < keptScale) units *= <f64> powerOfTen(keptScale - scale);
    scale = max(scale, keptScale);
    if (abs(kept) + abs(units) > f64.MAX_SAFE_INTEGER) return false;
    units = fold == table.FOLD_SUM
      ? kept + units
      : fold == table.FOLD_MIN
      ? min(kept, units)
      : max(kept, units);
  }
  store<f64>(figure, units, table.FIGURE_UNITS);
  store<i32>(figure, scale, table.FIGURE_SCALE);
  store<i32>(figure, count + 1, table.FIGURE_COUNT);
  return true;
}
