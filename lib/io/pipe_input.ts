// Standard input, FIFOs and devices.

import { openPipe, PIPES_PER_WORKER } from "./pipe.ts";
import type { LiveInput } from "./source.ts";
import { chunksOf } from "./stream.ts";
import { decode, sourceOf, type TextSpec } from "./text.ts";

let nearPipes = 0;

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
