// Pipes that are read by a worker, because this thread has as many as it can wait on.

import { RunError } from "../../errors.ts";
import type { PipeReply, PipeRequest } from "./pipe_worker.ts";
import { type Pipe, PIPES_PER_WORKER } from "./pipe.ts";
import type { Chunks } from "../source.ts";

class PipeHost {
  readonly #worker = new Worker(new URL("./pipe_worker.ts", import.meta.url), { type: "module" });
  /** For each open pipe, who gets the worker's next reply. */
  readonly #listeners = new Map<number, (reply: PipeReply) => void>();
  #opened = 0;

  constructor() {
    this.#worker.onmessage = ({ data }: MessageEvent<PipeReply>) => this.#listeners.get(data.id)?.(data);
  }

  get hasRoom(): boolean {
    return this.#opened < PIPES_PER_WORKER && this.#listeners.size > 0;
  }

  open(path: string, name: string): Pipe {
    const id = this.#opened++;
    this.#listeners.set(id, () => {});
    this.#send({ kind: "open", id, path, name });
    return { chunks: this.#chunks(id), close: () => this.#close(id) };
  }

  async *#chunks(id: number): Chunks {
    while (this.#listeners.has(id)) {
      this.#send({ kind: "read", id });
      const reply = await new Promise<PipeReply>((resolve) => this.#listeners.set(id, resolve));
      if (reply.failure !== undefined) throw new RunError(reply.failure);
      if (!reply.chunk) return;
      yield reply.chunk;
    }
  }

  #close(id: number): void {
    this.#listeners.get(id)?.({ id });
    this.#listeners.delete(id);
    if (this.#listeners.size > 0) this.#send({ kind: "close", id });
    else this.#worker.terminate();
  }

  #send(request: PipeRequest): void {
    this.#worker.postMessage(request);
  }
}

let newestHost: PipeHost | undefined;

export function openWorkerPipe(path: string, name: string): Pipe {
  if (!newestHost?.hasRoom) newestHost = new PipeHost();
  return newestHost.open(path, name);
}
