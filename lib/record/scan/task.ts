// How threads share out the scanning. Any of them may claim any task.

import type { Wasm, WasmParts } from "../wasm.ts";
import { TASK_BYTES, TASK_FILE, TASK_SERIAL, TASK_STATE, TASKS, TASKS_END } from "./layout.ts";

export const FREE = 0;
export const QUEUED = 1;
export const CLAIMED = 2;
export const DONE = 3;

// Two words at the start of the arena.
/** Counts the tasks ever queued. Idle workers wait on it. */
export const QUEUED_COUNT = 16;
/** A worker ends when this is no longer its own, because one that is waiting cannot be terminated. */
export const CREW = 17;

/** All that a worker is ever sent. */
export interface WorkerStart extends WasmParts {
  crew: number;
}

export interface ScanThread {
  words: Int32Array;
  wasm: Wasm;
  /** Reads a task's text from its file, and says whether it could. */
  read(task: number): boolean;
}

/** Claims the oldest queued task and carries it out. Gives `false` if there was none. */
export function runOldestTask(thread: ScanThread): boolean {
  const { words } = thread;
  for (;;) {
    let oldest = 0;
    for (let task = TASKS; task < TASKS_END; task += TASK_BYTES) {
      if (Atomics.load(words, task + TASK_STATE >> 2) !== QUEUED) continue;
      if (oldest === 0 || words[task + TASK_SERIAL >> 2]! < words[oldest + TASK_SERIAL >> 2]!) oldest = task;
    }
    if (oldest === 0) return false;
    if (runIfUnclaimed(thread, oldest)) return true;
  }
}

export function runIfUnclaimed({ words, wasm, read }: ScanThread, task: number): boolean {
  const state = task + TASK_STATE >> 2;
  if (Atomics.compareExchange(words, state, QUEUED, CLAIMED) !== QUEUED) return false;
  const file = task + TASK_FILE >> 2;
  if (words[file] !== 0 && read(task)) words[file] = 0;
  if (words[file] === 0) wasm.scan(task);
  Atomics.store(words, state, DONE);
  Atomics.notify(words, state);
  return true;
}
