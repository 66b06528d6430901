// Reading what comes through a pipe, a terminal or a socket.

import { pause } from "../pause.ts";
import { codeOf, failure } from "./failure.ts";
import type { Chunks } from "./source.ts";

/** What a pipe holds on Linux, and so the most that one read of it gives. */
const READ_SIZE = 1 << 16;
const POLL_INTERVAL = 2;

export interface Reader {
  read(into: Uint8Array): Promise<number | null>;
}

/** Each chunk is a copy of its own size, so a tiny read neither allocates nor pins a large buffer. */
export async function* chunksOf(reader: Reader | Promise<Reader>, name: string): Chunks {
  const buffer = new Uint8Array(READ_SIZE);
  for (;;) {
    try {
      const count = await (await reader).read(buffer);
      if (count === null) return;
      if (count > 0) yield buffer.slice(0, count);
    } catch (thrown) {
      // Another program may have left a shared descriptor non-blocking.
      if (codeOf(thrown) !== "EAGAIN") throw failure(name, "read", thrown);
      await pause(POLL_INTERVAL);
    }
  }
}
