// A scanning thread. It is given the arena once, and from then on finds its work there.

import { instantiate } from "../wasm.ts";
import { CLOSED, QUEUED_COUNT, runOldestTask, type WorkerStart } from "./task.ts";

addEventListener("message", (event) => {
  const start = (event as MessageEvent<WorkerStart>).data;
  const wasm = instantiate(start);
  const words = new Int32Array(start.memory.buffer);
  for (;;) {
    const queued = Atomics.load(words, QUEUED_COUNT);
    if (Atomics.load(words, CLOSED)) return close();
    if (!runOldestTask(words, start.tasks, wasm)) Atomics.wait(words, QUEUED_COUNT, queued);
  }
});
