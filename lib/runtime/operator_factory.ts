// Makes a job's operator, and gives it the writers of its results.

import { loadOperator, type Sinks } from "../../ops/registry.ts";
import type { OperatorInstance } from "../../ops/shared/definition.ts";
import type { RecordCheck } from "../../ops/shared/fields.ts";
import type { Job, Route, SinkAddress } from "../job.ts";
import type { Entry } from "../record/entries.ts";
import { EntryMembers } from "../record/entry_members.ts";
import { COLUMN_BYTES, HEADER_BYTES } from "../record/layout.ts";
import type { SoughtColumn } from "../record/scan/plan.ts";
import { ScannedField } from "../record/scanned_field.ts";
import type { SegmentBackend } from "../state/segments/backend.ts";
import { warningOf } from "./notices.ts";
import type { Observer } from "./report.ts";
import type { MainOutput } from "./write/main_output.ts";
import { GroupResults, PairResults, ReconcileResults } from "./write/pair_results.ts";
import { RowOutput } from "./write/row_output.ts";

export interface JobOperator extends OperatorInstance<Entry, RecordCheck<Entry>> {
  /** For each input, what is read of its records, which the scanners are to put in columns. */
  scannedFields: SoughtColumn[][];
  /** Records are ordered by their number instead of a time. */
  countsAsTime: boolean;
  /** Given each watermark line of the input, in its place among the results. */
  copyWatermark?(json: string): void;
}

export type OperatorFactory = (store: SegmentBackend, main: MainOutput, isLive: boolean) => JobOperator;

/** A process module is loaded now. The operator is made later, once the sinks are open. */
export async function operatorFactory(
  job: Job,
  observer: Observer,
): Promise<OperatorFactory> {
  const { operation, inputs, settings: { quiet, statsPath, reportPaths, checkpoint } } = job;
  if (operation.kind === "inspect") throw new TypeError("inspect has no operator");
  const definition = await loadOperator(operation.kind)!;
  const hosting = "module" in operation ? await import("./process_host.ts") : undefined;
  const loaded = "module" in operation
    ? await hosting!.loadModule(operation.module, inputs.length)
    : undefined;
  const grouping = job.traits.groupsRecords ? await import("./groups/host.ts") : undefined;
  const [plain, mapped] = job.traits.passesRecords
    ? await Promise.all([import("./write/record_results.ts"), import("./write/mapped_results.ts")])
    : [];
  const timed = inputs[0]!.time !== undefined;

  return (store, main, isLive) => {
    const { entries } = main;
    const scannedFields = inputs.map((): SoughtColumn[] => []);
    const offsetOf = (path: string, input: number, isMember: boolean): number => {
      const columns = scannedFields[input]!;
      const known = columns.findIndex((column) => column.path === path && column.isMember === isMember);
      return HEADER_BYTES + COLUMN_BYTES * (known >= 0 ? known : columns.push({ path, isMember }) - 1);
    };
    const field = (path: string, input?: number): ScannedField =>
      new ScannedField(entries, path, input === undefined ? undefined : offsetOf(path, input, false));
    const columnOf = (name: string, input: number): number => offsetOf(name, input, true);
    const rows = new RowOutput(main, columnOf);
    let copyWatermark;
    const sinks: Sinks<Entry, string, SinkAddress> = {
      records: (tag) =>
        tag === undefined ? new plain!.PlainResults(rows) : new plain!.TaggedResults(rows, tag),
      routes(routes, all) {
        copyWatermark = watermarkCopier(job, routes, main);
        return new mapped!.RouteResults(rows, routes, all);
      },
      byKey() {
        copyWatermark = watermarkCopier(job, [], main);
        return new plain!.FanResults(rows, main.outputs.fan!);
      },
      sides: (mappings) => new mapped!.ConnectResults(rows, mappings),
      host: ({ sides }) => ({
        module: loaded!.module,
        host: new hosting!.ModuleHost(loaded!, sides, main, columnOf),
      }),
      pairs: (timed) => new PairResults(rows, timed),
      groups: (timed) => new GroupResults(rows, timed),
      reconciled(timed, layout) {
        const results = new ReconcileResults(rows, timed, layout);
        return main.outputs.recorder?.around(results, entries, layout.reader) ?? results;
      },
      groupHost: () => grouping!.entryGroupHost(job, store, main),
    };
    const instance = definition.create(operation, {
      store,
      field,
      members: () => new EntryMembers(entries),
      order: job.order,
      isLive: () => isLive,
      timed,
      keyed: inputs[0]!.key !== undefined,
      zone: job.zone,
      holidays: job.holidays,
      loose: job.loose ?? false,
      sources: inputs.map(({ key = [], time, zone = job.zone, decimalMark }) => ({
        key,
        time,
        zone,
        decimalMark,
      })),
      notice: quiet && !reportPaths
        ? undefined
        : (notice) => observer.warn(warningOf(job, notice, entries.origins)),
      // A run that resumes this one may be asked for them.
      wantsTotals: observer.wantsTotals || (statsPath ?? reportPaths ?? checkpoint) !== undefined,
    }, sinks);
    return {
      ...instance,
      scannedFields,
      countsAsTime: !timed && job.traits.countsAsTime === true,
      copyWatermark,
    };
  };
}

/** With `--emit-watermarks` the main output has watermark lines of its own. */
function watermarkCopier(job: Job, routes: readonly Route[], main: MainOutput): (json: string) => void {
  const outputs = new Set([main.output, ...routes.map(({ to }) => main.outputs.at(to))]);
  if (job.emitWatermarks) outputs.delete(main.output);
  return (json) => outputs.forEach((output) => output.putLine(json));
}
