// `tcp://HOST:PORT`: weir dials, and reads until the peer closes. With `--reconnect` it then dials again.

import { messageOf } from "../../errors.ts";
import type { Naming } from "../../naming.ts";
import { pause } from "../../pause.ts";
import { backOff, connect, type Connection, dial, type Endpoint } from "./dial.ts";
import { inBackground } from "../failure.ts";
import type { Chunks, LiveInput, OpenOptions } from "../source.ts";
import { chunksOf } from "../stream.ts";
import { decode, sourceOf, type TextSpec } from "../text.ts";
import { wholeLines } from "./whole_lines.ts";

export function tcpInput(peer: Endpoint, spec: TextSpec, options: OpenOptions, naming?: Naming): LiveInput {
  const closing = new AbortController();
  const { signal } = closing;
  // The library also runs in Node, which has only the sockets of `node:net`.
  const open = options.reconnect || !("Deno" in globalThis) ? connectWatched : connect;
  const patience = options.reconnect ? Infinity : options.retry;
  const call = (hint: (message: string) => void): Promise<Connection> =>
    inBackground(dial(peer, open, { name: spec.name, patience, signal, hint, naming }));
  let connection = call((message) => options.warn(message));
  const hangUp = (): Promise<void> => inBackground(connection.then((opened) => opened[Symbol.dispose]()));

  async function* text(): Chunks {
    await connection;
    options.connections?.(1);
    try {
      yield* decode(chunksOf(connection, spec.name), spec);
    } finally {
      if (!signal.aborted) options.connections?.(0);
    }
  }

  async function* acrossConnections(): Chunks {
    for (let fruitless = 0;; fruitless++) {
      await connection;
      try {
        for await (const lines of wholeLines(text(), options.maxRecord)) {
          fruitless = 0;
          yield lines;
        }
        options.inform(`${spec.name}: the peer closed the connection; dialling again`);
      } catch (thrown) {
        if (signal.aborted) return;
        options.warn(`${messageOf(thrown)}; dialling again`);
      }
      hangUp();
      await pause(backOff(fruitless), signal);
      if (signal.aborted) return;
      connection = call((message) => options.inform(message));
    }
  }

  const source = sourceOf(options.reconnect ? acrossConnections() : text(), () => {
    closing.abort();
    hangUp();
  });
  return { kind: "live", ...source };
}

async function connectWatched(peer: Endpoint, signal?: AbortSignal): Promise<Connection> {
  return await (await import("./watched_connection.ts")).connectWatched(peer, signal);
}
