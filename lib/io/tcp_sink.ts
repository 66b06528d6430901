// `tcp://HOST:PORT` as an output.

import { pause } from "../pause.ts";
import { dial, type Endpoint, spellEndpoint } from "./dial.ts";
import { inBackground } from "./failure.ts";
import type { SinkOptions } from "./open_sink.ts";
import type { ByteSink } from "./sink.ts";
import { writeAll, writeFailure } from "./writing.ts";

/** How long a peer that answers gets to close its side, in ms. */
const LINGER = 2000;

export function tcpSink(peer: Endpoint, options: SinkOptions): ByteSink {
  const name = `tcp://${spellEndpoint(peer)}`;
  const dialling = inBackground(
    dial(peer, { name, patience: options.retry, hint: (text) => options.warn(text) }),
  );
  const peerClosed = new AbortController();
  let connection: Deno.TcpConn | undefined;
  let peerAnswers = false;

  // Closing with an answer unread would reset the connection, and lose the results still on their way.
  inBackground(
    dialling.then(async (opened) => {
      opened.setNoDelay(true);
      const ignored = new Uint8Array(1 << 14);
      while (await opened.read(ignored) !== null) peerAnswers = true;
    }).finally(() => peerClosed.abort()),
  );

  return {
    async write(bytes) {
      try {
        await writeAll(connection ??= await dialling, bytes);
      } catch (thrown) {
        throw writeFailure(name, thrown);
      }
    },
    sync: () => Promise.resolve(undefined),
    async close() {
      using opened = await dialling;
      // It fails only if the peer has gone already, which leaves nothing to tell it.
      await opened.closeWrite().catch(() => {});
      if (peerAnswers) await pause(LINGER, peerClosed.signal);
    },
  };
}
