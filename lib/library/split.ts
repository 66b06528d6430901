import { type RecordSink, Union } from "../../ops/union.ts";
import { Argument, Options } from "./options/checks.ts";
import { planInputs } from "./options/inputs.ts";
import type { Input } from "./options/types.ts";
import { type Delivery, FanOut } from "./run/fan_out.ts";
import { run } from "./run/run.ts";
import type { ValueItem } from "./values/value_item.ts";

/** A test that chooses records; or, with `as`, one that also reshapes them. */
export type Route<T> = ((record: T) => unknown) | { when(record: T): unknown; as?(record: T): unknown };

export interface SplitOptions {
  /** Gives a record to each route that matches, and not only to the first. */
  all?: boolean;
}

type Narrowed<T, Test> = Test extends ((record: T) => record is infer Part extends T) ? Part : T;

type Routed<T, Given> = Given extends { as(record: never): infer Shaped } ? Exclude<Shaped, undefined>
  : Narrowed<T, Given extends { when: infer Test } ? Test : Given>;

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
  const given = new Options("split", options, ["all"]);
  const all = given.get("all")?.boolean() ?? false;
  const checked = routesOf(new Argument("split", "routes", routes));
  const plans = planInputs(given, [new Argument("split", "input", input)], "if named");

  const deliveries = run<Delivery>(given, plans, (results) => {
    const record = (_position: number, { value }: ValueItem): void => {
      let isTaken = false;
      for (const { name, when, as } of checked) {
        if (!when(value)) continue;
        isTaken = true;
        const shaped = as === undefined ? value : as(value);
        if (as === undefined || shaped !== undefined) results.add({ to: name, value: shaped });
        if (!all) break;
      }
      if (!isTaken) results.add({ to: REST, value });
    };
    return new Union("arrival", results.sink<RecordSink<ValueItem>>({ record }));
  });
  const fan = new FanOut(deliveries);
  const names = [...checked.map(({ name }) => name), REST];
  return Object.fromEntries(names.map((name) => [name, fan.branch(name)])) as Branches<T, Routes>;
}

interface CheckedRoute {
  name: string;
  when(record: unknown): unknown;
  as?: (record: unknown) => unknown;
}

function routesOf(routes: Argument): CheckedRoute[] {
  const members = routes.members("an object with a function for each route");
  if (members.length === 0) throw routes.wrong("an object with at least one route", RangeError);
  return members.map(([name, route]) => {
    if (name === REST) throw new TypeError(`split: "${REST}" is for what no route takes; rename that route`);
    if (typeof route.value === "function") return { name, when: route.callback() };
    const { when, as } = route.object("a function or { when, as }");
    return {
      name,
      when: route.part("when", when).callback(),
      as: as === undefined ? undefined : route.part("as", as).callback(),
    };
  });
}
