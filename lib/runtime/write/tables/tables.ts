// The sinks of a run that take CSV, TSV or xlsx. The engine writes lines to them as to any other, but packed where it can.

import type { Path } from "../../../formats/output/columns.ts";
import { resultSinksOf } from "../../../formats/output/format.ts";
import type { TableState } from "../../../formats/output/streamed_table.ts";
import { loadTable } from "../../../formats/output/table.ts";
import type { Fan, FileFan } from "../../../io/files/file_fan.ts";
import type { Source } from "../../../io/parts.ts";
import type { ByteSink } from "../../../io/sink.ts";
import type { Job, SinkAddress } from "../../../job.ts";
import type { LayoutNames } from "../../../record/layouts.ts";
import { usableThreads } from "../../../threads.ts";
import type { RunReport } from "../../report.ts";
import type { SinkList } from "../sink_list.ts";
import { expectedPaths, holdsRows, optionsFor, refuseUnfitTables } from "./plans.ts";
import { type FanState, TableFan } from "./table_fan.ts";
import { TableSink } from "./table_sink.ts";

/** Plain data, which a checkpoint keeps. */
export interface TablesState {
  /** By the index of the sink. */
  sinks: Map<number, TableState | undefined>;
  fan: FanState | undefined;
}

/**
 * `undefined` for a new run. A checkpoint from before there were tables has none, and its sinks go on in NDJSON,
 * whatever they are called.
 */
type Saved = Partial<TablesState> | undefined;

export class Tables {
  /** By input. Those of live inputs are known once they have been read. */
  private headers: () => (string[] | undefined)[] = () => [];
  private readonly sinks = new Map<number, TableSink>();
  private fan: TableFan | undefined = undefined;

  /** Refuses what cannot be written. */
  constructor(private readonly job: Job, private readonly list: SinkList) {
    refuseUnfitTables(job, list);
  }

  /** If the sink of this index takes a table, gives what the run is to write to in its place. */
  around(sink: ByteSink, index: number, saved: Saved, layouts: LayoutNames): ByteSink | undefined {
    const { job } = this;
    const address = this.list.distinct[index]!;
    const table = resultSinksOf(job).includes(address) ? optionsFor(job, address) : undefined;
    if (table === undefined || (saved && !saved.sinks?.has(index))) return undefined;
    const tableSink = new TableSink(sink, {
      table,
      layouts,
      saved: saved?.sinks?.get(index),
      mayUseWorker: usableThreads(job.settings.threads) > 1,
      expected: () => this.expected(address),
    });
    this.sinks.set(index, tableSink);
    return tableSink;
  }

  async aroundFan(fan: FileFan, saved: Saved): Promise<Fan> {
    const template = resultSinksOf(this.job).at(-1)!;
    const table = optionsFor(this.job, template);
    if (table === undefined || (saved && !saved.fan)) return fan;
    const makeTable = await loadTable(table.format);
    return this.fan = new TableFan(fan, {
      table,
      saved: saved?.fan,
      makeTable,
      expected: () => this.expected(template),
    });
  }

  /** Before anything is read. */
  async learnHeaders(sources: Source[], report: () => RunReport): Promise<void> {
    const { job } = this;
    if (holdsRows(job)) return;
    const { storedHeader } = await import("./stored_header.ts");
    const stored: (string[] | undefined)[] = [];
    for (const [index, { parts }] of sources.entries()) {
      for (const part of parts.filter((part) => part.kind === "stored")) {
        const file = await part.open();
        const header = await storedHeader(file, part.spec, job.maxRecord).finally(() => file.close());
        if (header) stored[index] = [...new Set([...stored[index] ?? [], ...header])];
      }
    }
    this.headers = () => report().inputs.map(({ header }, index) => stored[index] ?? header);
  }

  /** Once the sinks have been synced. */
  async state(): Promise<TablesState> {
    const sinks: TablesState["sinks"] = new Map();
    for (const [index, sink] of this.sinks) sinks.set(index, await sink.state());
    return { sinks, fan: this.fan?.state() };
  }

  /** Once the sinks have taken all their lines. A sink's failure comes out when it is synced or closed. */
  async endSinks(): Promise<void> {
    await Promise.allSettled(this.sinks.values().map((sink) => sink.end()));
  }

  async endFan(): Promise<void> {
    await this.fan?.end();
  }

  private expected(sink: SinkAddress): Path[] {
    return expectedPaths(this.job, sink, this.headers());
  }
}
