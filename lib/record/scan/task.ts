// How threads share out scanning, splicing and writing. Any of them may claim any task.

import type { Wasm, WasmParts } from "../wasm.ts";
import * as layout from "./layout.ts";
import { SPLICE_TASK, TASK_BYTES, TASK_FILE, TASK_SERIAL, TASK_STATE, TASKS } from "./layout.ts";
import type { Scanner } from "./scanner.ts";

export const FREE = 0;
const QUEUED = 1;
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
  /** Absent where only the splicing task is claimed. */
  scanner?: Scanner;
  /** Reads a task's text from its file, or writes it there, and says whether it could. */
  transfer(task: number): boolean;
}

export function enqueue(words: Int32Array, task: number): void {
  Atomics.store(words, task + TASK_STATE >> 2, QUEUED);
  Atomics.add(words, QUEUED_COUNT, 1);
}

/** Waits for a task that has been claimed, and takes one that has not off the queue. */
export function withdraw(words: Int32Array, task: number): void {
  const state = task + TASK_STATE >> 2;
  Atomics.compareExchange(words, state, QUEUED, FREE);
  while (Atomics.load(words, state) === CLAIMED) Atomics.wait(words, state, CLAIMED);
}

/** Claims the oldest queued scan and carries it out. Gives `false` if there was none. */
export function runOldestScan(thread: ScanThread): boolean {
  const { words } = thread;
  for (;;) {
    let oldest = 0;
    for (let task = TASKS; task < SPLICE_TASK; task += TASK_BYTES) {
      if (Atomics.load(words, task + TASK_STATE >> 2) !== QUEUED) continue;
      if (oldest === 0 || words[task + TASK_SERIAL >> 2]! < words[oldest + TASK_SERIAL >> 2]!) oldest = task;
    }
    if (oldest === 0) return false;
    if (runIfUnclaimed(thread, oldest)) return true;
  }
}

export function runIfUnclaimed({ words, wasm, scanner, transfer }: ScanThread, task: number): boolean {
  const state = task + TASK_STATE >> 2;
  if (Atomics.compareExchange(words, state, QUEUED, CLAIMED) !== QUEUED) return false;
  const file = task + TASK_FILE >> 2;
  if (task === SPLICE_TASK) {
    const output = task + layout.TASK_OUTPUT >> 2;
    words[output] = wasm.spliceAll(
      words[task + layout.TASK_SPLICES >> 2]!,
      words[task + layout.TASK_SPLICES_END >> 2]!,
      words[output]!,
    );
  } else if (words[file] === 0 || transfer(task)) {
    words[file] = 0;
    if (task !== layout.WRITE_TASK) scanner!.scan(task);
  }
  Atomics.store(words, state, DONE);
  Atomics.notify(words, state);
  return true;
}
