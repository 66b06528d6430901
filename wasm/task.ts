// The task that this thread is carrying out: its plan, its lists, and the room that is left for entries.

import { COLUMN_BYTES, HEADER_BYTES } from "../lib/record/layout.ts";
import * as layout from "../lib/record/scan/layout.ts";
import { endOf, LIST_BYTES, SPAN, spanAt, startOf } from "./block.ts";

// Globals belong to one thread, and unlike the memory cost no bounds check.
export let plan: usize = 0;
export let timesOnly = false;
/** Whether --filter and --set run within the scan, how many members they set, and the lists of those values. */
export let hasSteps = false;
export let setCount: usize = 0;
export let valueLists: usize = 0;
/** A list of spans for each field: those of the steps' names, the keys, the columns and the time follow one another. */
export let nameLists: usize = 0;
export let keyLists: usize = 0;
export let columnLists: usize = 0;
export let timeList: usize = 0;
export let listsEnd: usize = 0;
/** For each line: what its time has below the millisecond, and what turns an address in its spans into a place in its entry. */
export let nanosList: usize = 0;
export let offsetList: usize = 0;
/** Each kind of scanner lays out the rest of the scratch space for itself. */
export let scratch: usize = 0;
export let scratchEnd: usize = 0;
/** What each entry needs of the plan. */
export let maxRecord: usize = 0;
export let input = 0;
export let keyCount: usize = 0;
/** 0 unless keys are loose. */
export let amountOpenings: usize = 0;
export let textOffset: usize = 0;
let space: usize = 0;
let spacesEnd: usize = 0;
/** In that space, or else 0: where the next entry goes, and where the room ends. */
let free: usize = 0;
let roomEnd: usize = 0;

export function beginTask(task: usize): void {
  plan = load<usize>(task, layout.TASK_PLAN);
  timesOnly = load<i32>(plan, layout.PLAN_TIMES_ONLY) != 0;
  maxRecord = load<usize>(plan, layout.PLAN_MAX_RECORD);
  input = load<i32>(plan, layout.PLAN_INPUT);
  keyCount = load<usize>(plan, layout.PLAN_KEY_COUNT);
  amountOpenings = load<usize>(plan, layout.PLAN_AMOUNT_OPENINGS);
  textOffset = HEADER_BYTES + load<usize>(plan, layout.PLAN_COLUMN_COUNT) * COLUMN_BYTES;
  hasSteps = load<i32>(plan, layout.PLAN_STEPS) != 0;
  setCount = load<usize>(plan, layout.PLAN_SET_COUNT);
  valueLists = task + layout.TASK_VALUES;
  nameLists = task + layout.TASK_SCRATCH;
  keyLists = nameLists + load<usize>(plan, layout.PLAN_NAME_COUNT) * LIST_BYTES;
  columnLists = keyLists + keyCount * LIST_BYTES;
  timeList = columnLists + load<usize>(plan, layout.PLAN_COLUMN_COUNT) * LIST_BYTES;
  nanosList = listsEnd = timeList + load<usize>(plan, layout.PLAN_HAS_TIME) * LIST_BYTES;
  offsetList = nanosList + LIST_BYTES;
  scratch = offsetList + LIST_BYTES;
  scratchEnd = task + layout.TASK_SLOT;
  free = roomEnd = 0;
  space = task + layout.TASK_SPACES;
  spacesEnd = space + load<usize>(task, layout.TASK_SPACE_COUNT) * SPAN;
}

export function endTask(): void {
  if (free) store<usize>(space, free);
}

/** Its place among the plan's fields. */
export function fieldOf(list: usize): usize {
  return (list - nameLists) / LIST_BYTES;
}

/** Whether the list is for a member of exactly its name, as those of the steps and of expressions are. */
export function isForMember(list: usize): bool {
  if (list < columnLists || list >= timeList) return list < keyLists;
  return load<bool>(load<usize>(plan, layout.PLAN_MEMBER_COLUMNS) + (list - columnLists) / LIST_BYTES);
}

/** Where an entry of at most `size` bytes can be built, or 0 if the task has no more room. */
export function roomFor(size: usize): usize {
  return free + size <= roomEnd ? free : nextRoomFor(size);
}

/** Keeps what has been built in that room. */
export function useRoomUpTo(end: usize): void {
  free = end;
}

/** @noinline */
function nextRoomFor(size: usize): usize {
  for (; space < spacesEnd; space += SPAN) {
    if (!free) {
      free = startOf(spanAt(space));
      roomEnd = endOf(spanAt(space));
    }
    if (free + size <= roomEnd) return free;
    store<usize>(space, roomEnd);
    free = roomEnd = 0;
  }
  return 0;
}
