// The commands that take records one at a time.

import { GROUPS_WITHOUT_TIME, SHARED_GROUPS } from "../shared_flags.ts";
import { type CommandDescription, key, LOOSE, MODULE_ORDER, ORDER, SIDE, STATE_KEY } from "./common.ts";

// deno-fmt-ignore
export const UNION: CommandDescription = {
  name: "union",
  summary: "Merge streams into one",
  synopsis: "",
  description: "Keeps duplicates and each input's order. With --time it merges into time order; ties go by " +
    "input, then line. Without, files follow one another and live inputs interleave as they come. " +
    "A late record is still written, with a warning.",
  result: "the record",
  example: { purpose: "Merge three feeds by time, and note where each record came from",
    line: "weir union usd.ndjson eur.ndjson aud.ndjson --time ts --tag feed" },
  own: [
    { name: "tag", value: "FIELD", help: "Add the input's name to each object, under this field" },
    ORDER,
    key("Count the records that lack this key. It changes no result"),
  ],
  shared: SHARED_GROUPS,
};

// deno-fmt-ignore
export const SPLIT: CommandDescription = {
  name: "split",
  summary: "Send each record to the sink chosen for it",
  synopsis: "(--when EXPR --to SINK [--as EXPR] ... | --by FIELD --to TEMPLATE)",
  description: "The first route that matches takes the record, and the rest go to the main output. Routes may " +
    "share a sink. With --by there is a file for each value, and keyless records go to the main output.",
  result: "the record",
  example: { purpose: "Put errors in a file of their own, and pass the rest on",
    line: "weir split app.ndjson --when 'it.status >= 500' --to errors.ndjson" },
  own: [
    { name: "when", value: "EXPR", repeats: true, help: "Start a route for the records for which this is true" },
    { name: "to", value: "SINK", repeats: true,
      help: "The route's sink. With --by, a path in which {} stands for the value" },
    { name: "as", value: "EXPR", repeats: true, help: "Reshape the record for this route" },
    { name: "all", help: "Give a record to every route that matches" },
    { name: "by", value: "FIELD", help: "Make a file for each value of this field" },
  ],
  shared: GROUPS_WITHOUT_TIME,
};

// deno-fmt-ignore
export const CONNECT: CommandDescription = {
  name: "connect",
  summary: "Handle two unlike streams with a function for each",
  synopsis: "",
  description: "Keeps two streams apart, in the order that union would give. With --process, the module's " +
    "default export has any of left(record, ctx), right(record, ctx) and timer(ts, ctx), which are " +
    "called in time order with keyed state and timers. Without --process, time is used only with --time.",
  result: `{"left":REC} or {"right":REC}, or what your functions give`,
  example: { purpose: "Bring two shapes to one",
    line: "weir connect orders.ndjson refunds.ndjson --left-map it.total --right-map -it.amount" },
  own: [
    { name: "left-map", value: "EXPR", help: "One result for each left record" },
    { name: "right-map", value: "EXPR", help: "One result for each right record" },
    { name: "left-flat-map", value: "EXPR", help: "One result for each element that this gives for a left record" },
    { name: "right-flat-map", value: "EXPR", help: "One result for each element that this gives for a right record" },
    { name: "process", value: "MODULE", help: "A TypeScript or JavaScript module, like Flink's CoProcessFunction" },
    STATE_KEY,
    LOOSE,
    SIDE,
    { name: "broadcast", help: "The right input needs no key, goes first at one time, and alone may change ctx.broadcast" },
    { name: "preload", help: "Give the module the whole right input, which needs no time, before any left record" },
    MODULE_ORDER,
  ],
  shared: SHARED_GROUPS,
};

// deno-fmt-ignore
export const PROCESS: CommandDescription = {
  name: "process",
  summary: "Run your own function, with keyed state and timers",
  synopsis: "--module FILE",
  description: "The module's default export has record(record, ctx) and, if it sets timers, timer(ts, ctx). " +
    "Time is used only with --time.",
  result: "what your functions give",
  example: { purpose: "Drop alerts that repeat within a minute",
    line: "weir process alerts.ndjson --module drop_repeats.js --key host,alert --time ts" },
  own: [
    { name: "module", value: "FILE", help: "A TypeScript or JavaScript module, like Flink's ProcessFunction" },
    STATE_KEY,
    LOOSE,
    SIDE,
    MODULE_ORDER,
  ],
  shared: SHARED_GROUPS,
};
