// The worker behind worker_pipe.ts. It answers each `read` with one reply.

import { messageOf } from "../../errors.ts";
import { openPipe, type Pipe } from "./pipe.ts";

export type PipeRequest =
  | { kind: "open"; id: number; path: string; name: string }
  | { kind: "read" | "close"; id: number };

/** With neither a chunk nor a failure, the pipe has ended. */
export interface PipeReply {
  id: number;
  chunk?: Uint8Array;
  failure?: string;
}

const parent = self as unknown as Pick<Worker, "onmessage" | "postMessage">;
const pipes = new Map<number, Pipe>();

async function read(id: number): Promise<PipeReply> {
  try {
    return { id, chunk: (await pipes.get(id)!.chunks.next()).value ?? undefined };
  } catch (thrown) {
    return { id, failure: messageOf(thrown) };
  }
}

parent.onmessage = async ({ data: request }: MessageEvent<PipeRequest>) => {
  if (request.kind === "open") pipes.set(request.id, openPipe(request.path, request.name));
  else if (request.kind === "read") parent.postMessage(await read(request.id));
  else pipes.get(request.id)!.close();
};
