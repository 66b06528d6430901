// Gives each command its operator, and the writer of that operator's results.

import type { FieldAccess, RecordCheck } from "../../ops/fields.ts";
import type { Operator } from "../../ops/operator.ts";
import type { RecordSink } from "../../ops/union.ts";
import type { Job, Operation, WindowSpec } from "../job.ts";
import { Field } from "../record/field.ts";
import type { SpanRecord } from "../record/span_record.ts";
import type { Store } from "../state/store.ts";
import type { Windows } from "../time/windows.ts";
import type { Expressions } from "./expressions.ts";
import type { RunReport } from "./report.ts";
import type { MainOutput } from "./write/main_output.ts";

export interface Machine {
  operator: Operator<SpanRecord>;
  check?: RecordCheck<SpanRecord>;
  /** Records are ordered by their number instead of a time. */
  countsAsTime?: boolean;
  /** Given each watermark line of the input, in its place among the results. */
  copyWatermark?(json: string): void;
  figures?(): Pick<RunReport, "pairs" | "tally">;
  /** Parts besides the operator and the check whose `state` a checkpoint keeps. */
  kept?: { state?: object }[];
}

export type BuildMachine = (main: MainOutput, store: Store<SpanRecord>) => Machine;

type Of<Kind extends Operation["kind"]> = Extract<Operation, { kind: Kind }>;

/** Loads what the command needs, and only that. Building comes later, once the sinks are open. */
export function designMachine(job: Job, expressions: Expressions): Promise<BuildMachine> {
  const { operation } = job;
  switch (operation.kind) {
    case "union":
    case "connect":
    case "split":
    case "split-by":
      return recordMachine(job, operation, expressions);
    case "join":
    case "cogroup":
      return windowMachine(job, operation);
    case "interval-join":
      return intervalMachine(job, operation);
    case "asof-join":
      return asofMachine(job, operation);
    case "reconcile":
      return reconcileMachine(job, operation);
    case "aggregate":
      return aggregateMachine(job, operation);
    case "process":
      return processMachine(job, operation);
    case "inspect":
      throw new TypeError("inspect has no operator");
  }
}

async function recordMachine(
  job: Job,
  operation: Of<"union" | "connect" | "split" | "split-by">,
  expressions: Expressions,
): Promise<BuildMachine> {
  const [{ Union }, results] = await Promise.all([
    import("../../ops/union.ts"),
    import("./write/record_results.ts"),
  ]);
  const sinkOf = (main: MainOutput): RecordSink<SpanRecord> => {
    if (operation.kind === "connect") return new results.ConnectResults(main, operation, expressions);
    if (operation.kind === "split") {
      return new results.RouteResults(main, operation.routes, operation.all, expressions);
    }
    if (operation.kind === "split-by") return new results.FanResults(main, main.outputs.fan!);
    if (operation.tag === undefined) return new results.PlainResults(main);
    return new results.TaggedResults(main, operation.tag, job.inputs.map(({ name }) => name));
  };
  return (main) => {
    const operator = new Union(isTimed(job) ? job.order : "arrival", sinkOf(main));
    if (operation.kind === "union" || operation.kind === "connect") return { operator };
    const routes = operation.kind === "split" ? operation.routes.map(({ to }) => main.outputs.at(to)) : [];
    // With `--emit-watermarks` the main output has watermark lines of its own.
    const outputs = [...new Set([main.output, ...routes])].filter((to) =>
      to !== main.output || !job.emitWatermarks
    );
    return { operator, copyWatermark: (json) => outputs.forEach((output) => output.putLine(json)) };
  };
}

async function windowMachine(job: Job, operation: Of<"join" | "cogroup">): Promise<BuildMachine> {
  const [{ windowGroups }, { JoinWriter }, { CogroupWriter }, { PairResults }, windows] = await Promise.all([
    import("../../ops/window_groups.ts"),
    import("../../ops/join.ts"),
    import("../../ops/cogroup.ts"),
    import("./write/pair_results.ts"),
    windowsOf(operation.window, job.zone),
  ]);
  return (main, store) => {
    const results = new PairResults(main, true);
    if (operation.kind === "cogroup") {
      return { operator: windowGroups(windows, store, new CogroupWriter(results)) };
    }
    const writer = new JoinWriter(operation.how, results);
    return { operator: windowGroups(windows, store, writer), figures: () => writer.state, kept: [writer] };
  };
}

async function intervalMachine({ order }: Job, { bounds, how }: Of<"interval-join">): Promise<BuildMachine> {
  const [{ IntervalJoin }, { PairResults }] = await Promise.all([
    import("../../ops/interval_join.ts"),
    import("./write/pair_results.ts"),
  ]);
  return (main, store) => {
    const operator = new IntervalJoin({ bounds, how, order }, store, new PairResults(main, true));
    return { operator, figures: () => operator.state };
  };
}

async function asofMachine(
  { inputs }: Job,
  { within = Infinity, how }: Of<"asof-join">,
): Promise<BuildMachine> {
  const [{ AsofJoin }, { PairResults }] = await Promise.all([
    import("../../ops/asof_join.ts"),
    import("./write/pair_results.ts"),
  ]);
  return (main, store) => {
    const keyed = inputs[0]!.key !== undefined;
    const operator = new AsofJoin({ within, how, keyed }, store, new PairResults(main, true));
    return { operator, figures: () => operator.state };
  };
}

async function reconcileMachine(
  job: Job,
  { bounds, compare, tolerance }: Of<"reconcile">,
): Promise<BuildMachine> {
  const [{ Reconcile }, { Comparer }, { parseDecimal }, { PairResults }] = await Promise.all([
    import("../../ops/reconcile.ts"),
    import("../../ops/compare.ts"),
    import("../record/decimal.ts"),
    import("./write/pair_results.ts"),
  ]);
  const check = compare.length > 0 ? new Comparer(compare, parseDecimal(tolerance)!, fieldOfSpan) : undefined;
  return (main, store) => {
    const results = new PairResults(main, bounds !== undefined);
    const operator = new Reconcile({ bounds, compare: check?.differences }, store, results);
    const figures = () => ({
      pairs: operator.state.matched + operator.state.mismatched,
      tally: operator.state,
    });
    return { operator, check, countsAsTime: !isTimed(job), figures };
  };
}

async function aggregateMachine(
  job: Job,
  { measures, window, final }: Of<"aggregate">,
): Promise<BuildMachine> {
  const [{ aggregation }, { Measures }, { AggregateResults, groupKeyOf }, windows] = await Promise.all([
    import("../../ops/aggregate.ts"),
    import("../../ops/measures.ts"),
    import("./write/aggregate_results.ts"),
    window && windowsOf(window, job.zone),
  ]);
  const fold = new Measures(measures, fieldOfSpan, groupKeyOf);
  return (main) => ({
    operator: aggregation({ windows, timed: isTimed(job), final }, fold, new AggregateResults(main, fold)),
    check: fold.columns.length > 0 ? fold : undefined,
  });
}

async function processMachine({ inputs, order }: Job, operation: Of<"process">): Promise<BuildMachine> {
  const [{ Process }, { loadModule, ModuleHost }] = await Promise.all([
    import("../../ops/process.ts"),
    import("./process_host.ts"),
  ]);
  const loaded = await loadModule(operation.module);
  const options = {
    module: loaded.module,
    keyed: inputs[0]!.key !== undefined,
    broadcast: operation.broadcast,
    order,
  };
  return (main) => ({
    operator: new Process(options, new ModuleHost(loaded, operation.sides, inputs, main)),
  });
}

function isTimed({ inputs }: Job): boolean {
  return inputs[0]!.time !== undefined;
}

async function windowsOf(spec: WindowSpec, zone: string | undefined): Promise<Windows | { gap: number }> {
  return spec.kind === "session" ? spec : (await import("../time/windows.ts")).fixedWindows(spec, zone);
}

const fieldOfSpan: FieldAccess<SpanRecord> = (path) => {
  const field = new Field(path);
  return ({ block, start }) => field.json(block.bytes, start);
};
