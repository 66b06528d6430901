import { SHARED_GROUPS } from "../shared_flags.ts";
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
