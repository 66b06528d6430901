// How the WebAssembly scanner and its callers lay out the memory that they share. wasm/layout.ts mirrors the
// plan and the row. All indexes count 32-bit words.

/** A plan tells the scanner what to look for in one input. Names follow it, keys first and the time last. */
export const PLAN = {
  maxRecord: 0,
  keyCount: 1,
  timeMode: 2,
  /** The power of ten that turns a numeric time into milliseconds, or `UNKNOWN_UNIT`. */
  timeShift: 3,
  secret: 4,
  /** An address and a length for each name. */
  names: 6,
} as const;

export const TIME_MODE = { none: 0, spelledOnly: 1, withOffset: 2, utc: 3 } as const;
export const UNKNOWN_UNIT = 99;

/** The scanner writes one row for each line. Places are counted from the start of the text. */
export const ROW = {
  /** A double, in two words. */
  time: 0,
  status: 2,
  start: 3,
  end: 4,
  hash: 5,
  /** A start and an end for each name of the plan. */
  fields: 6,
} as const;

export const STATUS = {
  done: 0,
  /** Valid, with its key; the time was found but is left to the caller to read. */
  timeSpelled: 1,
  /** Anything unusual. Only `start` and `end` are set, to the whole line. */
  declined: 2,
} as const;

/** A task is one text to scan. Any thread may claim it. */
export const TASK = {
  state: 0,
  serial: 1,
  plan: 2,
  text: 3,
  length: 4,
  table: 5,
  timesOnly: 6,
  rows: 7,
} as const;
export const TASK_STATE = { free: 0, queued: 1, claimed: 2, done: 3 } as const;
/** A cache line each, so that threads do not disturb one another. */
export const TASK_WORDS = 16;
export const TASK_COUNT = 16;

/** Counts the tasks ever queued. Idle workers wait on it. */
export const QUEUED_COUNT = 0;
/** Set when the workers are to end, because one that is waiting cannot be terminated. */
export const CLOSED = 1;
export const FIRST_TASK = TASK_WORDS;

/** Small enough for a text and its rows to stay in a core's own cache. */
export const SLOT_BYTES = 256 * 1024;
export const TABLE_BYTES = 256 * 1024;

/** 160 MB, of which a run touches a small part. A size that is fixed makes the engine's bounds checks cheaper. */
export const MEMORY_PAGES = 2560;

export interface ScannerExports {
  /** May read and write up to 31 bytes past the ends. */
  copy(to: number, from: number, length: number): void;
  /** Lists an object's own braces and commas, and gives the list's end, or 0 if it declines. */
  outline(object: number, list: number, limit: number): number;
  /** Scans whole lines until the text ends or the table is full, and gives the number of rows. */
  scan(plan: number, text: number, length: number, table: number, tableBytes: number): number;
  /** Like `scan`, but rows hold only a time that is no later than the line's own, if it has one. */
  scanTimes(plan: number, text: number, length: number, table: number, tableBytes: number): number;
}

/** Claims the oldest queued task and carries it out. Gives `false` if there was none. */
export function runOldestTask(words: Int32Array, scanner: ScannerExports): boolean {
  let task;
  do {
    task = 0;
    for (let other = FIRST_TASK; other < FIRST_TASK + TASK_COUNT * TASK_WORDS; other += TASK_WORDS) {
      if (Atomics.load(words, other + TASK.state) !== TASK_STATE.queued) continue;
      if (task === 0 || words[other + TASK.serial]! < words[task + TASK.serial]!) task = other;
    }
    if (task === 0) return false;
  } while (!claim(words, task));
  runTask(words, task, scanner);
  return true;
}

export function claim(words: Int32Array, task: number): boolean {
  return Atomics.compareExchange(words, task + TASK.state, TASK_STATE.queued, TASK_STATE.claimed) ===
    TASK_STATE.queued;
}

export function runTask(words: Int32Array, task: number, scanner: ScannerExports): void {
  const scan = words[task + TASK.timesOnly] ? scanner.scanTimes : scanner.scan;
  const [plan, text, length, table] = words.subarray(task + TASK.plan, task + TASK.table + 1);
  words[task + TASK.rows] = scan(plan!, text!, length!, table!, TABLE_BYTES);
  Atomics.store(words, task + TASK.state, TASK_STATE.done);
  Atomics.notify(words, task + TASK.state);
}
