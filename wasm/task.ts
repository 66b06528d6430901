// The task that this thread is carrying out: its plan, its lists, and the room that is left for entries.

import { COLUMN_BYTES, HEADER_BYTES } from "../lib/record/layout.ts";
import {
  MOST_FIELDS,
  PLAN_COLUMN_COUNT,
  PLAN_HAS_TIME,
  PLAN_INPUT,
  PLAN_KEY_COUNT,
  PLAN_MAX_RECORD,
  PLAN_TIMES_ONLY,
  TASK_PLAN,
  TASK_SCRATCH,
  TASK_SPACE_COUNT,
  TASK_SPACES,
} from "../lib/record/scan/layout.ts";

/** Where a field's JSON starts and ends in the line at hand. The start may be `NO_FIELD` or `UNSURE_FIELD`. */
export const SPAN_START: usize = 0;
export const SPAN_END: usize = 4;
export const SPAN: usize = 8;

const CACHE_LINE: usize = 64;
const CLAIMED_AHEAD: usize = 8192;

// Globals belong to one thread.
export let plan: usize = 0;
export let timesOnly = false;
/** The spans of the keys, of the columns and of the time follow one another. */
export let keySpans: usize = 0;
export let columnSpans: usize = 0;
export let timeSpan: usize = 0;
export let spansEnd: usize = 0;
/** Each kind of scanner lays out the rest of the scratch space for itself. */
export let scratch: usize = 0;
/** What each entry needs of the plan. */
export let maxRecord: usize = 0;
export let input = 0;
export let textOffset: usize = 0;
let space: usize = 0;
let spacesEnd: usize = 0;
/** In that space, or else 0: where the next entry goes, and how far the room has been written to. */
let free: usize = 0;
let claimed: usize = 0;

export function beginTask(task: usize): void {
  plan = load<usize>(task, TASK_PLAN);
  timesOnly = load<i32>(plan, PLAN_TIMES_ONLY) != 0;
  maxRecord = load<usize>(plan, PLAN_MAX_RECORD);
  input = load<i32>(plan, PLAN_INPUT);
  textOffset = HEADER_BYTES + load<usize>(plan, PLAN_COLUMN_COUNT) * COLUMN_BYTES;
  keySpans = task + TASK_SCRATCH;
  columnSpans = keySpans + load<usize>(plan, PLAN_KEY_COUNT) * SPAN;
  timeSpan = columnSpans + load<usize>(plan, PLAN_COLUMN_COUNT) * SPAN;
  spansEnd = timeSpan + load<usize>(plan, PLAN_HAS_TIME) * SPAN;
  scratch = keySpans + MOST_FIELDS * SPAN;
  free = claimed = 0;
  space = task + TASK_SPACES;
  spacesEnd = space + load<usize>(task, TASK_SPACE_COUNT) * SPAN;
}

export function endTask(): void {
  if (free) store<usize>(space, free, SPAN_START);
}

export function isFound(span: usize): bool {
  return load<i32>(span, SPAN_START) > 0;
}

/** In one store, so that it can be copied in one load without a stall. */
export function setSpan(span: usize, start: usize, end: usize): void {
  store<u64>(span, <u64> end << 32 | <u64> start);
}

/** Where an entry of at most `size` bytes can be built, or 0 if the task has no more room. */
export function roomFor(size: usize): usize {
  return free + size <= claimed ? free : claimRoomFor(size);
}

/** Keeps what has been built in that room. */
export function useRoomUpTo(end: usize): void {
  free = end;
}

function claimRoomFor(size: usize): usize {
  for (; space < spacesEnd; space += SPAN) {
    if (!free) free = claimed = load<usize>(space, SPAN_START);
    const end = load<usize>(space, SPAN_END);
    if (free + size <= end) {
      claimUpTo(min(free + size + CLAIMED_AHEAD, end));
      return free;
    }
    store<usize>(space, end, SPAN_START);
    free = claimed = 0;
  }
  return 0;
}

/** The room was last in another core's cache. Writing to many of its lines at once lets those transfers overlap. */
function claimUpTo(end: usize): void {
  for (let at = claimed; at < end; at += CACHE_LINE) store<u8>(at, 0);
  claimed = end;
}
