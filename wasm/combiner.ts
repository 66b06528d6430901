// Adds up entries in the rows of their keys and groups. lib/runtime/entry_combiner.ts owns the table.

import * as table from "../lib/record/combiner_layout.ts";
import * as layout from "../lib/record/layout.ts";
import { endOf, spanAt, startOf } from "./block.ts";
import { isSureAmount } from "./column.ts";
import { powerOfTen } from "./constants.ts";
import { homeOf, intern, likelyCopy, lookUp, openDictionary, textAt } from "./dictionary.ts";
import { copyKey } from "./entry.ts";
import { entryOf, positionOf } from "./list.ts";

/** It is odd, so the same key has another hash in each group. */
const GROUP_SPREAD: u32 = 0x9e3779b1;
const POSITION_SPREAD: u64 = 0x9e3779b97f4a7c15;

let declinedEnd: usize = 0;

/** Gives the item this group, which may take the place of another. */
export function noteGroup(combiner: usize, item: usize, serial: i32, from: f64, to: f64): void {
  const position = positionOf(item);
  const group = load<usize>(combiner, table.COMBINER_GROUPS) + placeOf(position);
  store<f64>(group, position, table.GROUP_POSITION);
  store<f64>(group, from, table.GROUP_FROM);
  store<f64>(group, to, table.GROUP_TO);
  store<i32>(group, serial, table.GROUP_SERIAL);
  store<i32>(item, serial, layout.ITEM_SPARE);
}

/** Gives the items their groups, up to the first whose group is not noted. Gives that. */
export function findGroups(combiner: usize, item: usize, end: usize): usize {
  for (const groups = load<usize>(combiner, table.COMBINER_GROUPS); item < end; item += layout.ITEM_BYTES) {
    const group = groups + placeOf(positionOf(item));
    const serial = load<i32>(group, table.GROUP_SERIAL);
    if (!serial || load<f64>(group, table.GROUP_POSITION) != positionOf(item)) break;
    const time = load<f64>(entryOf(item), layout.TS);
    if (time < load<f64>(group, table.GROUP_FROM) || time >= load<f64>(group, table.GROUP_TO)) break;
    store<i32>(item, serial, layout.ITEM_SPARE);
  }
  return item;
}

function placeOf(position: f64): usize {
  return <usize> (<u64> <i64> position * POSITION_SPREAD >> 64 - table.GROUP_PLACE_BITS) * table.GROUP_BYTES;
}

/** Gives the first item for whose row there is no room, or else `end`. It lists anew the values that it leaves out. */
export function combine(combiner: usize, item: usize, end: usize): usize {
  const measures = combiner + table.COMBINER_MEASURES;
  const measuresEnd = measures + load<usize>(combiner, table.COMBINER_MEASURE_COUNT) * table.MEASURE_BYTES;
  openDictionary(load<usize>(combiner, table.COMBINER_DICTIONARY));
  declinedEnd = load<usize>(combiner, table.COMBINER_DECLINED);
  do item = gatherInRows(item, end, measures, measuresEnd); while (item < end && openRow(combiner, item));
  store<usize>(combiner, declinedEnd, table.COMBINER_DECLINED_END);
  return item;
}

/**
 * Stops at the first item that has no row.
 * @noinline
 */
function gatherInRows(item: usize, end: usize, measures: usize, measuresEnd: usize): usize {
  for (; item < end; item += layout.ITEM_BYTES) {
    const entry = entryOf(item);
    const key = spanAt(entry + layout.KEY_AT);
    const row = lookUp(entry + startOf(key), endOf(key), hashOf(item));
    if (!row) break;
    gather(row, entry, measures, measuresEnd);
  }
  return item;
}

/** Says whether there was room. */
function openRow(combiner: usize, item: usize): bool {
  const entry = entryOf(item);
  const first = load<usize>(combiner, table.COMBINER_FIRSTS_END);
  // The copy is no larger than the entry with its key once more.
  if (load<usize>(entry, layout.SIZE) * 2 > load<usize>(combiner, table.COMBINER_FIRSTS_LIMIT) - first) {
    return false;
  }
  const key = spanAt(entry + layout.KEY_AT);
  const row = intern(
    load<usize>(combiner, table.COMBINER_DICTIONARY),
    entry + startOf(key),
    endOf(key),
    hashOf(item),
  );
  if (!row) return false;
  copyKey(first, entry, true);
  store<usize>(first, row, table.FIRST_ROW);
  store<i32>(first, load<i32>(item, layout.ITEM_SPARE), table.FIRST_GROUP);
  store<usize>(combiner, first + load<usize>(first, layout.SIZE), table.COMBINER_FIRSTS_END);
  return true;
}

/** Touches the rows that `combine` will need, as prefetch.ts does for a buffer. */
export function prefetchRows(combiner: usize, first: usize, end: usize): i32 {
  openDictionary(load<usize>(combiner, table.COMBINER_DICTIONARY));
  let sum = 0;
  for (let item = first; item < end; item += layout.ITEM_BYTES) sum ^= load<i32>(homeOf(hashOf(item)), 12);
  for (let item = first; item < end; item += layout.ITEM_BYTES) {
    store<usize>(item, likelyCopy(hashOf(item)), table.ITEM_ROW);
  }
  for (let item = first; item < end; item += layout.ITEM_BYTES) {
    const row = load<usize>(item, table.ITEM_ROW);
    sum ^= load<i32>(row) ^ load<i32>(row + textAt, 12);
  }
  return sum;
}

function hashOf(item: usize): u32 {
  return load<u32>(entryOf(item), layout.HASH) + load<u32>(item, layout.ITEM_SPARE) * GROUP_SPREAD;
}

function gather(row: usize, entry: usize, measures: usize, measuresEnd: usize): void {
  store<i32>(row, load<i32>(row, table.ROW_RECORDS) + 1, table.ROW_RECORDS);
  const columnsEnd = <usize> load<u16>(entry, layout.TEXT_AT);
  let figure = row + table.ROW_FIGURES;
  for (let measure = measures; measure < measuresEnd; measure += table.MEASURE_BYTES) {
    const column = load<usize>(measure, table.MEASURE_COLUMN);
    const fold = load<i32>(measure, table.MEASURE_FOLD);
    if (column >= columnsEnd || fold == table.FOLD_NONE || !take(figure, fold, entry + column)) {
      store<usize>(declinedEnd, entry, table.DECLINED_ENTRY);
      store<usize>(declinedEnd, row, table.DECLINED_ROW);
      store<usize>(declinedEnd, (measure - measures) / table.MEASURE_BYTES, table.DECLINED_MEASURE);
      declinedEnd += table.DECLINED_BYTES;
    }
    figure += table.FIGURE_BYTES;
  }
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
