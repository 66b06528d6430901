// Inflates a large gzip file on a thread of its own. Deno's zlib works on the thread that calls it.

import type { Chunks } from "../source.ts";
import { throughWorker } from "./chunk_channel.ts";

/** Like `gunzip`. */
export function gunzipOnWorker(raw: Chunks, name: string, closing: AbortSignal): Chunks {
  const start = (): Worker => new Worker(new URL("./gunzip_worker.ts", import.meta.url), { type: "module" });
  return throughWorker(start, raw, name, closing);
}
