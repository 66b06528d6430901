// Inflates a large gzip file on a thread of its own. Deno's zlib works on the thread that calls it.

import { receiveChunks, sendChunks } from "./chunk_channel.ts";
import type { Chunks } from "../source.ts";

const COMPRESSED_AHEAD = 2 << 20;

/** Like `gunzip`. `closing` ends the thread of a reader that does not read to the end. */
export async function* gunzipOnWorker(raw: Chunks, name: string, closing: AbortSignal): Chunks {
  closing.throwIfAborted();
  const worker = new Worker(new URL("./gunzip_worker.ts", import.meta.url), { type: "module" });
  const [compressed, text] = [new MessageChannel(), new MessageChannel()];
  const end = (): void => {
    closing.removeEventListener("abort", end);
    compressed.port1.close();
    text.port1.close();
    worker.terminate();
  };
  closing.addEventListener("abort", end);
  try {
    worker.postMessage(name, [compressed.port2, text.port2]);
    sendChunks(raw, compressed.port1, COMPRESSED_AHEAD);
    yield* receiveChunks(text.port1);
  } finally {
    end();
  }
}
