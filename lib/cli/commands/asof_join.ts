import { SHARED_GROUPS } from "../shared_flags.ts";
import { type CommandDescription, key, LOOSE } from "./common.ts";

// deno-fmt-ignore
export const ASOF_JOIN: CommandDescription = {
  name: "asof-join",
  summary: "Give each left record the latest right record",
  synopsis: "",
  description: "Gives each left record the latest right record of its key whose time is not after its own. " +
    "--direction looks forward instead, or both ways. Of several at one time the last line counts. " +
    "ts is the left record's.",
  result: `{"key":K,"ts":T,"left":REC,"right":REC}`,
  example: { purpose: "Give each sale the exchange rate of its moment",
    line: "weir asof-join sales.ndjson rates.ndjson --key currency --within 1h" },
  own: [
    key("The fields that records are matched by. Without, the latest right record serves all"),
    LOOSE,
    { name: "direction", value: "WAY", choices: ["backward", "forward", "nearest"], default: "backward",
      help: "Where in time the right record is looked for" },
    { name: "exclude-equal", help: "Pass over right records at the left one's very time" },
    { name: "within", value: "DUR", help: "How far in time the right record may be" },
    { name: "how", value: "KIND", choices: ["left", "inner"], default: "left",
      help: "Whether a left record without a partner is written" },
  ],
  shared: SHARED_GROUPS,
};
