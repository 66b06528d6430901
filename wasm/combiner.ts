// Adds up queued entries in the rows of their keys and groups. lib/runtime/entry_combiner.ts owns the table.

import * as table from "../lib/record/combiner_layout.ts";
import * as layout from "../lib/record/layout.ts";
import { isSureAmount } from "./column.ts";
import { guessNumber, knownNumber, likelyText } from "./dictionary.ts";

/** Gives the first queued record that needs the caller's help, or else `end`. */
export function combine(combiner: usize, queued: usize, end: usize): usize {
  const dictionary = load<usize>(combiner, table.COMBINER_DICTIONARY);
  for (; queued < end; queued += table.QUEUED_BYTES) {
    const entry = load<usize>(queued, table.QUEUED_ENTRY);
    const group = load<i32>(queued, table.QUEUED_GROUP);
    const key = entry + load<usize>(entry, layout.KEY_AT);
    const number = knownNumber(
      dictionary,
      key,
      load<usize>(entry, layout.KEY_LENGTH),
      load<usize>(entry, layout.HASH),
    );
    const row = rowOf(combiner, number, group);
    const isOpen = row >= 0 && load<i32>(addressOf(combiner, row), table.ROW_GROUP) == group;
    if (isOpen && gather(combiner, addressOf(combiner, row), entry)) continue;
    store<i32>(queued, isOpen ? row : -1, table.QUEUED_ROW);
    break;
  }
  return queued;
}

/** Touches the keys and rows that `combine` will need, as prefetch.ts does for a buffer. */
export function prefetchRows(combiner: usize, first: usize, end: usize): i32 {
  const dictionary = load<usize>(combiner, table.COMBINER_DICTIONARY);
  for (let queued = first; queued < end; queued += table.QUEUED_BYTES) {
    const hash = load<usize>(load<usize>(queued, table.QUEUED_ENTRY), layout.HASH);
    store<usize>(queued, likelyText(dictionary, hash), table.QUEUED_ROW);
  }
  for (let queued = first; queued < end; queued += table.QUEUED_BYTES) {
    store<i32>(queued, guessNumber(load<usize>(queued, table.QUEUED_ROW)), table.QUEUED_ROW);
  }
  let sum = 0;
  for (let queued = first; queued < end; queued += table.QUEUED_BYTES) {
    const row = rowOf(combiner, load<i32>(queued, table.QUEUED_ROW), load<i32>(queued, table.QUEUED_GROUP));
    sum ^= load<i32>(addressOf(combiner, row)) ^ load<i32>(addressOf(combiner, row + 1) - 4);
  }
  return sum;
}

/** -1 unless the table has room for it. */
export function rowOf(combiner: usize, keyNumber: i32, group: i32): i32 {
  const keyBits = load<i32>(combiner, table.COMBINER_KEY_BITS);
  const row = keyNumber + (group - 1 << keyBits & table.SHARED_ROWS - 1);
  return select(
    row,
    -1,
    (keyNumber >>> keyBits == 0) & (row < load<i32>(combiner, table.COMBINER_ROW_COUNT)),
  );
}

function addressOf(combiner: usize, row: i32): usize {
  return load<usize>(combiner, table.COMBINER_ROWS) + row * load<i32>(combiner, table.COMBINER_ROW_BYTES);
}

/** Says whether every measure took its value. */
function gather(combiner: usize, row: usize, entry: usize): bool {
  store<i32>(row, load<i32>(row, table.ROW_RECORDS) + 1, table.ROW_RECORDS);
  let tookAll = true;
  let measure = combiner + table.COMBINER_MEASURES;
  let figure = row + table.ROW_FIGURES;
  for (let left = load<i32>(combiner, table.COMBINER_MEASURE_COUNT); left > 0; left--) {
    const column = load<usize>(measure, table.MEASURE_COLUMN);
    const fold = load<i32>(measure, table.MEASURE_FOLD);
    const isScanned = column < <usize> load<u16>(entry, layout.TEXT_AT);
    const took = isScanned && fold != table.FOLD_NONE && take(figure, fold, entry + column);
    store<i32>(measure, <i32> !took, table.MEASURE_DECLINED);
    if (!took) tookAll = false;
    measure += table.MEASURE_BYTES;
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
    for (let place = keptScale; place < scale; place++) kept *= 10;
    for (; scale < keptScale; scale++) units *= 10;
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
