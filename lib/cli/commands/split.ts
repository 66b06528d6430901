import { GROUPS_WITHOUT_TIME } from "../shared_flags.ts";
import type { CommandDescription } from "./common.ts";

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
