import { SHARED_GROUPS } from "../shared_flags.ts";
import { type CommandDescription, KEY, LOOSE, WINDOW } from "./common.ts";

// deno-fmt-ignore
export const COGROUP: CommandDescription = {
  name: "cogroup",
  summary: "Gather both inputs' records by key and window",
  synopsis: "--key FIELDS [--window DUR | --session DUR]",
  description: "Writes each key and window that has any record, each side in its input's order. Keyless " +
    "records are gathered under null. Without a window the whole inputs are one, and need no time.",
  result: `{"key":K,"ts":T,"start":S,"end":E,"left":[REC,...],"right":[REC,...]}`,
  example: { purpose: "Gather the views and clicks of each visit",
    line: "weir cogroup views.ndjson clicks.ndjson --key user --session 30m" },
  own: [KEY, LOOSE, ...WINDOW],
  shared: SHARED_GROUPS,
};
