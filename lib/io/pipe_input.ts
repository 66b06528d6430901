// Standard input, FIFOs and devices.

import { inBackground } from "./failure.ts";
import type { LiveInput } from "./source.ts";
import { chunksOf } from "./stream.ts";
import { type Chunks, decode, sourceOf, type TextSpec } from "./text.ts";

/**
 * A silent pipe occupies one of the 32 threads that each Deno worker has for all its file operations. Pipes
 * beyond this many are read by further workers, so that they cannot starve one another or the output.
 */
export const PIPES_PER_WORKER = 16;

let nearPipes = 0;

export interface Pipe {
  chunks: Chunks;
  close(): void;
}

export function stdinInput(spec: TextSpec): LiveInput {
  // The descriptor belongs to the process, and stays open.
  return { kind: "live", ...sourceOf(decode(chunksOf(Deno.stdin, spec.name), spec), () => {}) };
}

export async function pipeInput(path: string, spec: TextSpec): Promise<LiveInput> {
  const near = nearPipes < PIPES_PER_WORKER;
  if (near) nearPipes++;
  const open = near ? openPipe : (await import("./worker_pipe.ts")).openWorkerPipe;
  const pipe = open(path, spec.name);
  const source = sourceOf(decode(pipe.chunks, spec), () => {
    if (near) nearPipes--;
    pipe.close();
  });
  return { kind: "live", ...source };
}

/** Opening a FIFO waits for its writer, which happens in the background. */
export function openPipe(path: string, name: string): Pipe {
  const file = inBackground(Deno.open(path));
  return { chunks: chunksOf(file, name), close: () => inBackground(file.then((opened) => opened.close())) };
}
