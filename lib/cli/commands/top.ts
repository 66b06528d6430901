import { SHARED_GROUPS } from "../shared_flags.ts";
import { type CommandDescription, key, LOOSE, WINDOW } from "./common.ts";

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
