// Turns each command's own flags into the operation of a job.

import { UsageError } from "../errors.ts";
import type {
  Bounds,
  Comparison,
  How,
  Mapping,
  Measure,
  Operation,
  Route,
  SinkAddress,
  WindowSpec,
} from "../job.ts";
import { MAX_WINDOWS_PER_RECORD } from "../limits.ts";
import { parseDuration } from "../time/duration.ts";
import { type Arguments, readValue } from "./arguments.ts";
import * as values from "./values.ts";

const OPERATIONS: Record<string, (args: Arguments) => Operation> = {
  "union": (args) => ({ kind: "union", tag: args.text("tag") }),
  "split": (args) =>
    args.has("by") ? splitBy(args) : { kind: "split", routes: routesOf(args), all: args.has("all") },
  "connect": (args) => args.has("process") ? coProcess(args) : coMap(args),
  "process": (args) => {
    if (!args.has("module")) throw new UsageError("process needs a module; add --module FILE");
    return processOf(args, args.text("module")!);
  },
  "join": (args) => ({ kind: "join", window: requiredWindow(args), how: howOf(args) }),
  "interval-join": (args) => ({ kind: "interval-join", bounds: requiredBounds(args), how: howOf(args) }),
  "cogroup": (args) => ({ kind: "cogroup", window: requiredWindow(args) }),
  "reconcile": reconcile,
  "asof-join": (args) => ({
    kind: "asof-join",
    within: args.read("within", values.duration),
    how: howOf(args) as "left" | "inner",
    direction: args.read(
      "direction",
      (text) => text === "backward" ? undefined : text as "forward" | "nearest",
    ),
    excludeEqual: args.switched("exclude-equal"),
  }),
  "aggregate": aggregate,
  "inspect": () => ({ kind: "inspect" }),
};

export function operationOf(args: Arguments): Operation {
  return OPERATIONS[args.command.name]!(args);
}

/** The word has been checked against the flag's choices. */
function howOf(args: Arguments): How {
  return args.readOrDefault("how", (text) => text as How);
}

function routesOf(args: Arguments): Route[] {
  const routes: (Partial<Route> & { when: string })[] = [];
  for (const given of args.given) {
    const { name } = given.flag;
    if (name === "when") routes.push({ when: given.text });
    if (name !== "to" && name !== "as") continue;
    const route = routes.at(-1);
    if (!route || route[name] !== undefined) {
      throw new UsageError(
        `--${name} ${given.text} has no --when of its own; write each route as --when EXPR --to SINK [--as EXPR]`,
      );
    }
    if (name === "to") route.to = readValue(given, values.sink);
    else route.as = given.text;
  }
  if (routes.length === 0) {
    throw new UsageError(
      "split needs a route; add --when EXPR --to SINK, or --by FIELD --to 'out/{}.ndjson'",
    );
  }
  return routes.map(({ when, to, as }) => {
    if (!to) throw new UsageError(`--when '${when}' has no sink; follow it with --to SINK`);
    return { when, to, as };
  });
}

function splitBy(args: Arguments): Operation {
  args.refuseWith("by", "when", "as", "all");
  const template = args.text("to");
  if (args.all("to").length !== 1 || !template?.includes("{}") || /^(tcp|listen):\/\//i.test(template)) {
    throw new UsageError(
      "--by needs one --to, a path with {} where the value goes, such as --to 'out/{}.ndjson'",
    );
  }
  return { kind: "split-by", template };
}

function coMap(args: Arguments): Operation {
  args.requireWith(["side", "broadcast", "preload"], "process");
  return { kind: "connect", left: mappingOf(args, "left"), right: mappingOf(args, "right") };
}

function mappingOf(args: Arguments, side: "left" | "right"): Mapping | undefined {
  args.refuseWith(`${side}-map`, `${side}-flat-map`);
  const flat = args.has(`${side}-flat-map`);
  return args.read(flat ? `${side}-flat-map` : `${side}-map`, (expression) => ({ expression, flat }));
}

function coProcess(args: Arguments): Operation {
  args.refuseWith("process", "left-map", "right-map", "left-flat-map", "right-flat-map");
  return processOf(args, args.text("process")!);
}

function processOf(args: Arguments, module: string): Operation {
  const sides = args.all("side").map((given) => readValue(given, sideOutput));
  const repeated = firstRepeat(sides.map(({ name }) => name));
  if (repeated) throw new UsageError(`--side: "${repeated}" is named twice; give each side output one sink`);
  return {
    kind: "process",
    module,
    broadcast: args.has("broadcast"),
    sides,
    preload: args.switched("preload"),
  };
}

function sideOutput(text: string): { name: string; to: SinkAddress } {
  const [, name, to] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (!name || !to) throw new RangeError(`"${text}" is not NAME=SINK; write one like failed=failed.ndjson`);
  return { name, to: values.sink(to) };
}

function windowOf(args: Arguments): WindowSpec | undefined {
  args.refuseWith("session", "window", "slide", "offset");
  args.requireWith(["slide", "offset"], "window");
  const gap = args.read("session", values.positiveDuration);
  if (gap !== undefined) return { kind: "session", gap };
  const size = args.read("window", values.positiveDuration);
  if (size === undefined) return undefined;
  const slide = args.read("slide", values.positiveDuration) ?? size;
  const perRecord = Math.ceil(size / slide);
  if (perRecord > MAX_WINDOWS_PER_RECORD) {
    throw new UsageError(
      `--slide ${args.text("slide")} puts each record in ${perRecord} windows, past the limit of ` +
        `${MAX_WINDOWS_PER_RECORD} windows per record; lengthen --slide or shorten --window`,
    );
  }
  return { kind: "fixed", size, slide, offset: args.read("offset", parseDuration) ?? 0 };
}

function requiredWindow(args: Arguments): WindowSpec {
  const window = windowOf(args);
  if (!window) throw new UsageError(`${args.command.name} needs a window; add --window DUR or --session DUR`);
  return window;
}

function boundsOf(args: Arguments): Bounds | undefined {
  args.refuseWith("between", "within");
  args.requireWith(["exclusive"], "between", "within");
  const within = args.read("within", values.duration);
  // `-within` would make negative zero.
  const bounds = within === undefined
    ? args.read("between", values.interval)
    : { lower: 0 - within, upper: within };
  if (!bounds) return undefined;
  const exclusive = args.text("exclusive");
  if (exclusive === "lower" || exclusive === "both") bounds.lower++;
  if (exclusive === "upper" || exclusive === "both") bounds.upper--;
  if (bounds.lower > bounds.upper) {
    throw new UsageError(
      `--exclusive ${exclusive} leaves the interval empty; widen the bounds or drop --exclusive`,
    );
  }
  return bounds;
}

function requiredBounds(args: Arguments): Bounds {
  const bounds = boundsOf(args);
  if (!bounds) {
    throw new UsageError(`${args.command.name} needs bounds; add --between LO..HI or --within DUR`);
  }
  return bounds;
}

function reconcile(args: Arguments): Operation {
  args.requireWith(["tolerance"], "compare", "compare-all");
  args.requireWith(["ignore"], "compare-all");
  const isKeyed = args.has("key") || args.has("left-key") || args.has("right-key");
  const match = args.text("match") ?? (isKeyed ? "first" : "best");
  if (match === "first" && !isKeyed) {
    throw new UsageError("--match first needs a key; add --key FIELD, or drop --match");
  }
  return {
    kind: "reconcile",
    bounds: boundsOf(args),
    compare: args.read("compare", (text) => values.list(text).map(comparison)) ?? [],
    tolerance: args.readOrDefault("tolerance", values.decimal),
    check: args.has("check"),
    match: match === "best" ? match : undefined,
    compareAll: args.has("compare-all") ? { ignore: args.read("ignore", values.list) ?? [] } : undefined,
  };
}

function comparison(text: string): Comparison {
  const [, left, right] = /^([^=]+)(?:=([^=]+))?$/.exec(text) ?? [];
  if (!left) {
    throw new RangeError(`"${text}" is neither FIELD nor LEFT=RIGHT; write a list like amount,currency=ccy`);
  }
  return { left, right: right ?? left };
}

function aggregate(args: Arguments): Operation {
  args.refuseWith("final", "window", "session");
  const ofFields = args.given.flatMap(({ flag, text }) => {
    const kind = (["sum", "min", "max", "mean", "distinct"] as const).find((kind) => kind === flag.name);
    return kind ? [{ kind, field: text }] : [];
  });
  const repeated = firstRepeat(ofFields.map(({ kind, field }) => `--${kind} ${field}`));
  if (repeated) throw new UsageError(`${repeated} is given twice; give it once`);
  const measures: Measure[] = args.has("count") || ofFields.length === 0
    ? [{ kind: "count" }, ...ofFields]
    : ofFields;
  return { kind: "aggregate", measures, window: windowOf(args), final: args.has("final") };
}

function firstRepeat(names: string[]): string | undefined {
  return names.find((name, at) => names.indexOf(name) < at);
}
