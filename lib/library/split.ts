import type { RecordSink } from "../../ops/shared/operator.ts";
import type { Route as RouteOf } from "../../ops/shared/options.ts";
import * as operator from "../../ops/split.ts";
import type { PlainRecord } from "../state/plain.ts";
import { Argument, Options } from "./options/checks.ts";
import type { Input } from "./options/types.ts";
import { type Delivery, FanOut } from "./run/fan_out.ts";
import type { Results } from "./run/results.ts";
import { runOperator } from "./run/run_operator.ts";

/** A test that chooses records; or, with `as`, one that also reshapes them. */
export type Route<T> = ((record: T) => unknown) | { when(record: T): unknown; as?(record: T): unknown };

/** The options of `split`. */
export interface SplitOptions {
  /** Gives a record to each route that matches, and not only to the first. */
  all?: boolean;
}

type Narrowed<T, Test> = Test extends ((record: T) => record is infer Part extends T) ? Part : T;

type Routed<T, Given> = Given extends { as(record: never): infer Shaped } ? Exclude<Shaped, undefined>
  : Narrowed<T, Given extends { when: infer Test } ? Test : Given>;

/** @internal */
type Branches<T, Routes> = {
  -readonly [Name in keyof Routes | "rest"]: ReadableStream<
    Name extends keyof Routes ? Routed<T, Routes[Name]> : T
  >;
};

const REST = "rest";

/**
 * Deals one input out to a stream for each route, under the route's name, and to `rest`.
 *
 * The first route that matches takes a record, or each one with `all`; `rest` gets those that none took. The
 * input is read when a branch is. A branch that is being read slowly slows the others down. One that has no
 * reader keeps its records until it gets one, so cancel the branches that you do not want. The input is
 * cancelled once all of them are.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { split } from "../../mod.ts";
 *
 * const { negative, even, rest } = split([-2, 1, 2, 3], {
 *   negative: { when: (n) => n < 0, as: (n) => `minus ${-n}` },
 *   even: (n) => n % 2 === 0,
 * });
 *
 * assert.deepEqual(await Array.fromAsync(negative), ["minus 2"]);
 * assert.deepEqual(await Array.fromAsync(even), [2]);
 * assert.deepEqual(await Array.fromAsync(rest), [1, 3]);
 * ```
 */
export function split<T, Routes extends Record<string, Route<T>>>(
  input: Input<T>,
  routes: Routes,
  options: SplitOptions = {},
): Branches<T, Routes> {
  // The operator reads its routes as one more option.
  const all = new Options("split", options, ["all"]).switched("all");
  const given = new Options("split", { routes, all }, ["routes", "all"]);
  const inputs = [new Argument("split", "input", input)];
  const spec = operator.read(given);
  const deliveries = runOperator<Delivery>(
    given,
    inputs,
    operator.traits(),
    (context, results) =>
      operator.create(spec, context, { routes: (routes, all) => routeSink(routes, all, results) }),
  );
  const fan = new FanOut(deliveries);
  const names = [...Object.keys(routes), REST];
  return Object.fromEntries(names.map((name) => [name, fan.branch(name)])) as Branches<T, Routes>;
}

function routeSink(
  given: RouteOf<Argument, Argument>[],
  all: boolean,
  results: Results,
): RecordSink<PlainRecord> {
  const routes = given.map(({ when, to, as }) => ({
    when: when.callback(),
    to: to.value,
    as: as?.callback(),
  }));
  if (routes.some(({ to }) => to === REST)) {
    throw new TypeError(`split: "${REST}" is for what no route takes; rename that route`);
  }
  return results.sink<RecordSink<PlainRecord>>({
    record(_position, { value }) {
      const isTaken = operator.forEachRouteTaking(value, routes, all, ({ to, as }) => {
        const shaped = as === undefined ? value : as(value);
        if (as === undefined || shaped !== undefined) results.add({ to, value: shaped });
      });
      if (!isTaken) results.add({ to: REST, value });
    },
  });
}
