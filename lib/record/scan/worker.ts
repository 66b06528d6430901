// A scanning thread. It is given the shared memory once, and from then on finds its work there.

import { QUEUED_COUNT, runOldestTask, type ScannerExports } from "./layout.ts";

/** An idle thread looks up this often, because it cannot be terminated while it waits. */
const LONGEST_WAIT_MS = 1000;

addEventListener("message", (event) => {
  const { module, memory } =
    (event as MessageEvent<{ module: WebAssembly.Module; memory: WebAssembly.Memory }>).data;
  const scanner = new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as ScannerExports;
  const words = new Int32Array(memory.buffer);
  for (;;) {
    const queued = Atomics.load(words, QUEUED_COUNT);
    if (!runOldestTask(words, scanner)) Atomics.wait(words, QUEUED_COUNT, queued, LONGEST_WAIT_MS);
  }
});
