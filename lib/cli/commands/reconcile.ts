import { SHARED_GROUPS } from "../shared_flags.ts";
import { BOUNDS, type CommandDescription, HOLIDAYS, KEY, LOOSE } from "./common.ts";

// deno-fmt-ignore
export const RECONCILE: CommandDescription = {
  name: "reconcile",
  summary: "Match records one to one, and report what differs",
  synopsis: "(--key FIELDS | --compare FIELDS)",
  description: "Each record pairs with the earliest record of its key that waits on the other side within the " +
    "bounds. Without bounds no time is needed: the n-th left record of a key pairs with its n-th right. " +
    "Without a key, only records that agree are paired. The status is matched, mismatched, left_only or " +
    "right_only. For people, add -o FILE.xlsx or --report FILE.html.",
  result: `{"key":K,"ts":T,"status":"matched","left":REC,"right":REC}`,
  example: { purpose: "Check a ledger against a bank statement",
    line: "weir reconcile ledger.ndjson bank.csv --key id --compare amount,currency=ccy --check" },
  own: [
    KEY,
    LOOSE,
    ...BOUNDS,
    HOLIDAYS,
    { name: "match", value: "RULE", choices: ["first", "best"],
      help: "Pair with the first record that waits (the default with a key), or prefer those that agree, then the closest" },
    { name: "similar", value: "LEFT[=RIGHT]", help: "Of records that agree, prefer those whose texts in this field are most alike" },
    { name: "unique", help: "Pair only records that are each other's only candidate" },
    { name: "many", value: "SIDE", choices: ["left", "right"],
      help: "Let several records of that side settle one of the other, by the sum of the first compared field" },
    { name: "tolerance", value: "X", default: "0",
      help: "How far compared amounts may differ: 0.01, 3% of the left one, or amount=0.01,fee=3%" },
    { name: "then",
      help: "Start another pass, over what is still unmatched. The flags above, but for --holidays, belong to the pass in which they stand" },
    { name: "compare", value: "FIELDS",
      help: "Comma-separated fields that must agree in a pair; LEFT=RIGHT where the names differ" },
    { name: "compare-all", help: "Compare every top-level member but the key and the time" },
    { name: "ignore", value: "FIELDS", help: "The members that --compare-all passes over" },
    { name: "exact", value: "FIELDS", help: "Compared fields that are text, so that 007 is not 7 and null is not empty" },
    { name: "currency", value: "FIELD", perInput: true, help: "The field that names a record's currency, where that is in doubt" },
    { name: "check", help: "Exit 4 unless everything matched" },
    { name: "report", value: "FILE", repeats: true, help: "Write a report to sign: an HTML page, or a workbook if FILE is .xlsx" },
  ],
  shared: SHARED_GROUPS,
};
