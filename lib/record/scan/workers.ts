// Starts and ends the scanning threads. It imports little, so that they can start while the rest of weir is loaded.

import { usableThreads } from "../../threads.ts";
import { parts, words } from "../memory.ts";
import { CREW, QUEUED_COUNT, type WorkerStart } from "./task.ts";

/** Workers take longer to start than this much takes to scan. */
const BYTES_WORTH_WORKERS = 8 << 20;
/** The operator runs on one thread, which more scanning threads than this cannot keep any busier. */
const MOST_USEFUL_THREADS = 4;

const workers: Worker[] = [];

export function hasWorkers(): boolean {
  return workers.length > 0;
}

/** Starts them if so much text is sure to repay that. The main thread counts as one of the `threads`. */
export function startWorkersFor(bytes: number, threads: number | undefined): void {
  if (bytes < BYTES_WORTH_WORKERS) return;
  threads = usableThreads(threads ?? Math.min(navigator.hardwareConcurrency, MOST_USEFUL_THREADS));
  while (workers.length < threads - 1) {
    const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    worker.postMessage({ ...parts, crew: words[CREW]! } satisfies WorkerStart);
    workers.push(worker);
  }
}

export function endWorkers(): void {
  Atomics.add(words, CREW, 1);
  Atomics.add(words, QUEUED_COUNT, 1);
  Atomics.notify(words, QUEUED_COUNT);
  for (const worker of workers.splice(0)) worker.terminate();
}
