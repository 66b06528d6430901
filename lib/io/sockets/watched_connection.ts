// A connection that soon notices a peer which has vanished without a word, as `--reconnect` needs. Deno's own
// sockets send the first keep-alive probe after the system's two hours; those of `node:net`, which is slow to
// load, can be told a time.

import { once } from "node:events";
import { createConnection, type Socket } from "node:net";
import { NO_BYTES } from "../../bytes.ts";
import { type Connection, type Endpoint, refuseLoop } from "./dial.ts";

/** In ms. The system sets how often further probes are sent, and how many may go unanswered. */
const FIRST_PROBE_AFTER = 15_000;
const READ_SIZE = 1 << 16;

export async function connectWatched(peer: Endpoint, signal?: AbortSignal): Promise<Connection> {
  const connection = new WatchedConnection(peer);
  const { socket } = connection;
  try {
    await once(socket, "connect", { signal });
    refuseLoop(`${socket.localAddress} ${socket.localPort}`, `${socket.remoteAddress} ${socket.remotePort}`);
  } catch (thrown) {
    socket.destroy();
    // A name with several addresses fails once for each.
    throw thrown instanceof AggregateError ? thrown.errors[0] : thrown;
  }
  return connection;
}

class WatchedConnection implements Connection {
  readonly socket: Socket;
  #unread = NO_BYTES;
  #failure: Error | undefined;
  #ended = false;
  #wake = (): void => {};

  constructor({ host, port }: Endpoint) {
    // The socket pauses after each chunk, so it holds nothing that a reset would make it throw away.
    const callback = (count: number, buffer: Uint8Array): boolean => {
      this.#unread = buffer.subarray(0, count);
      this.#wake();
      return false;
    };
    const onread = { buffer: new Uint8Array(READ_SIZE), callback };
    this.socket = createConnection({
      host,
      port,
      onread,
      keepAlive: true,
      keepAliveInitialDelay: FIRST_PROBE_AFTER,
    });
    this.socket.on("error", (error) => this.#failure = error);
    this.socket.on("close", () => {
      this.#ended = true;
      this.#wake();
    });
  }

  async read(into: Uint8Array): Promise<number | null> {
    while (this.#unread.length === 0) {
      if (this.#failure) throw this.#failure;
      if (this.#ended) return null;
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        this.socket.resume();
      });
    }
    const part = this.#unread.subarray(0, into.length);
    into.set(part);
    this.#unread = this.#unread.subarray(part.length);
    return part.length;
  }

  [Symbol.dispose](): void {
    this.socket.destroy();
  }
}
