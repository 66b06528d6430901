// `tcp://HOST:PORT` as an output. Bytes that were written may still be on their way, and only the peer's own
// close, or its reset, tells whether they arrived.

import { NO_BYTES } from "../../bytes.ts";
import { RunError } from "../../errors.ts";
import { pause } from "../../pause.ts";
import { connect, dial, type Endpoint, spellEndpoint } from "./dial.ts";
import { failure, inBackground } from "../failure.ts";
import type { ByteSink, SinkOptions } from "../sink.ts";
import { isReaderGone, writeAll } from "../writing.ts";

/** In ms. A peer that has never spoken and keeps the connection open for this long may never close it. */
const CLOSING_PATIENCE = 5000;
/** In ms: time for a reset to come back from a peer that had closed before the last write. */
const ROUND_TRIP = 250;

export class TcpSink implements ByteSink {
  readonly #name: string;
  readonly #options: SinkOptions;
  readonly #connection: Promise<Deno.TcpConn>;
  /** Settles when the peer has closed its side, and rejects on a reset. */
  readonly #peerEnd: Promise<void>;
  readonly #peerEnded = new AbortController();
  #peerAnswers = false;
  #lastWrite: number | undefined;

  constructor(peer: Endpoint, options: SinkOptions) {
    const name = this.#name = `tcp://${spellEndpoint(peer)}`;
    this.#options = options;
    this.#connection = inBackground(
      dial(peer, connect, { name, patience: options.retry, hint: options.warn }),
    );
    this.#peerEnd = inBackground(this.#discardAnswers().finally(() => this.#peerEnded.abort()));
  }

  async write(bytes: Uint8Array): Promise<void> {
    try {
      await writeAll(await this.#connection, bytes);
    } catch (thrown) {
      throw this.#failure(thrown);
    }
    this.#lastWrite = performance.now();
  }

  sync(): Promise<undefined> {
    return Promise.resolve(undefined);
  }

  async close(): Promise<void> {
    using connection = await this.#connection;
    if (this.#lastWrite === undefined) return;
    try {
      await this.#awaitDelivery(connection, this.#lastWrite);
    } catch (thrown) {
      throw this.#failure(thrown);
    }
  }

  async #awaitDelivery(connection: Deno.TcpConn, lastWrite: number): Promise<void> {
    const { signal } = this.#peerEnded;
    // An early close may be of one direction only, as `nc -N` makes. If not, the peer resets.
    if (signal.aborted) await pause(lastWrite + ROUND_TRIP - performance.now());
    // Of all calls, only a write reports a reset that follows a close.
    await connection.write(NO_BYTES);
    await connection.closeWrite();
    await pause(CLOSING_PATIENCE, signal);
    if (!signal.aborted && !this.#peerAnswers) {
      // The system goes on delivering after a close, for as long as no answer comes.
      return this.#options.warn(
        `${this.#name}: the peer has not closed the connection, so it may not have read every result yet`,
      );
    }
    if (!signal.aborted) this.#options.warn(`${this.#name}: waiting for the peer to read on, and to close`);
    await this.#peerEnd;
  }

  /** Closing with an answer unread would reset the connection, and lose the results still on their way. */
  async #discardAnswers(): Promise<void> {
    const connection = await this.#connection;
    connection.setNoDelay(true);
    const ignored = new Uint8Array(1 << 14);
    while (await connection.read(ignored) !== null) this.#peerAnswers = true;
  }

  #failure(thrown: unknown): RunError {
    if (!isReaderGone(thrown)) return failure(this.#name, "write", thrown);
    return new RunError(
      `${this.#name}: the peer ended the connection before it had taken every result; ` +
        "have it read to the end, or write to a file",
    );
  }
}
