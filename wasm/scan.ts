// The scanners' common loop. They take on only what is usual. Any other line they decline, and a reference reader
// in TypeScript, which defines what a line means, reads it instead.
//
// lib/record/scan/scanner.ts runs the same loop where JavaScript has work to do between the halves of a block.

import * as layout from "../lib/record/scan/layout.ts";
import { beginBlock, blockEnd, newlineOf, rowOf, SPAN } from "./block.ts";
import { fillColumns } from "./column.ts";
import { beginJson, buildJsonEntries, readJsonLines, textList } from "./json_scanner.ts";
import { hashKeys } from "./key.ts";
import { takeSetTimes } from "./sets.ts";
import { beginTable, buildTableEntries, readTableLines } from "./table_scanner.ts";
import { beginTask, endTask } from "./task.ts";
import { beginTimes, readTimes } from "./time.ts";

let isTable = false;
let mayBePending = false;

/** Goes on with the task's text until that ends, or the room for entries does. */
export function scan(task: usize): void {
  const text = task + layout.TASK_SLOT;
  const end = text + load<usize>(task, layout.TASK_LENGTH);
  let row = task + layout.TASK_ROWS + load<usize>(task, layout.TASK_ROW_COUNT) * layout.ROW_BYTES;
  let at = text + load<usize>(task, layout.TASK_SCANNED);
  beginScan(task);
  for (let hasRoom = true; at < end && hasRoom;) {
    hasRoom = readBlock(row, text, at, end) == finishBlock();
    if (blockEnd) at = newlineOf(blockEnd - SPAN) + 1;
    row = rowOf(blockEnd);
  }
  endScan(task, at, row);
}

/** The text is scanned up to `at`, and `row` is the next. */
export function endScan(task: usize, at: usize, row: usize): void {
  endTask();
  store<usize>(task, at - task - layout.TASK_SLOT, layout.TASK_SCANNED);
  store<usize>(task, (row - task - layout.TASK_ROWS) / layout.ROW_BYTES, layout.TASK_ROW_COUNT);
}

export function beginScan(task: usize): void {
  const table = load<usize>(task, layout.TASK_TABLE);
  beginTask(task);
  beginTimes(task);
  isTable = table != 0;
  if (isTable) beginTable(table);
  else beginJson();
}

/** Gives rows to the next lines from `at` on, and lists their fields. Gives their number. */
export function readBlock(row: usize, text: usize, at: usize, end: usize): usize {
  beginBlock(row, text);
  if (isTable) readTableLines(at, end);
  mayBePending = isTable || readJsonLines(at, end);
  return blockEnd / SPAN;
}

/** The list with the spans of the block's records, or 0 for a table. */
export function recordList(): usize {
  return isTable ? 0 : textList();
}

/** Makes entries of the lines that are still pending. Gives fewer lines than the block had if the room runs out. */
export function finishBlock(): usize {
  if (mayBePending && readTimes(!takeSetTimes() && isTable)) {
    if (isTable) buildTableEntries();
    else buildJsonEntries();
    hashKeys();
    fillColumns();
  }
  return blockEnd / SPAN;
}
