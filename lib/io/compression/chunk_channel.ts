// Chunks from one thread to another. The sender runs ahead by a fixed number of bytes, and no further.

import { messageOf, RunError } from "../../errors.ts";
import type { Chunks } from "../source.ts";

/** With neither a chunk nor a failure, it is the end. The receiver answers with the length of each chunk. */
interface Message {
  chunk?: Uint8Array;
  failure?: string;
}

/** The chunks' memory is handed over where they fill it, so the caller must be done with them. */
export async function sendChunks(chunks: Chunks, port: MessagePort, mostAhead: number): Promise<void> {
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

export async function* receiveChunks(port: MessagePort): Chunks {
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
