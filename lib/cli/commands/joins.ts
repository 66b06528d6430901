// The commands that bring the records of two inputs together.

import { SHARED_GROUPS } from "../shared_flags.ts";
import { BOUNDS, type CommandDescription, HOLIDAYS, HOW, KEY, key, LOOSE, ORDER, WINDOW } from "./common.ts";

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
