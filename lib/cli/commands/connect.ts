import { SHARED_GROUPS } from "../shared_flags.ts";
import { type CommandDescription, LOOSE, MODULE_ORDER, SIDE, STATE_KEY } from "./common.ts";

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
