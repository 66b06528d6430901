// The commands that sum up one input.

import { GROUPS_OF_INSPECT, SHARED_GROUPS } from "../shared_flags.ts";
import { type CommandDescription, key, LOOSE, WINDOW } from "./common.ts";

// deno-fmt-ignore
export const AGGREGATE: CommandDescription = {
  name: "aggregate",
  summary: "Count and sum by key: running, final or by window",
  synopsis: "",
  description: "Without a window it writes the key's running value after each record, and uses time only with " +
    "--time. Sums are exact decimals; missing and null values are passed over.",
  result: `{"key":K,"count":N,...}, with ts, start and end after key under a window`,
  example: { purpose: "Total each shop's sales by the hour, in each currency",
    line: "weir aggregate sales.ndjson --key shop,currency --window 1h --count --sum amount" },
  own: [
    key("The fields to group by. Without, all records form one group"),
    LOOSE,
    { name: "count", help: "Give count. This is the default when nothing else is asked for" },
    { name: "sum", value: "FIELD", repeats: true, help: "Give sum_FIELD" },
    { name: "min", value: "FIELD", repeats: true, help: "Give min_FIELD, of amounts or ISO times" },
    { name: "max", value: "FIELD", repeats: true, help: "Give max_FIELD, of amounts or ISO times" },
    { name: "mean", value: "FIELD", repeats: true, help: "Give mean_FIELD" },
    { name: "distinct", value: "FIELD", repeats: true, help: "Give distinct_FIELD, the number of different values" },
    { name: "percentile", value: "P,...:FIELD", repeats: true, help: "Give exact percentiles: 50,95:ms gives p50_ms and p95_ms" },
    { name: "final", help: "Write each key once, at the end" },
    ...WINDOW,
  ],
  shared: SHARED_GROUPS,
};

// deno-fmt-ignore
export const TOP: CommandDescription = {
  name: "top",
  summary: "Keep the greatest, least, latest or first records of each key",
  synopsis: "",
  description: "Writes the records with the greatest --by, for each key and window. Without --by it ranks by " +
    "time, or else by line, so it gives the latest. Without a window it writes at the end, and uses time only " +
    "with --time.",
  result: `{"key":K,"rank":1,"record":REC}, with ts, start and end after key under a window`,
  example: { purpose: "Find each shop's two largest sales",
    line: "weir top sales.ndjson --key shop --by amount --limit 2" },
  own: [
    key("The fields to group by. Without, all records form one group"),
    LOOSE,
    { name: "by", value: "FIELD", help: "The amount or ISO time to rank by" },
    { name: "least", help: "Rank the smallest first. Without --by, that is the earliest" },
    { name: "limit", value: "N", default: "1", help: "How many records to write for each key and window" },
    ...WINDOW,
  ],
  shared: SHARED_GROUPS,
};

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
