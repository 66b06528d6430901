import { SHARED_GROUPS } from "../shared_flags.ts";
import { type CommandDescription, key, ORDER } from "./common.ts";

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
