// Chunks from one thread to another. The sender runs ahead by a fixed number of bytes, and no further.

import { messageOf, RunError } from "../../errors.ts";
import type { Chunks } from "../source.ts";

/** With neither a chunk nor a failure, it is the end. The receiver answers with the length of each chunk. */
interface Message {
  chunk?: Uint8Array;
  failure?: string;
}

/** The chunks' memory is handed over where they fill it, so the caller must be done with them. */
async function sendChunks(chunks: Chunks, port: MessagePort, mostAhead: number): Promise<void> {
  let ahead = 0;
  let wake = (): void => {};
  port.onmessage = ({ data: taken }: MessageEvent<number>) => {
    ahead -= taken;
    wake();
  };
  try {
    for await (const given of chunks) {
      const chunk = given.length === given.buffer.byteLength ? given : given.slice();
      ahead += chunk.length;
      port.postMessage({ chunk } satisfies Message, [chunk.buffer as ArrayBuffer]);
      while (ahead >= mostAhead) await new Promise<void>((resolve) => wake = resolve);
    }
    port.postMessage({} satisfies Message);
  } catch (thrown) {
    port.postMessage({ failure: messageOf(thrown) } satisfies Message);
  }
}

async function* receiveChunks(port: MessagePort): Chunks {
  const messages: Message[] = [];
  let wake = (): void => {};
  port.onmessage = ({ data }: MessageEvent<Message>) => {
    messages.push(data);
    wake();
  };
  for (;;) {
    while (messages.length === 0) await new Promise<void>((resolve) => wake = resolve);
    const { chunk, failure } = messages.shift()!;
    if (failure !== undefined) throw new RunError(failure);
    if (chunk === undefined) return;
    port.postMessage(chunk.length);
    yield chunk;
  }
}

const INPUT_AHEAD = 2 << 20;
/** The main thread may go some 50 ms without answering, and the worker should not wait meanwhile. */
const OUTPUT_AHEAD = 8 << 20;

/** Has a worker transform the chunks. `closing` ends the thread of a reader that does not read to the end. */
export async function* throughWorker(
  start: () => Worker,
  chunks: Chunks,
  name: string,
  closing: AbortSignal,
): Chunks {
  closing.throwIfAborted();
  const worker = start();
  const [input, output] = [new MessageChannel(), new MessageChannel()];
  const end = (): void => {
    closing.removeEventListener("abort", end);
    input.port1.close();
    output.port1.close();
    worker.terminate();
  };
  closing.addEventListener("abort", end);
  try {
    worker.postMessage(name, [input.port2, output.port2]);
    sendChunks(chunks, input.port1, INPUT_AHEAD);
    yield* receiveChunks(output.port1);
  } finally {
    end();
  }
}

/** The worker's side of `throughWorker`. */
export function serveChunks(transform: (chunks: Chunks, name: string) => Chunks): void {
  const parent = self as unknown as Pick<Worker, "onmessage">;
  parent.onmessage = ({ data: name, ports: [input, output] }: MessageEvent<string>) => {
    sendChunks(transform(receiveChunks(input!), name), output!, OUTPUT_AHEAD);
  };
}
