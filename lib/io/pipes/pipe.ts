// One FIFO or device, read by the thread that opens it.

import { inBackground } from "../failure.ts";
import type { Chunks } from "../source.ts";
import { chunksOf } from "../stream.ts";

/**
 * A silent pipe occupies one of the 32 threads that each Deno worker has for all its file operations. Pipes
 * beyond this many are read by further workers, so that they cannot starve one another or the output.
 */
export const PIPES_PER_WORKER = 16;

export interface Pipe {
  chunks: Chunks;
  close(): void;
}

/** Opening a FIFO waits for its writer, which happens in the background. */
export function openPipe(path: string, name: string): Pipe {
  const file = inBackground(Deno.open(path));
  return { chunks: chunksOf(file, name), close: () => inBackground(file.then((opened) => opened.close())) };
}
