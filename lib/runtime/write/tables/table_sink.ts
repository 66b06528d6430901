// A sink that takes results, one to a line, and writes a table to another sink. A large table is encoded on a worker, while
// the run fills its next buffer. A write settles only once its lines are encoded, which is the backpressure.

import { ByteBuffer } from "../../../formats/output/byte_buffer.ts";
import type { Path } from "../../../formats/output/columns.ts";
import type { TableOptions } from "../../../formats/output/encoder.ts";
import type { TableState } from "../../../formats/output/streamed_table.ts";
import { type ByteSink, ReaderGone } from "../../../io/sink.ts";
import type { LayoutNames } from "../../../record/layouts.ts";
import { hostOnThisThread, hostOnWorker, type TableHost } from "./table_host.ts";

/** Less than this is encoded in the time that a worker takes to start. */
const WORKER_BYTES = 4 << 20;
/** Rows that are held back anyway are passed on in pieces of this size. */
const PIECE_BYTES = 256 * 1024;

export interface TableSinkOptions {
  table: TableOptions;
  saved: TableState | undefined;
  mayUseWorker: boolean;
  layouts: LayoutNames;
  expected(): Path[];
}

export class TableSink implements ByteSink {
  private host: TableHost | undefined = undefined;
  private isOnWorker = false;
  private readonly gathered = new ByteBuffer();
  private received = 0;
  /** How many of the layouts the host has been told. */
  private layoutsTold = 0;
  private writing: Promise<void> = Promise.resolve();
  private sinkHasFailed = false;
  private ending: Promise<void> | undefined = undefined;

  constructor(private readonly sink: ByteSink, private readonly options: TableSinkOptions) {}

  async write(lines: Uint8Array): Promise<void> {
    const { gathered } = this;
    this.received += lines.length;
    // A table with rows on disk cannot move to another thread, so it is not begun until its size is clear.
    const isSmall = this.received < WORKER_BYTES || gathered.length + lines.length < PIECE_BYTES;
    if (isSmall && this.options.table.holdsRows) return gathered.put(lines);
    if (gathered.length > 0) await this.push(gathered.take());
    await this.push(lines);
  }

  async sync(): Promise<number | undefined> {
    await this.ending?.catch((thrown) => thrown instanceof ReaderGone ? undefined : Promise.reject(thrown));
    return await this.sink.sync();
  }

  /** Between two writes. A table that has ended is not resumed. */
  async state(): Promise<TableState | undefined> {
    if (this.ending !== undefined) return undefined;
    return this.host === undefined ? this.options.saved : await this.host.call("state");
  }

  /** Writes what is held back, and whatever the format has at its end. No write may follow. */
  end(): Promise<void> {
    return this.ending ??= this.writeRest().finally(() => this.host?.close());
  }

  /** A run that has failed before its first row leaves the file as it was. */
  async close(): Promise<void> {
    try {
      if (this.ending !== undefined || this.received > 0 || this.options.saved !== undefined) {
        await this.end();
      }
    } finally {
      await this.sink.close();
    }
  }

  private async push(lines: Uint8Array): Promise<void> {
    const { layouts, expected } = this.options;
    const host = await this.currentHost();
    const newLayouts = new Map(layouts.entries().drop(this.layoutsTold));
    this.layoutsTold = layouts.size;
    await this.pass(await host.call("push", lines, expected(), newLayouts));
    // Rows that may be held need not be seen yet, so the worker can encode the next while these are written.
    if (!this.isOnWorker || !this.options.table.holdsRows) await this.written();
  }

  private async writeRest(): Promise<void> {
    try {
      if (!this.sinkHasFailed) await this.push(this.gathered.take());
    } finally {
      if (!this.sinkHasFailed && this.host !== undefined) await this.passEnd(this.host);
    }
  }

  private async passEnd(host: TableHost): Promise<void> {
    await this.written();
    const lengths = await host.call("outdated");
    if (lengths.length > 0) {
      for (const bytes of this.sink.giveBack!(lengths)) await host.call("takeBack", bytes);
    }
    try {
      for (let piece; (piece = await host.call("nextOfEnd"));) {
        await this.pass(piece);
        if (!this.isOnWorker) await this.written();
      }
    } finally {
      await this.written();
    }
  }

  /** Starts to write them, once the bytes before them are written. */
  private async pass(bytes: Uint8Array): Promise<void> {
    await this.written();
    if (bytes.length === 0) return;
    this.writing = this.sink.write(bytes);
    this.writing.catch(() => {});
  }

  private async written(): Promise<void> {
    try {
      await this.writing;
    } catch (thrown) {
      this.sinkHasFailed = true;
      throw thrown;
    }
  }

  private async currentHost(): Promise<TableHost> {
    const { table, saved, mayUseWorker } = this.options;
    const wantsWorker = mayUseWorker && this.received >= WORKER_BYTES;
    if (this.host !== undefined && this.isOnWorker === wantsWorker) return this.host;
    const state = this.host === undefined ? saved : await this.host.call("state");
    this.isOnWorker = wantsWorker;
    this.layoutsTold = 0;
    this.host = wantsWorker ? hostOnWorker(table.name) : hostOnThisThread();
    await this.host.call("open", { ...table, mayWriteAhead: this.sink.giveBack !== undefined }, state);
    return this.host;
  }
}
