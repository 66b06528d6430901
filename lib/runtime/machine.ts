// Gives each command its operator, and the writer of that operator's results.

import type { FieldAccess, RecordCheck } from "../../ops/shared/fields.ts";
import type { Operator } from "../../ops/shared/operator.ts";
import type { RecordSink } from "../../ops/union.ts";
import type { Job, Operation, Route, WindowSpec } from "../job.ts";
import { Field } from "../record/field.ts";
import type { Entry } from "../record/packed/layout.ts";
import type { SpanRecord } from "../record/span_record.ts";
import type { StateBackend } from "../state/backend.ts";
import type { Windows } from "../time/windows.ts";
import type { Expressions } from "./expressions.ts";
import type { RunReport } from "./report.ts";
import type { MainOutput } from "./write/main_output.ts";
import type { PairResults } from "./write/pair_results.ts";
import type { Texts } from "./write/texts.ts";

export interface Machine<T> {
  operator: Operator<T>;
  check?: RecordCheck<SpanRecord>;
  /** Records are ordered by their number instead of a time. */
  countsAsTime?: boolean;
  /** Given each watermark line of the input, in its place among the results. */
  copyWatermark?(json: string): void;
  figures?(): Pick<RunReport, "pairs" | "tally">;
  /** Parts besides the operator and the check whose `state` a checkpoint keeps. */
  kept?: { state?: object }[];
}

/** What a machine is built from, for one way of holding records. */
export interface Kit<T> {
  main: MainOutput;
  store: StateBackend<T>;
  texts: Texts<T>;
  pairResults(timed: boolean): PairResults<T>;
}

type Build<T> = (kit: Kit<T>) => Machine<T>;
type BuildAny = <T>(kit: Kit<T>) => Machine<T>;

export interface Design {
  onObjects: Build<SpanRecord>;
  /** Absent if the command needs what packed records do not have. */
  onEntries?: Build<Entry>;
}

/** The operator comes first. Checkpoints rely on this order. */
export function statefulParts({ operator, kept = [], check }: Machine<unknown>): { state?: object }[] {
  return [operator, ...kept, ...check?.columns ?? []];
}

type Of<Kind extends Operation["kind"]> = Extract<Operation, { kind: Kind }>;

/** Loads what the command needs, and only that. Building comes later, once the sinks are open. */
export function designMachine(job: Job, expressions: Expressions): Promise<Design> {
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
): Promise<Design> {
  const [{ Union }, results] = await Promise.all([
    import("../../ops/union.ts"),
    import("./write/record_results.ts"),
  ]);
  const order = isTimed(job) ? job.order : "arrival";
  const on = (build: (main: MainOutput) => RecordSink<SpanRecord>, routes?: readonly Route[]): Design => ({
    onObjects: ({ main }) => ({
      operator: new Union(order, build(main)),
      copyWatermark: routes && watermarkCopier(job, routes, main),
    }),
  });
  switch (operation.kind) {
    case "connect":
      return on((main) => new results.ConnectResults(main, operation, expressions));
    case "split":
      return on(
        (main) => new results.RouteResults(main, operation.routes, operation.all, expressions),
        operation.routes,
      );
    case "split-by":
      return on((main) => new results.FanResults(main, main.outputs.fan!), []);
  }
  const { tag } = operation;
  if (tag !== undefined) {
    return on((main) => new results.TaggedResults(main, tag, job.inputs.map(({ name }) => name)));
  }
  return onEither(
    job,
    order === "time",
    ({ main, texts }) => ({ operator: new Union(order, new results.PlainResults(main, texts)) }),
  );
}

/** With `--emit-watermarks` the main output has watermark lines of its own. */
function watermarkCopier(job: Job, routes: readonly Route[], main: MainOutput): (json: string) => void {
  const outputs = new Set([main.output, ...routes.map(({ to }) => main.outputs.at(to))]);
  if (job.emitWatermarks) outputs.delete(main.output);
  return (json) => outputs.forEach((output) => output.putLine(json));
}

async function windowMachine(job: Job, operation: Of<"join" | "cogroup">): Promise<Design> {
  const [{ windowGroups }, { JoinWriter }, { CogroupWriter }, windows] = await Promise.all([
    import("../../ops/shared/window_groups.ts"),
    import("../../ops/join.ts"),
    import("../../ops/cogroup.ts"),
    windowsOf(operation.window, job.zone),
  ]);
  return onEither(job, operation.window.kind === "fixed", ({ store, pairResults }) => {
    const results = pairResults(true);
    if (operation.kind === "cogroup") {
      return { operator: windowGroups(windows, store, new CogroupWriter(results)) };
    }
    const writer = new JoinWriter(operation.how, results);
    return { operator: windowGroups(windows, store, writer), figures: () => writer.state, kept: [writer] };
  });
}

async function intervalMachine(job: Job, { bounds, how }: Of<"interval-join">): Promise<Design> {
  const { IntervalJoin } = await import("../../ops/interval_join.ts");
  const { order } = job;
  return onEither(job, order === "time", ({ store, pairResults }) => {
    const operator = new IntervalJoin({ bounds, how, order }, store, pairResults(true));
    return { operator, figures: () => operator.state };
  });
}

async function asofMachine(job: Job, { within = Infinity, how }: Of<"asof-join">): Promise<Design> {
  const { AsofJoin } = await import("../../ops/asof_join.ts");
  const keyed = job.inputs[0]!.key !== undefined;
  return onEither(job, true, ({ store, pairResults }) => {
    const operator = new AsofJoin({ within, how, keyed }, store, pairResults(true));
    return { operator, figures: () => operator.state };
  });
}

async function reconcileMachine(job: Job, { bounds, compare, tolerance }: Of<"reconcile">): Promise<Design> {
  const [{ Reconcile }, { Comparer }, { parseDecimal }] = await Promise.all([
    import("../../ops/reconcile.ts"),
    import("../../ops/shared/compare.ts"),
    import("../record/decimal.ts"),
  ]);
  const check = compare.length > 0 ? new Comparer(compare, parseDecimal(tolerance)!, fieldOfSpan) : undefined;
  return onEither(job, bounds !== undefined, <T>({ store, texts, pairResults }: Kit<T>) => {
    const differences = check &&
      ((left: T, right: T) => check.differences(texts.spanOf(left), texts.spanOf(right)));
    const results = pairResults(bounds !== undefined);
    const operator = new Reconcile({ bounds, compare: differences }, store, results);
    const figures = () => ({
      pairs: operator.state.matched + operator.state.mismatched,
      tally: operator.state,
    });
    return { operator, check, countsAsTime: !isTimed(job), figures };
  });
}

async function aggregateMachine(job: Job, { measures, window, final }: Of<"aggregate">): Promise<Design> {
  const [{ aggregation }, { Measures }, { AggregateResults, groupKeyOf }, windows] = await Promise.all([
    import("../../ops/aggregate.ts"),
    import("../../ops/shared/measures.ts"),
    import("./write/aggregate_results.ts"),
    window && windowsOf(window, job.zone),
  ]);
  const fold = new Measures(measures, fieldOfSpan, groupKeyOf);
  return {
    onObjects: ({ main }) => ({
      operator: aggregation({ windows, timed: isTimed(job), final }, fold, new AggregateResults(main, fold)),
      check: fold.columns.length > 0 ? fold : undefined,
    }),
  };
}

async function processMachine(
  { inputs, order }: Job,
  { module, broadcast, sides }: Of<"process">,
): Promise<Design> {
  const [{ Process }, { loadModule, ModuleHost }] = await Promise.all([
    import("../../ops/process.ts"),
    import("./process_host.ts"),
  ]);
  const loaded = await loadModule(module);
  const options = { module: loaded.module, keyed: inputs[0]!.key !== undefined, broadcast, order };
  return {
    onObjects: ({ main }) => ({
      operator: new Process(options, new ModuleHost(loaded, sides, inputs, main)),
    }),
  };
}

/** An entry has room for one key field. With `-d all` the entries would only fill up. */
function onEither({ inputs }: Job, suitsEntries: boolean, build: BuildAny): Design {
  const fits = inputs.every(({ key = [], outOfOrderness }) => key.length <= 1 && outOfOrderness !== Infinity);
  return { onObjects: build, onEntries: suitsEntries && fits ? build : undefined };
}

function isTimed({ inputs }: Job): boolean {
  return inputs[0]!.time !== undefined;
}

async function windowsOf(spec: WindowSpec, zone: string | undefined): Promise<Windows | { gap: number }> {
  return spec.kind === "session" ? spec : (await import("../time/windows.ts")).fixedWindows(spec, zone);
}

const fieldOfSpan: FieldAccess<SpanRecord> = (path) => {
  const field = new Field(path);
  return ({ block, start }) => field.jsonIn(block, start);
};
