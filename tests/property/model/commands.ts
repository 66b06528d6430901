// Every kind of command that is modelled, by the name that its tests carry.

import { aggregate } from "./aggregate.ts";
import { asofJoin, cogroup, intervalJoin, reconcile, windowJoin } from "./joins.ts";
import { lookup } from "./lookup.ts";
import { ASOF_JOINS, BEST_MATCHES } from "./matching.ts";
import { connect, union } from "./merges.ts";
import { PASSES } from "./passes.ts";
import { processModule } from "./process.ts";
import { top } from "./top.ts";

const WINDOWS = ["tumbling", "sliding", "calendar", "session"];

function kindsOf(command, model, kinds) {
  return kinds.map((kind) => ({ name: `${command} (${kind})`, choose: (random) => model(random, kind) }));
}

export const named = (...names) => COMMANDS.filter(({ name }) => names.some((part) => name.includes(part)));

export const COMMANDS = [
  ...kindsOf("union", union, ["time", "arrival"]),
  ...kindsOf("connect", connect, ["time", "arrival"]),
  ...kindsOf("join", windowJoin, [...WINDOWS, "whole"]),
  ...kindsOf("join", lookup, ["preloaded"]),
  ...kindsOf("cogroup", cogroup, [...WINDOWS, "whole"]),
  ...kindsOf("interval-join", intervalJoin, ["time", "arrival"]),
  ...kindsOf("reconcile", reconcile, ["bounded", "timed", "untimed"]),
  ...kindsOf("asof-join", (random, kind) => asofJoin(random, kind === "keyed"), ["keyed", "unkeyed"]),
  ...BEST_MATCHES,
  ...PASSES,
  ...ASOF_JOINS,
  ...kindsOf("aggregate", aggregate, ["running", "final", ...WINDOWS]),
  ...kindsOf("top", top, [...WINDOWS, "whole"]),
  ...kindsOf("a process module", processModule, ["keyed", "unkeyed", "broadcast"]),
];

export const IN_TIME_ORDER = COMMANDS.filter(({ name }) => !name.includes("arrival"));
