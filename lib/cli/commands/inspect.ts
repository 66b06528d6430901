import { GROUPS_OF_INSPECT } from "../shared_flags.ts";
import type { CommandDescription } from "./common.ts";

// deno-fmt-ignore
export const INSPECT: CommandDescription = {
  name: "inspect",
  summary: "Describe an input: format, fields, times and disorder",
  synopsis: "",
  description: "Without --time it guesses the time field. On a terminal it draws the disorder as a histogram, " +
    "with the share of records that each --out-of-orderness would lose.",
  result: "one JSON object that describes the input",
  example: { purpose: "See how far out of order a log is", line: "weir inspect app.ndjson --time created_at" },
  own: [],
  shared: GROUPS_OF_INSPECT,
};
