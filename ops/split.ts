// Split: each record goes to the first route whose test is true or, with `all`, to each such route. What no
// route takes goes to the main output. Splitting by key instead gives each value of the key a target of its own,
// and keyless records go to the main output.
//
// Records keep their order on every route. Time is not used, and nothing is held.

import type { Context, OperatorInstance, Traits } from "./shared/definition.ts";
import type { RecordSink } from "./shared/operator.ts";
import type { Options, Route } from "./shared/options.ts";
import { Union } from "./union.ts";

export type SplitSpec<Code, Target> =
  | { kind: "split"; routes: Route<Code, Target>[]; all: boolean }
  /** The field that is split by is the input's key. `template` is a path that holds `{}`. */
  | { kind: "split-by"; template: string };

export interface SplitSinks<T, Code, Target> {
  /** It chooses among the routes with `forEachRouteTaking`. */
  routes(routes: Route<Code, Target>[], all: boolean): RecordSink<T>;
  /** Absent where there are no files. */
  byKey?(): RecordSink<T>;
}

export function read<Code, Target>(options: Options<Code, Target>): SplitSpec<Code, Target> {
  if (!options.has("by")) {
    return { kind: "split", routes: options.routes(), all: options.switched("all") ?? false };
  }
  options.refuseWith("by", "when", "as", "all");
  const [to, another] = options.each(["to"]);
  if (to === undefined) throw options.refusal({ kind: "missing", what: "a path with {}", options: ["to"] });
  if (another !== undefined) throw another.outOfRange("left out, as one path serves all values");
  const template = to.text();
  if (template.includes("{}") && !/^(tcp|listen):\/\//i.test(template)) return { kind: "split-by", template };
  throw to.outOfRange("a path with {} where the value goes, such as 'out/{}.ndjson'");
}

export function traits(): Traits {
  return { time: "optional", passesRecords: true };
}

export function create<T, Code, Target>(
  spec: SplitSpec<Code, Target>,
  _context: Context<T>,
  sinks: SplitSinks<T, Code, Target>,
): OperatorInstance<T, never> {
  const sink = spec.kind === "split" ? sinks.routes(spec.routes, spec.all) : sinks.byKey!();
  return { operator: new Union("arrival", sink) };
}

/** Tries the routes in their order, and says whether any took the value. */
export function forEachRouteTaking<R extends { when(value: unknown): unknown }>(
  value: unknown,
  routes: readonly R[],
  all: boolean,
  take: (route: R) => void,
): boolean {
  let isTaken = false;
  for (const route of routes) {
    if (!route.when(value)) continue;
    take(route);
    isTaken = true;
    if (!all) break;
  }
  return isTaken;
}
