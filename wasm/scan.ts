// The scanners' common loop. They take on only what is usual. Any other line they decline, and a reference reader
// in TypeScript, which defines what a line means, reads it instead.

import * as layout from "../lib/record/scan/layout.ts";
import { beginBlock, blockEnd, newlineOf, rowOf, SPAN } from "./block.ts";
import { fillColumns } from "./column.ts";
import { beginJson, buildJsonEntries, readJsonLines } from "./json_scanner.ts";
import { hashKeys } from "./key.ts";
import { beginTable, buildTableEntries, readTableLines } from "./table_scanner.ts";
import { beginTask, endTask } from "./task.ts";
import { beginTimes, readTimes } from "./time.ts";

/** Goes on with the task's text until that ends, or the room for entries does. */
export function scan(task: usize): void {
  const table = load<usize>(task, layout.TASK_TABLE);
  const text = task + layout.TASK_SLOT;
  const end = text + load<usize>(task, layout.TASK_LENGTH);
  beginTask(task);
  if (table) beginTable(table);
  else beginJson();

  let row = task + layout.TASK_ROWS + load<usize>(task, layout.TASK_ROW_COUNT) * layout.ROW_BYTES;
  let at = text + load<usize>(task, layout.TASK_SCANNED);
  for (let hasRoom = true; at < end && hasRoom;) {
    beginBlock(row, text);
    beginTimes();
    if (table) readTableLines(at, end);
    if ((table || readJsonLines(at, end)) && readTimes(table != 0)) {
      hasRoom = table ? buildTableEntries() : buildJsonEntries();
      hashKeys();
      fillColumns();
    }
    if (blockEnd) at = newlineOf(blockEnd - SPAN) + 1;
    row = rowOf(blockEnd);
  }
  endTask();
  store<usize>(task, at - text, layout.TASK_SCANNED);
  store<usize>(task, (row - task - layout.TASK_ROWS) / layout.ROW_BYTES, layout.TASK_ROW_COUNT);
}
