// The decoder of a listener. Each client has its own format, header and half-sent row, and so its own decoder.
// Lines are numbered through all clients, in the order in which they came.

import { concat, NO_BYTES } from "../../bytes.ts";
import { type ClientFrame, decodeFrame, UNFRAMED_CLIENT } from "../../io/sockets/client_frames.ts";
import type { Format, InputSpec } from "../../job.ts";
import { Client, type ClientMemo, type Listener } from "./client.ts";
import type { Decoder, DecoderMemo, DecoderOptions, Header, RowSink } from "../decoder.ts";
import { declaredFormat } from "../declared_format.ts";
import { loadDecoder, STREAMED_FORMATS } from "../open.ts";

type Memo = Pick<Listener, "lines" | "format" | "table"> & { clients: [id: number, ClientMemo][] };

/** `format` is the one that a checkpoint names. */
export async function openClients(
  spec: InputSpec,
  options: DecoderOptions,
  format?: Format,
): Promise<Decoder> {
  const declared = declaredFormat(spec);
  const formats = declared ? [declared] : STREAMED_FORMATS;
  const loaded = await Promise.all(
    formats.map(async (format) => [format, await loadDecoder(format, spec)] as const),
  );
  const factories = new Map(loaded);
  const { clients, ...shared } = memoOf(options.memo, format);
  const open: Listener["open"] = ({ format, isPlain }, memo) =>
    factories.get(format)!({ ...options, memo, onlyLfEndsLines: isPlain });
  return new ClientsDecoder({ spec, open, ...shared }, clients);
}

function memoOf(memo: DecoderMemo | undefined, format: Format | undefined): Memo {
  if (memo?.clients !== undefined) return memo as Memo;
  // Version 1 had one decoder for all clients.
  const unframed = {
    choice: format ? { format, isPlain: false } : undefined,
    memo,
    held: [],
    lines: 0,
    isMidLine: false,
  };
  return { lines: 0, format, clients: format === undefined ? [] : [[UNFRAMED_CLIENT, unframed]] };
}

class ClientsDecoder implements Decoder {
  readonly #listener: Listener;
  readonly #clients: Map<number, Client>;
  /** The start of a frame. */
  #pending = NO_BYTES;

  constructor(listener: Listener, clients: Memo["clients"]) {
    this.#listener = listener;
    this.#clients = new Map(clients.map(([id, memo]) => [id, new Client(listener, memo)]));
  }

  push(text: Uint8Array, rows: RowSink): void {
    let rest = this.#pending.length === 0 ? text : concat([this.#pending, text]);
    for (let frame; (frame = decodeFrame(rest)); rest = rest.subarray(frame.size)) this.#handle(frame, rows);
    this.#pending = rest;
  }

  /** Clients are still connected only if `--drain` ends the input. */
  end(rows: RowSink): void {
    for (const client of this.#clients.values()) client.end("cut", rows);
    this.#clients.clear();
  }

  resumePoint(): { pending: number; memo: Memo } {
    const { lines, format, table } = this.#listener;
    const clients: Memo["clients"] = Array.from(this.#clients, ([id, client]) => [id, client.memo]);
    return { pending: this.#pending.length, memo: { lines, format, table, clients } };
  }

  heldRows(): number {
    return this.#clients.values().reduce((sum, client) => sum + client.heldRows, 0);
  }

  header(): Header | undefined {
    return this.#listener.table?.header;
  }

  format(): Format | undefined {
    return this.#listener.format;
  }

  #handle({ event, client: id, text }: ClientFrame, rows: RowSink): void {
    if (event === "restart") return this.end(rows);
    if (event === "text") {
      if (!this.#clients.has(id)) this.#clients.set(id, new Client(this.#listener));
      return this.#clients.get(id)!.push(text, rows);
    }
    this.#clients.get(id)?.end(event, rows);
    this.#clients.delete(id);
  }
}
