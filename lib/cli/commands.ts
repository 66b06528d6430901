// Every command and its own flags, described once. Parsing, help, completions and docs/commands.md come from
// here and from shared_flags.ts.

import { type InputCount, inputCountOf } from "../../ops/registry.ts";
import {
  type Flag,
  type FlagGroup,
  GROUPS_OF_INSPECT,
  GROUPS_WITHOUT_TIME,
  SHARED_GROUPS,
} from "./shared_flags.ts";

export interface Command {
  name: string;
  inputs: InputCount;
  summary: string;
  /** What follows the inputs in the usage line. */
  synopsis: string;
  description: string;
  result: string;
  example: { purpose: string; line: string };
  /** The flags that say what this command does. */
  own: Flag[];
  /** The flags that mean the same on every command that has them. */
  shared: FlagGroup[];
}

export const HELP: Flag = { name: "help", short: "h", help: "Show help" };
export const VERSION: Flag = { name: "version", short: "V", help: "Show the version" };
export const SHELLS = ["bash", "zsh", "fish"] as const;

function key(help: string): Flag {
  return { name: "key", short: "k", value: "FIELDS", perInput: true, help };
}

const KEY = key("The field that records are matched by; several, comma-separated, make a composite key");
const STATE_KEY = key(
  "The fields that the module's state and timers are kept by. Without, all records share one key",
);

const LOOSE: Flag = {
  name: "loose",
  help: "Compare as a person would: ignore case, outer blanks and how a number or time is spelt",
};
const SIDE: Flag = {
  name: "side",
  value: "NAME=SINK",
  repeats: true,
  help: "Where the module's ctx.side(NAME, value) goes",
};

// deno-fmt-ignore
const WINDOW: Flag[] = [
  { name: "window", short: "w", value: "DUR", help: "The length of each window, which may be 1mo, 3mo or 1y. Windows tumble unless they slide" },
  { name: "slide", value: "DUR", help: "Start a window this often" },
  { name: "offset", value: "DUR", help: "Shift the windows from the epoch by this much" },
  { name: "session", value: "DUR", help: "Session windows: a gap longer than this ends one" },
];

// deno-fmt-ignore
const BOUNDS: Flag[] = [
  { name: "between", value: "LO..HI", help: "Pair where left.ts + LO <= right.ts <= left.ts + HI, as in -5s..10s" },
  { name: "within", value: "DUR", help: "Short for --between -DUR..DUR" },
  { name: "exclusive", value: "BOUND", choices: ["lower", "upper", "both"], help: "Move that bound 1 ms inward" },
];

const HOW: Flag = {
  name: "how",
  value: "KIND",
  choices: ["inner", "left", "right", "full", "left-only", "right-only", "unmatched"],
  default: "inner",
  help: "Which unmatched records are written; the -only kinds and unmatched write no pairs",
};

function order(help: string): Flag {
  return { name: "order", value: "ORDER", choices: ["time", "arrival"], help };
}

const ORDER = order("Write in time order, or as records come. By default arrival on a terminal, else time");
const MODULE_ORDER = order("Act in time order (the default), or on each record as it comes");

// deno-fmt-ignore
const DESCRIBED: Omit<Command, "inputs">[] = [
  {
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
  },
  {
    name: "split",
    summary: "Send each record to the sink chosen for it",
    synopsis: "(--when EXPR --to SINK [--as EXPR] ... | --by FIELD --to TEMPLATE)",
    description: "The first route that matches takes the record, and the rest go to the main output. Routes may " +
      "share a sink. With --by there is a file for each value, and keyless records go to the main output.",
    result: "the record",
    example: { purpose: "Put errors in a file of their own, and pass the rest on",
      line: "weir split app.ndjson --when 'it.status >= 500' --to errors.ndjson" },
    own: [
      { name: "when", value: "EXPR", repeats: true, help: "Start a route for the records for which this is true" },
      { name: "to", value: "SINK", repeats: true,
        help: "The route's sink. With --by, a path in which {} stands for the value" },
      { name: "as", value: "EXPR", repeats: true, help: "Reshape the record for this route" },
      { name: "all", help: "Give a record to every route that matches" },
      { name: "by", value: "FIELD", help: "Make a file for each value of this field" },
    ],
    shared: GROUPS_WITHOUT_TIME,
  },
  {
    name: "connect",
    summary: "Handle two unlike streams with a function for each",
    synopsis: "",
    description: "Keeps two streams apart, in the order that union would give. With --process, the module's " +
      "default export has any of left(record, ctx), right(record, ctx) and timer(ts, ctx), which are " +
      "called in time order with keyed state and timers. Without --process, time is used only with --time.",
    result: `{"left":REC} or {"right":REC}, or what your functions give`,
    example: { purpose: "Bring two shapes to one",
      line: "weir connect orders.ndjson refunds.ndjson --left-map it.total --right-map -it.amount" },
    own: [
      { name: "left-map", value: "EXPR", help: "One result for each left record" },
      { name: "right-map", value: "EXPR", help: "One result for each right record" },
      { name: "left-flat-map", value: "EXPR", help: "One result for each element that this gives for a left record" },
      { name: "right-flat-map", value: "EXPR", help: "One result for each element that this gives for a right record" },
      { name: "process", value: "MODULE", help: "A TypeScript or JavaScript module, like Flink's CoProcessFunction" },
      STATE_KEY,
      LOOSE,
      SIDE,
      { name: "broadcast", help: "The right input needs no key, goes first at one time, and alone may change ctx.broadcast" },
      { name: "preload", help: "Give the module the whole right input, which needs no time, before any left record" },
      MODULE_ORDER,
    ],
    shared: SHARED_GROUPS,
  },
  {
    name: "process",
    summary: "Run your own function, with keyed state and timers",
    synopsis: "--module FILE",
    description: "The module's default export has record(record, ctx) and, if it sets timers, timer(ts, ctx). " +
      "Time is used only with --time.",
    result: "what your functions give",
    example: { purpose: "Drop alerts that repeat within a minute",
      line: "weir process alerts.ndjson --module drop_repeats.js --key host,alert --time ts" },
    own: [
      { name: "module", value: "FILE", help: "A TypeScript or JavaScript module, like Flink's ProcessFunction" },
      STATE_KEY,
      LOOSE,
      SIDE,
      MODULE_ORDER,
    ],
    shared: SHARED_GROUPS,
  },
  {
    name: "join",
    summary: "Pair records that share a key and a window",
    synopsis: "--key FIELDS [--window DUR | --session DUR]",
    description: "Writes every pair of a left and a right record of one key and window, once no record can enter " +
      "that window any more. Windows are [start, end), aligned to the epoch, and ts is end - 1. " +
      "Without a window the whole inputs are one, and need no time.",
    result: `{"key":K,"ts":T,"start":S,"end":E,"left":REC,"right":REC}`,
    example: { purpose: "Pair each user's views and clicks of the same minute",
      line: "weir join views.ndjson clicks.ndjson --key user --window 1m" },
    own: [KEY, LOOSE, ...WINDOW, HOW],
    shared: SHARED_GROUPS,
  },
  {
    name: "interval-join",
    summary: "Pair records that share a key and are close in time",
    synopsis: "--key FIELDS (--between LO..HI | --within DUR)",
    description: "Writes every pair within the bounds; ts is the later of its two times. An unmatched record is " +
      "written once no partner can come, with that deadline as its ts.",
    result: `{"key":K,"ts":T,"left":REC,"right":REC}`,
    example: { purpose: "Find the orders that were not paid within 15 minutes",
      line: "weir interval-join orders.ndjson payments.ndjson --key order --between 0..15m --how left-only" },
    own: [KEY, LOOSE, ...BOUNDS, HOW, ORDER],
    shared: SHARED_GROUPS,
  },
  {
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
  },
  {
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
      { name: "match", value: "RULE", choices: ["first", "best"],
        help: "Pair with the first record that waits (the default with a key), or prefer those that agree, then the closest" },
      { name: "compare", value: "FIELDS",
        help: "Comma-separated fields that must agree in a pair; LEFT=RIGHT where the names differ" },
      { name: "compare-all", help: "Compare every top-level member but the key and the time" },
      { name: "ignore", value: "FIELDS", help: "The members that --compare-all passes over" },
      { name: "tolerance", value: "X", default: "0", help: "How far compared numbers may differ" },
      { name: "check", help: "Exit 4 unless everything matched" },
      { name: "report", value: "FILE", help: "Write an HTML page with the tally, the totals and the differences" },
    ],
    shared: SHARED_GROUPS,
  },
  {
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
  },
  {
    name: "aggregate",
    summary: "Count and sum by key: running, final or by window",
    synopsis: "",
    description: "Without a window it writes the key's running value after each record, and uses time only with " +
      "--time. Sums are exact decimals; missing and null values are passed over.",
    result: `{"key":K,"count":N,...}, with ts, start and end after key under a window`,
    example: { purpose: "Total each shop's sales by the hour",
      line: "weir aggregate sales.ndjson --key shop --window 1h --count --sum amount" },
    own: [
      key("The fields to group by. Without, all records form one group"),
      LOOSE,
      { name: "count", help: "Give count. This is the default when nothing else is asked for" },
      { name: "sum", value: "FIELD", repeats: true, help: "Give sum_FIELD" },
      { name: "min", value: "FIELD", repeats: true, help: "Give min_FIELD" },
      { name: "max", value: "FIELD", repeats: true, help: "Give max_FIELD" },
      { name: "mean", value: "FIELD", repeats: true, help: "Give mean_FIELD" },
      { name: "distinct", value: "FIELD", repeats: true, help: "Give distinct_FIELD, the number of different values" },
      { name: "final", help: "Write each key once, at the end" },
      ...WINDOW,
    ],
    shared: SHARED_GROUPS,
  },
  {
    name: "inspect",
    summary: "Describe an input: format, fields, times and disorder",
    synopsis: "",
    description: "Without --time it guesses the time field. On a terminal it draws the disorder as a histogram, " +
      "with the share of records that each --out-of-orderness would lose.",
    result: "one JSON object that describes the input",
    example: { purpose: "See how far out of order a log is", line: "weir inspect app.ndjson --time created_at" },
    own: [],
    shared: GROUPS_OF_INSPECT,
  },
];

export const COMMANDS: Command[] = DESCRIBED.map((command) => ({
  ...command,
  inputs: inputCountOf(command.name) ?? 1,
}));

/** The command's flags without their `--left-…` and `--right-…` forms. */
export function plainFlagsOf(command: Command): Flag[] {
  return [...command.own, ...command.shared.flatMap((group) => group.flags)];
}

/** Whether the command takes one value of the flag for each of its inputs, in their order. */
export function isOncePerInput({ inputs }: Command, { perInput, value, repeats }: Flag): boolean {
  return inputs === "many" && perInput === true && value !== undefined && !repeats;
}

/** Every flag that the command accepts. */
export function flagsOf(command: Command): Flag[] {
  const plain = plainFlagsOf(command);
  const sided = command.inputs !== 2
    ? []
    : plain.filter((flag) => flag.perInput).flatMap((flag) =>
      ["left", "right"].map((side): Flag => ({
        ...flag,
        name: `${side}-${flag.name}`,
        short: undefined,
        default: undefined,
        help: `--${flag.name} for the ${side} input alone`,
      }))
    );
  return [...plain, ...sided, HELP];
}
