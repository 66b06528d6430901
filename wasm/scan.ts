// The scanners' common loop. They take on only what is usual. Any other line they decline, and a reference reader
// in TypeScript, which defines what a line means, reads it instead.

import {
  ROW_BYTES,
  ROW_END,
  ROW_ENTRY,
  ROW_TIME,
  TASK_LENGTH,
  TASK_ROW_COUNT,
  TASK_ROWS,
  TASK_SCANNED,
  TASK_SLOT,
  TASK_TABLE,
} from "../lib/record/scan/layout.ts";
import { DECLINED, OUT_OF_ROOM } from "./entry.ts";
import { findNewline } from "./json.ts";
import { beginJson, scanJsonLine } from "./json_scanner.ts";
import { beginTable, scanTableLine } from "./table_scanner.ts";
import { beginTask, endTask } from "./task.ts";

/** Goes on with the task's text until that ends, or the room for entries does. */
export function scan(task: usize): void {
  const table = load<usize>(task, TASK_TABLE);
  const text = task + TASK_SLOT;
  const end = text + load<usize>(task, TASK_LENGTH);
  beginTask(task);
  if (table) beginTable(table);
  else beginJson();

  let row = task + TASK_ROWS + load<usize>(task, TASK_ROW_COUNT) * ROW_BYTES;
  let line = text + load<usize>(task, TASK_SCANNED);
  for (; line < end; row += ROW_BYTES) {
    let lineEnd = table ? scanTableLine(line, row) : scanJsonLine(line, row);
    if (lineEnd == OUT_OF_ROOM) break;
    if (lineEnd == DECLINED) {
      lineEnd = findNewline(line);
      store<usize>(row, 0, ROW_ENTRY);
      store<f64>(row, NaN, ROW_TIME);
    }
    store<usize>(row, lineEnd - text, ROW_END);
    line = lineEnd + 1;
  }
  endTask();
  store<usize>(task, line - text, TASK_SCANNED);
  store<usize>(task, (row - task - TASK_ROWS) / ROW_BYTES, TASK_ROW_COUNT);
}
