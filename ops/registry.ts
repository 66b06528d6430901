// Every operator, by the name of its command. Only this file tells the kinds of operation apart.
// An operator is loaded only when it is needed, because each module adds to the start-up time.

import type * as aggregate from "./aggregate.ts";
import type * as asofJoin from "./asof_join.ts";
import type * as cogroup from "./cogroup.ts";
import type * as connect from "./connect.ts";
import type * as intervalJoin from "./interval_join.ts";
import type * as join from "./join.ts";
import type * as process from "./process.ts";
import type * as reconcile from "./reconcile.ts";
import type { Context, OperatorInstance, Traits } from "./shared/definition.ts";
import type { RecordCheck } from "./shared/fields.ts";
import type { Options } from "./shared/options.ts";
import type * as split from "./split.ts";
import type * as top from "./top.ts";
import type * as union from "./union.ts";

/** An operator's options after their checks, as plain data. `Code` and `Target` are as in `Options`. */
export type OperatorSpec<Code, Target> =
  | union.UnionSpec
  | split.SplitSpec<Code, Target>
  | connect.ConnectSpec<Code>
  | process.ProcessSpec<Code, Target>
  | join.JoinSpec
  | intervalJoin.IntervalJoinSpec
  | cogroup.CogroupSpec
  | reconcile.ReconcileSpec
  | asofJoin.AsofJoinSpec
  | aggregate.AggregateSpec
  | top.TopSpec;

/** Makes each kind of sink that an operator may ask for. */
export type Sinks<T, Code, Target> =
  & union.UnionSinks<T>
  & split.SplitSinks<T, Code, Target>
  & connect.ConnectSinks<T, Code>
  & process.ProcessSinks<T, Code, Target>
  & join.JoinSinks<T>
  & cogroup.CogroupSinks<T>
  & reconcile.ReconcileSinks<T>
  & aggregate.AggregateSinks<T>;

export type InputCount = 1 | 2 | "many";

type Kind = OperatorSpec<unknown, unknown>["kind"];
type SpecOf<K, Code, Target> = Extract<OperatorSpec<Code, Target>, { kind: K }>;

/** What an operator's file exports. */
export interface Definition<K extends Kind = Kind> {
  read<Code, Target>(options: Options<Code, Target>): OperatorSpec<Code, Target>;
  traits(spec: SpecOf<K, unknown, unknown>, inputs: number): Traits;
  create<T, Code, Target>(
    spec: SpecOf<K, Code, Target>,
    context: Context<T>,
    sinks: Sinks<T, Code, Target>,
  ): OperatorInstance<T, RecordCheck<T>>;
}

const OPERATORS: { [K in Kind]: { inputs: InputCount; load(): Promise<Definition<K>> } } = {
  "union": { inputs: "many", load: () => import("./union.ts") },
  "split": { inputs: 1, load: () => import("./split.ts") },
  "split-by": { inputs: 1, load: () => import("./split.ts") },
  "connect": { inputs: 2, load: () => import("./connect.ts") },
  "process": { inputs: 1, load: () => import("./process.ts") },
  "join": { inputs: 2, load: () => import("./join.ts") },
  "interval-join": { inputs: 2, load: () => import("./interval_join.ts") },
  "cogroup": { inputs: 2, load: () => import("./cogroup.ts") },
  "reconcile": { inputs: 2, load: () => import("./reconcile.ts") },
  "asof-join": { inputs: 2, load: () => import("./asof_join.ts") },
  "aggregate": { inputs: 1, load: () => import("./aggregate.ts") },
  "top": { inputs: 1, load: () => import("./top.ts") },
};

/** These two take a command's name or a spec's kind, and give `undefined` if that has no operator. */
export function inputCountOf(name: string): InputCount | undefined {
  return OPERATORS[name as Kind]?.inputs;
}

export function loadOperator(name: string): Promise<Definition> | undefined {
  return OPERATORS[name as Kind]?.load() as Promise<Definition> | undefined;
}
