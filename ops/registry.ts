// Every operator, by the name of its command. Only this file tells the kinds of operation apart.

import * as aggregate from "./aggregate.ts";
import * as asofJoin from "./asof_join.ts";
import * as cogroup from "./cogroup.ts";
import * as connect from "./connect.ts";
import * as intervalJoin from "./interval_join.ts";
import * as join from "./join.ts";
import * as process from "./process.ts";
import * as reconcile from "./reconcile.ts";
import type { Context, InputCount, OperatorInstance, Traits } from "./shared/definition.ts";
import type { RecordCheck } from "./shared/fields.ts";
import type { Options } from "./shared/options.ts";
import * as split from "./split.ts";
import * as union from "./union.ts";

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
  | aggregate.AggregateSpec;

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

type Kind = OperatorSpec<unknown, unknown>["kind"];
type SpecOf<K, Code, Target> = Extract<OperatorSpec<Code, Target>, { kind: K }>;

/** What an operator's file exports. */
interface Definition<K extends Kind> {
  inputs: InputCount;
  read<Code, Target>(options: Options<Code, Target>): OperatorSpec<Code, Target>;
  traits(spec: SpecOf<K, unknown, unknown>, inputs: number): Traits;
  create<T, Code, Target>(
    spec: SpecOf<K, Code, Target>,
    context: Context<T>,
    sinks: Sinks<T, Code, Target>,
  ): OperatorInstance<T, RecordCheck<T>>;
}

const OPERATORS: { [K in Kind]: Definition<K> } = {
  "union": union,
  "split": split,
  "split-by": split,
  "connect": connect,
  "process": process,
  "join": join,
  "interval-join": intervalJoin,
  "cogroup": cogroup,
  "reconcile": reconcile,
  "asof-join": asofJoin,
  "aggregate": aggregate,
};

/** By a command's name or a spec's kind. */
export function operatorNamed(name: string): Definition<Kind> | undefined {
  return Object.hasOwn(OPERATORS, name) ? OPERATORS[name as Kind] as Definition<Kind> : undefined;
}
