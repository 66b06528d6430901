import { SHARED_GROUPS } from "../shared_flags.ts";
import { BOUNDS, type CommandDescription, HOLIDAYS, HOW, KEY, LOOSE, ORDER } from "./common.ts";

// deno-fmt-ignore
export const INTERVAL_JOIN: CommandDescription = {
  name: "interval-join",
  summary: "Pair records that share a key and are close in time",
  synopsis: "--key FIELDS (--between LO..HI | --within DUR)",
  description: "Writes every pair within the bounds; ts is the later of its two times. An unmatched record is " +
    "written once no partner can come, with that deadline as its ts.",
  result: `{"key":K,"ts":T,"left":REC,"right":REC}`,
  example: { purpose: "Find the orders that were not paid within 15 minutes",
    line: "weir interval-join orders.ndjson payments.ndjson --key order --between 0..15m --how left-only" },
  own: [KEY, LOOSE, ...BOUNDS, HOLIDAYS, HOW, ORDER],
  shared: SHARED_GROUPS,
};
