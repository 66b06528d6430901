// All the places that a run writes to, handled as one.

import { isGzipName } from "../../formats/output/format.ts";
import type { Fan } from "../../io/files/file_fan.ts";
import { checkSink, openSink } from "../../io/open_sink.ts";
import type { ByteSink, Transaction } from "../../io/sink.ts";
import { type Job, type SinkAddress, sinksOf } from "../../job.ts";
import type { Entries } from "../../record/entries.ts";
import { layoutsOf } from "../../record/layouts.ts";
import type { Observer } from "../report.ts";
import { Output, type OutputGroup } from "./output.ts";
import type { ResultRecorder } from "./result_recorder.ts";
import type { SinkList } from "./sink_list.ts";
import type { Tables, TablesState } from "./tables/tables.ts";
import { OPENING_LINE } from "./watermark_lines.ts";
import { WriteTask } from "./write_task.ts";

/** How long each regular file was at a checkpoint, and what is needed to go on writing it. */
export interface SinkLengths {
  sinks: (number | undefined)[];
  fan: Record<string, number> | undefined;
  tables?: TablesState;
  /** Absent before format 3, when a sink named `.gz` held plain text. It must go on so. */
  hasGzip?: boolean;
  recorded?: unknown;
}

export interface OutputsOptions {
  entries: Entries;
  keep: SinkLengths | undefined;
  transaction?: Transaction;
  signal?: AbortSignal;
  warn(message: string): void;
  wake(): void;
  tap?: Observer["tap"];
  /** Absent if every sink takes NDJSON. */
  tables?: Tables;
  recorder?: ResultRecorder;
}

export class Outputs implements OutputGroup {
  full = false;
  /** The lines written as results. */
  results = 0;
  /** The time spent waiting for sinks, in ms. */
  blocked = 0;
  /** The files of `split --by`. */
  fan: Fan | undefined = undefined;
  readonly writeTask: WriteTask;
  private readonly all: Output[] = [];
  /** As they were opened, below anything that encodes or taps them. */
  private readonly sinks: ByteSink[] = [];
  private hasGzip = true;
  private waitingSince = Infinity;
  private lastWriteEnded = 0;
  private closing: Promise<void> | undefined = undefined;

  private constructor(
    private readonly job: Job,
    private readonly list: SinkList,
    readonly entries: Entries,
    readonly wake: () => void,
    private readonly tables: Tables | undefined,
    readonly recorder: ResultRecorder | undefined,
  ) {
    this.writeTask = new WriteTask(entries.arena);
  }

  static async open(job: Job, list: SinkList, options: OutputsOptions): Promise<Outputs> {
    const { entries, keep, warn, wake, tap, tables, recorder, transaction, signal } = options;
    const outputs = new Outputs(job, list, entries, wake, tables, recorder);
    const { operation, settings } = job;
    const opening = job.emitWatermarks ? `${OPENING_LINE}\n` : undefined;
    const savedTables = keep && { ...keep.tables };
    outputs.hasGzip = keep === undefined || keep.hasGzip === true;
    const gzipFor = async (path: string) =>
      outputs.hasGzip && isGzipName(path) ? await import("../../io/compression/gzip_sink.ts") : undefined;
    recorder?.begin(keep);
    list.distinct.forEach((address, index) => checkSink(address, keep?.sinks[index]));
    if ("template" in operation) {
      const { FileFan } = await import("../../io/files/file_fan.ts");
      const compress = (await gzipFor(operation.template))?.gzipMember;
      const fan = new FileFan(operation.template, { forbidden: list.files, keep: keep?.fan, compress });
      outputs.fan = await tables?.aroundFan(fan, savedTables) ?? fan;
    }
    for (const [index, address] of list.distinct.entries()) {
      const kept = keep?.sinks[index];
      const gzip = address.kind === "path" ? await gzipFor(address.path) : undefined;
      const plain = await openSink(address, { ...settings, warn, opening, keep: kept, transaction, signal });
      const opened = outputs.watch(gzip ? new gzip.GzipSink(plain, Boolean(kept)) : plain);
      const table = tables?.around(opened, index, savedTables, layoutsOf(entries.arena).names);
      // A tap reads JSON.
      const sink = tap?.(address, table ?? opened) ?? table ?? opened;
      outputs.all.push(new Output(sink, outputs, sink === table));
    }
    return outputs;
  }

  at(address: SinkAddress): Output {
    return this.all[this.list.indexOf.get(address)!]!;
  }

  /** Whether a reader has gone and nothing that is left, not even a verdict, is of use to anyone. */
  get abandoned(): boolean {
    if (this.fan !== undefined || !this.all.some((output) => output.readerGone)) return false;
    const { operation, settings } = this.job;
    if (("check" in operation && operation.check) || settings.reportPaths !== undefined) {
      return false;
    }
    return this.list.distinct.every((address, index) =>
      this.all[index]!.readerGone || address.kind === "stderr" ||
      (address.kind === "path" && address.path === "/dev/null")
    );
  }

  /** The kinds of record that were sent to a sink of their own after its reader had gone. */
  get lost(): ("late" | "bad")[] {
    const { job } = this;
    const results = sinksOf({ ...job, late: undefined, bad: undefined }).map((address) => this.at(address));
    return (["late", "bad"] as const).filter((kind) => {
      const output = job[kind] && this.at(job[kind]);
      return output?.readerGone && !results.includes(output);
    });
  }

  /** How long the run has waited for the sinks without any of them finishing a write, in ms. */
  get stuckFor(): number {
    return Math.max(0, performance.now() - Math.max(this.waitingSince, this.lastWriteEnded));
  }

  /** At a good end, tables are completed, and a file that has had no line must not go on showing an earlier run's. */
  async end(): Promise<void> {
    if (this.tables !== undefined) {
      await this.waitFor((output) => output.settle());
      await this.waitFor(() => this.tables!.endSinks());
      await this.tables.endFan();
    }
    for (const sink of this.sinks) sink.dropOldText?.();
  }

  throwIfFailed(): void {
    for (const { failure } of this.all) if (failure !== undefined) throw failure;
  }

  /** Starts writing what the sinks hold. The files of a fan have a bound of their own. */
  async flush(all = false): Promise<void> {
    this.full = false;
    await this.waitFor((output) => output.flush(all));
  }

  async flushAll(): Promise<void> {
    this.fan?.flush();
    await this.flush(true);
  }

  /** Makes all that has been written durable. Gives `undefined` if a reader has gone, and so missed some. */
  async sync(): Promise<SinkLengths | undefined> {
    await this.waitFor((output) => output.settle());
    if (this.all.some((output) => output.readerGone)) return undefined;
    return {
      sinks: await Promise.all(this.all.map(({ sink }) => sink.sync())),
      fan: this.fan?.sync(),
      tables: await this.tables?.state(),
      hasGzip: this.hasGzip,
      recorded: this.recorder?.state(),
    };
  }

  close(): Promise<void> {
    return this.closing ??= this.closeAll();
  }

  private watch(sink: ByteSink): ByteSink {
    this.sinks.push(sink);
    return {
      write: (bytes) => sink.write(bytes).finally(() => this.lastWriteEnded = performance.now()),
      reserve: sink.reserve?.bind(sink),
      giveBack: sink.giveBack?.bind(sink),
      sync: () => sink.sync(),
      close: () => sink.close(),
    };
  }

  private async closeAll(): Promise<void> {
    try {
      await this.fan?.close();
    } finally {
      await this.waitFor((output) => output.settle().then(() => output.close()));
    }
  }

  private async waitFor(work: (output: Output) => Promise<void>): Promise<void> {
    this.waitingSince = performance.now();
    await Promise.all(this.all.map(work));
    this.blocked += Math.max(0, performance.now() - this.waitingSince);
    this.waitingSince = Infinity;
    this.throwIfFailed();
  }
}
