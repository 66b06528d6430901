import { SHARED_GROUPS } from "../shared_flags.ts";
import { type CommandDescription, LOOSE, MODULE_ORDER, SIDE, STATE_KEY } from "./common.ts";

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
