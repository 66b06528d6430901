// A scanning thread. It is given the shared memory once, and from then on finds its work there.

import { CLOSED, QUEUED_COUNT, runOldestTask, type ScannerExports } from "./layout.ts";

addEventListener("message", (event) => {
  const { module, memory } =
    (event as MessageEvent<{ module: WebAssembly.Module; memory: WebAssembly.Memory }>).data;
  const scanner = new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as ScannerExports;
  const words = new Int32Array(memory.buffer);
  for (;;) {
    const queued = Atomics.load(words, QUEUED_COUNT);
    if (Atomics.load(words, CLOSED)) return close();
    if (!runOldestTask(words, scanner)) Atomics.wait(words, QUEUED_COUNT, queued);
  }
});
