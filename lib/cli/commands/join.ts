import { SHARED_GROUPS } from "../shared_flags.ts";
import { type CommandDescription, HOW, KEY, LOOSE, WINDOW } from "./common.ts";

// deno-fmt-ignore
export const JOIN: CommandDescription = {
  name: "join",
  summary: "Pair records that share a key and a window",
  synopsis: "--key FIELDS [--window DUR | --session DUR | --preload]",
  description: "Writes every pair of a left and a right record of one key and window, once no record can enter " +
    "that window any more. Windows are [start, end), aligned to the epoch, and ts is end - 1. " +
    "Without a window the whole inputs are one, and need no time.",
  result: `{"key":K,"ts":T,"start":S,"end":E,"left":REC,"right":REC}`,
  example: { purpose: "Pair each user's views and clicks of the same minute",
    line: "weir join views.ndjson clicks.ndjson --key user --window 1m" },
  own: [KEY, LOOSE, ...WINDOW, HOW,
    { name: "preload", help: "Read the whole right input first, then answer each left record as it comes" }],
  shared: SHARED_GROUPS,
};
