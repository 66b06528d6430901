// Makes a job's operator, and gives it the writers of its results.

import { operatorNamed, type Sinks } from "../../ops/registry.ts";
import type { OperatorInstance, Stateful } from "../../ops/shared/definition.ts";
import type { FieldAccess, RecordCheck } from "../../ops/shared/fields.ts";
import type { Measures } from "../../ops/shared/measures.ts";
import { type Job, type Route, type SinkAddress, traitsOf } from "../job.ts";
import { Field } from "../record/field.ts";
import type { SpanRecord } from "../record/span_record.ts";
import type { StateBackend } from "../state/backend.ts";
import type { Expressions } from "./expressions.ts";
import { warningOf } from "./notices.ts";
import type { Observer } from "./report.ts";
import { AggregateResults, type GroupKey, groupKeyOf } from "./write/aggregate_results.ts";
import type { MainOutput } from "./write/main_output.ts";
import type { PairResults } from "./write/pair_results.ts";
import {
  ConnectResults,
  FanResults,
  PlainResults,
  RouteResults,
  TaggedResults,
} from "./write/record_results.ts";
import type { Texts } from "./write/texts.ts";

export interface JobOperator<T> extends OperatorInstance<T, RecordCheck<SpanRecord>> {
  /** Records are ordered by their number instead of a time. */
  countsAsTime: boolean;
  /** Given each watermark line of the input, in its place among the results. */
  copyWatermark?(json: string): void;
}

/** Where a run holds its records, and what writes them. */
export interface Engine<T> {
  main: MainOutput;
  store: StateBackend<T>;
  texts: Texts<T>;
  pairResults(timed: boolean): PairResults<T>;
}

export type OperatorFactory<T> = (engine: Engine<T>) => JobOperator<T>;

/** The operator comes first. Checkpoints rely on this order. */
export function statefulParts({ operator, kept = [], check }: JobOperator<unknown>): Stateful[] {
  return [operator, ...kept, ...check?.columns ?? []];
}

/** A process module is loaded now. The operator is made later, once the sinks are open. */
export async function operatorFactory(
  job: Job,
  expressions: Expressions,
  observer?: Observer,
): Promise<OperatorFactory<SpanRecord>> {
  const { operation, inputs, settings: { quiet, statsPath, reportPath, checkpoint } } = job;
  if (operation.kind === "inspect") throw new TypeError("inspect has no operator");
  const hosting = "module" in operation ? await import("./process_host.ts") : undefined;
  const loaded = "module" in operation
    ? await hosting!.loadModule(operation.module, inputs.length)
    : undefined;
  const timed = inputs[0]!.time !== undefined;

  return ({ main, store, texts, pairResults }) => {
    let copyWatermark;
    const sinks: Sinks<SpanRecord, string, SinkAddress> = {
      records: (tag) =>
        tag === undefined
          ? new PlainResults(main, texts)
          : new TaggedResults(main, tag, inputs.map(({ name }) => name)),
      routes(routes, all) {
        copyWatermark = watermarkCopier(job, routes, main);
        return new RouteResults(main, routes, all, expressions);
      },
      byKey() {
        copyWatermark = watermarkCopier(job, [], main);
        return new FanResults(main, main.outputs.fan!);
      },
      sides: (mappings) => new ConnectResults(main, mappings, expressions),
      host: ({ sides }) => ({
        module: loaded!.module,
        host: new hosting!.ModuleHost(loaded!, sides, inputs, main),
      }),
      pairs: pairResults,
      groups: pairResults,
      reconciled: pairResults,
      groupKey: groupKeyOf,
      aggregates: (measures) => new AggregateResults(main, measures as Measures<SpanRecord, GroupKey>),
    };
    const instance = operatorNamed(operation.kind)!.create(operation, {
      store,
      field(path) {
        const json = fieldOfSpan(path);
        return (record) => json(texts.spanOf(record));
      },
      inputs: inputs.length,
      order: job.order,
      timed,
      keyed: inputs[0]!.key !== undefined,
      zone: job.zone,
      loose: job.loose ?? false,
      sources: inputs.map(({ key = [], time, zone = job.zone, decimalMark }) => ({
        key,
        time,
        zone,
        decimalMark,
      })),
      notice: observer && !quiet ? (notice) => observer.warn(warningOf(job, notice)) : undefined,
      // A run that resumes this one may be asked for them.
      wantsTotals: observer?.wantsTotals || (statsPath ?? reportPath ?? checkpoint) !== undefined,
    }, sinks);
    return { ...instance, countsAsTime: !timed && traitsOf(job).countsAsTime === true, copyWatermark };
  };
}

/** With `--emit-watermarks` the main output has watermark lines of its own. */
function watermarkCopier(job: Job, routes: readonly Route[], main: MainOutput): (json: string) => void {
  const outputs = new Set([main.output, ...routes.map(({ to }) => main.outputs.at(to))]);
  if (job.emitWatermarks) outputs.delete(main.output);
  return (json) => outputs.forEach((output) => output.putLine(json));
}

const fieldOfSpan: FieldAccess<SpanRecord> = (path) => {
  const field = new Field(path);
  return ({ block, start }) => field.jsonIn(block, start);
};
