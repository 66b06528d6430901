// Standard input, FIFOs and devices.

import { openPipe, PIPES_PER_WORKER } from "./pipe.ts";
import type { LiveInput } from "../source.ts";
import { chunksOf } from "../stream.ts";
import { decode, sourceOf, type TextSpec } from "../text.ts";

let pipesOnThisThread = 0;

export function stdinInput(spec: TextSpec): LiveInput {
  // The descriptor belongs to the process, and stays open.
  return { kind: "live", ...sourceOf(decode(chunksOf(Deno.stdin, spec.name), spec), () => {}) };
}

export async function pipeInput(path: string, spec: TextSpec): Promise<LiveInput> {
  const isOnThisThread = pipesOnThisThread < PIPES_PER_WORKER;
  if (isOnThisThread) pipesOnThisThread++;
  const open = isOnThisThread ? openPipe : (await import("./worker_pipe.ts")).openWorkerPipe;
  const pipe = open(path, spec.name);
  const source = sourceOf(decode(pipe.chunks, spec), () => {
    if (isOnThisThread) pipesOnThisThread--;
    pipe.close();
  });
  return { kind: "live", ...source };
}
