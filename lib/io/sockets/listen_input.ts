// `listen://HOST:PORT`: what any clients send, in frames that say whose it is, until the last has closed.

import { concat } from "../../bytes.ts";
import { messageOf } from "../../errors.ts";
import { MAX_CLIENTS } from "../../limits.ts";
import { encodeFrame } from "./client_frames.ts";
import { type Endpoint, spellEndpoint } from "./dial.ts";
import { codeOf, failure } from "../failure.ts";
import type { LiveInput, OpenOptions } from "../source.ts";
import { chunksOf } from "../stream.ts";
import { decode, type TextSpec } from "../text.ts";

const MOST_FRAMES_AT_ONCE = 32;

export function listenInput(address: Endpoint, spec: TextSpec, options: OpenOptions): LiveInput {
  // A name may stand for ::1 first, where clients that know only 127.0.0.1 would not find it.
  const isLocalhost = address.host.toLowerCase() === "localhost";
  const listener = Deno.listen({
    hostname: isLocalhost ? "127.0.0.1" : address.host,
    port: address.port,
    tcpBacklog: MAX_CLIENTS,
  });
  const notice = `${spec.name}: listening on ${spellEndpoint({ ...address, port: listener.addr.port })}`;
  // Without being told, nobody could find a port that the system chose.
  if (address.port === 0) options.warn(notice);
  else options.inform(notice);
  return new Listener([listener, ...isLocalhost ? alsoOnIpv6(listener.addr.port) : []], spec, options);
}

function alsoOnIpv6(port: number): Deno.TcpListener[] {
  try {
    return [Deno.listen({ hostname: "::1", port, tcpBacklog: MAX_CLIENTS })];
  } catch {
    // The machine has no IPv6.
    return [];
  }
}

class Listener implements LiveInput {
  readonly kind = "live";
  readonly #listeners: Deno.TcpListener[];
  readonly #spec: TextSpec;
  readonly #options: OpenOptions;
  readonly #clients = new Set<Deno.TcpConn>();
  /** At most one for each client, which is not read further until its frame is taken. */
  readonly #offers = [{ frame: encodeFrame("restart", 0), taken(): void {} }];
  #clientsSoFar = 0;
  #wakeReader = (): void => {};
  #refusing = false;
  #ended = false;
  #failure: Error | undefined;

  constructor(listeners: Deno.TcpListener[], spec: TextSpec, options: OpenOptions) {
    this.#listeners = listeners;
    this.#spec = spec;
    this.#options = options;
    for (const listener of listeners) this.#accept(listener);
  }

  async read(): Promise<Uint8Array | null> {
    for (;;) {
      const offers = this.#offers.splice(0, MOST_FRAMES_AT_ONCE);
      for (const offer of offers) offer.taken();
      if (offers.length > 0) {
        return offers.length === 1 ? offers[0]!.frame : concat(offers.map(({ frame }) => frame));
      }
      if (this.#failure) throw this.#failure;
      if (this.#ended) return null;
      await new Promise<void>((resolve) => this.#wakeReader = resolve);
    }
  }

  close(): void {
    this.#offers.length = 0;
    this.#end();
  }

  async #accept(listener: Deno.TcpListener): Promise<void> {
    while (!this.#ended) {
      try {
        const client = await listener.accept();
        if (this.#ended) client.close();
        else if (this.#clients.size >= MAX_CLIENTS) this.#refuse(client);
        else this.#serve(client);
      } catch (thrown) {
        // That client gave up before it was accepted.
        if (codeOf(thrown) === "ECONNABORTED") continue;
        this.#end(failure(this.#spec.name, "accept a client", thrown));
      }
    }
  }

  #refuse(client: Deno.TcpConn): void {
    client.close();
    this.#options.refused?.();
    if (this.#refusing) return;
    this.#refusing = true;
    this.#options.warn(
      `${this.#spec.name}: refusing clients past the limit of ${MAX_CLIENTS} at once; ` +
        "spread them over several listeners with `weir union`",
    );
  }

  async #serve(client: Deno.TcpConn): Promise<void> {
    const { reconnect } = this.#options;
    const id = ++this.#clientsSoFar;
    this.#clients.add(client);
    this.#options.connections?.(this.#clients.size);
    this.#refusing = false;
    try {
      client.setKeepAlive(true);
      for await (const text of decode(chunksOf(client, this.#spec.name), this.#spec)) {
        await this.#offer(encodeFrame("text", id, text));
      }
      await this.#offer(encodeFrame("close", id));
    } catch (thrown) {
      await this.#offer(encodeFrame("cut", id));
      if (!reconnect) this.#end(failure(this.#spec.name, "read", thrown));
      else if (!this.#ended) this.#options.warn(`${messageOf(thrown)}; still listening`);
    }
    if (this.#clients.delete(client)) {
      client.close();
      this.#options.connections?.(this.#clients.size);
    }
    if (this.#clients.size === 0 && !reconnect) this.#end();
  }

  /** Settles once the frame is taken. */
  #offer(frame: Uint8Array): Promise<void> {
    if (this.#ended) return Promise.resolve();
    return new Promise((taken) => {
      this.#offers.push({ frame, taken });
      this.#wakeReader();
    });
  }

  #end(cause?: Error): void {
    if (this.#ended) return;
    this.#ended = true;
    this.#failure = cause;
    for (const listener of this.#listeners) listener.close();
    for (const client of this.#clients) client.close();
    this.#clients.clear();
    this.#wakeReader();
  }
}
