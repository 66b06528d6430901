// `listen://HOST:PORT`: the whole lines of any clients, until the last has closed.

import { messageOf } from "../errors.ts";
import { MAX_CLIENTS } from "../limits.ts";
import { type Endpoint, spellEndpoint } from "./dial.ts";
import { codeOf, failure } from "./failure.ts";
import type { LiveInput, OpenOptions } from "./source.ts";
import { chunksOf } from "./stream.ts";
import { decode, type TextSpec } from "./text.ts";
import { wholeLines } from "./whole_lines.ts";

export function listenInput(address: Endpoint, spec: TextSpec, options: OpenOptions): LiveInput {
  const listener = Deno.listen({ hostname: address.host, port: address.port, tcpBacklog: MAX_CLIENTS });
  const notice = `${spec.name}: listening on ${spellEndpoint({ ...address, port: listener.addr.port })}`;
  // Without being told, nobody could find a port that the system chose.
  if (address.port === 0) options.warn(notice);
  else options.inform(notice);
  return new Listener(listener, spec, options);
}

class Listener implements LiveInput {
  readonly kind = "live";
  readonly #listener: Deno.TcpListener;
  readonly #spec: TextSpec;
  readonly #options: OpenOptions;
  readonly #clients = new Set<Deno.TcpConn>();
  /** At most one for each client, which is not read further until its lines are taken. */
  readonly #offers: { lines: Uint8Array; taken(): void }[] = [];
  #wakeReader = (): void => {};
  #refusing = false;
  #ended = false;
  #failure: Error | undefined;

  constructor(listener: Deno.TcpListener, spec: TextSpec, options: OpenOptions) {
    this.#listener = listener;
    this.#spec = spec;
    this.#options = options;
    this.#accept();
  }

  async read(): Promise<Uint8Array | null> {
    for (;;) {
      const offer = this.#offers.shift();
      offer?.taken();
      if (offer) return offer.lines;
      if (this.#failure) throw this.#failure;
      if (this.#ended) return null;
      await new Promise<void>((resolve) => this.#wakeReader = resolve);
    }
  }

  close(): void {
    this.#offers.length = 0;
    this.#end();
  }

  async #accept(): Promise<void> {
    while (!this.#ended) {
      try {
        const client = await this.#listener.accept();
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
    const { maxRecord, reconnect } = this.#options;
    this.#clients.add(client);
    this.#options.connections?.(this.#clients.size);
    this.#refusing = false;
    try {
      for await (
        const lines of wholeLines(decode(chunksOf(client, this.#spec.name), this.#spec), maxRecord)
      ) {
        if (this.#ended) return;
        await new Promise<void>((taken) => {
          this.#offers.push({ lines, taken });
          this.#wakeReader();
        });
      }
    } catch (thrown) {
      if (!reconnect) this.#end(failure(this.#spec.name, "read", thrown));
      else if (!this.#ended) this.#options.warn(`${messageOf(thrown)}; still listening`);
    }
    if (this.#clients.delete(client)) {
      client.close();
      this.#options.connections?.(this.#clients.size);
    }
    if (this.#clients.size === 0 && !reconnect) this.#end();
  }

  #end(failure?: Error): void {
    if (this.#ended) return;
    this.#ended = true;
    this.#failure = failure;
    this.#listener.close();
    for (const client of this.#clients) client.close();
    this.#clients.clear();
    this.#wakeReader();
  }
}
