// Every command and flag, described once. Parsing, help, completions and docs/commands.md come from here.

export interface Flag {
  name: string;
  short?: string;
  /** What stands for the value in help. A flag without one is a switch. */
  value?: string;
  choices?: readonly string[];
  /** As a user would type it. */
  default?: string;
  repeats?: true;
  /** Two inputs also take it as `--left-…` and `--right-…`, and `union` once per input. */
  perInput?: true;
  /** Refused when the job does not use time. */
  needsTime?: true;
  help: string;
}

export interface FlagGroup {
  title: string;
  flags: Flag[];
}

export interface Command {
  name: string;
  inputs: 1 | 2 | "many";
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

// deno-fmt-ignore
const INPUT: FlagGroup = { title: "Input", flags: [
  { name: "format", value: "FORMAT", choices: ["ndjson", "json", "csv", "tsv", "text"], perInput: true,
    help: "How records are written. By default the extension and the first line decide" },
  { name: "columns", value: "NAMES", perInput: true,
    help: "Comma-separated names for the columns of text, or of CSV without a header" },
  { name: "delimiter", value: "TEXT", perInput: true, help: "What separates columns; \\t is a tab" },
  { name: "encoding", value: "NAME", perInput: true,
    help: "An encoding other than UTF-8 or UTF-16, such as windows-1252" },
  { name: "names", value: "NAMES", help: "Comma-separated names for the inputs in tags, messages and reports" },
  { name: "follow", help: "Keep reading files as they grow, across truncation and rotation" },
  { name: "retry", value: "DUR", default: "10s", help: "How long to retry a refused connection" },
  { name: "reconnect", help: "Dial again, or keep listening, when the peer closes" },
  { name: "max-record", value: "SIZE", default: "16MB", help: "The size past which a record is bad" },
] };

// deno-fmt-ignore
const TIME: FlagGroup = { title: "Time", flags: [
  { name: "time", short: "t", value: "FIELD", default: "ts", perInput: true,
    help: "The field that holds a record's time, or @now to stamp records as they arrive" },
  { name: "time-unit", value: "UNIT", choices: ["s", "ms", "us", "ns"], perInput: true, needsTime: true,
    help: "The unit of numeric times. By default the size of the first one decides" },
  { name: "time-format", value: "PATTERN", perInput: true, needsTime: true,
    help: "How other times are spelt, such as '%d.%m.%Y %H:%M'" },
  { name: "tz", value: "ZONE", default: "UTC", needsTime: true,
    help: "The zone of times without an offset, and of windows of whole days" },
] };

// deno-fmt-ignore
const WATERMARKS: FlagGroup = { title: "Watermark", flags: [
  { name: "out-of-orderness", short: "d", value: "DUR", perInput: true, needsTime: true,
    help: "How far out of time order a record may come, or all. By default files are exact and live inputs get 0" },
  { name: "idle", value: "DUR", needsTime: true, help: "Stop waiting for an input that has been silent this long" },
  { name: "max-jump", value: "DUR", needsTime: true,
    help: "Treat a record as bad if it is more than this ahead of its input's largest time" },
  { name: "late", value: "SINK", needsTime: true, help: "Where late records go" },
] };

// deno-fmt-ignore
const RESULTS: FlagGroup = { title: "Result", flags: [
  { name: "where", value: "EXPR", help: "Keep only the main results for which this is true" },
  { name: "select", value: "EXPR", help: "Reshape each main result; undefined gives no line" },
  { name: "emit-watermarks", help: "Also write watermark lines, for the next weir in a pipe" },
] };

// deno-fmt-ignore
const OUTPUT: FlagGroup = { title: "Output", flags: [
  { name: "output", short: "o", value: "SINK", help: "Where results go in place of stdout" },
  { name: "bad", value: "SINK", help: "Where bad records go" },
  { name: "strict", help: "Fail at the first late or bad record" },
  { name: "stats", value: "FILE", help: "Write the counts of the run as JSON at exit" },
  { name: "quiet", short: "q", help: "Print nothing on stderr but failures" },
] };

// deno-fmt-ignore
const RUNNING: FlagGroup = { title: "Run", flags: [
  { name: "drain", help: "Treat SIGINT or SIGTERM as the end of input, and close what is open" },
  { name: "threads", value: "N", help: "The most threads to use. By default, as many as help" },
] };

// deno-fmt-ignore
const STATE: FlagGroup = { title: "State", flags: [
  { name: "memory", value: "SIZE", default: "1GB", help: "How much to hold in memory before spilling to disk" },
  { name: "spill-dir", value: "DIR", help: "Where to spill in place of the temp folder" },
  { name: "checkpoint", value: "DIR", help: "Save state here, so that the same command resumes" },
  { name: "checkpoint-every", value: "DUR", default: "10s", help: "How often to save" },
] };

// deno-fmt-ignore
const FLINK: FlagGroup = { title: "Flink", flags: [
  { name: "flink", value: "URL", help: "Run on an Apache Flink cluster through this SQL Gateway" },
  { name: "parallelism", value: "N", help: "The parallelism of the Flink job" },
  { name: "explain", help: "Print the Flink SQL and run nothing" },
] };

export const SHARED_GROUPS = [INPUT, TIME, WATERMARKS, RESULTS, OUTPUT, RUNNING, STATE, FLINK];

export const HELP: Flag = { name: "help", short: "h", help: "Show help" };
export const VERSION: Flag = { name: "version", short: "V", help: "Show the version" };
export const SHELLS = ["bash", "zsh", "fish"] as const;

function key(help: string): Flag {
  return { name: "key", short: "k", value: "FIELDS", perInput: true, help };
}

const KEY = key("The field that records are matched by; several, comma-separated, make a composite key");

// deno-fmt-ignore
const WINDOW: Flag[] = [
  { name: "window", short: "w", value: "DUR", help: "The length of each window. Windows tumble unless they slide" },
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

// deno-fmt-ignore
export const COMMANDS: Command[] = [
  {
    name: "union",
    inputs: "many",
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
    inputs: 1,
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
    shared: SHARED_GROUPS.filter((group) => group !== TIME && group !== WATERMARKS),
  },
  {
    name: "connect",
    inputs: 2,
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
      key("The fields that the module's state and timers are kept by. Without, all records share one key"),
      { name: "side", value: "NAME=SINK", repeats: true, help: "Where the module's ctx.side(NAME, value) goes" },
      { name: "broadcast", help: "The right input needs no key, goes first at one time, and alone may change ctx.broadcast" },
      order("Act in time order (the default), or on each record as it comes"),
    ],
    shared: SHARED_GROUPS,
  },
  {
    name: "join",
    inputs: 2,
    summary: "Pair records that share a key and a window",
    synopsis: "--key FIELDS (--window DUR | --session DUR)",
    description: "Writes every pair of a left and a right record of one key and window, once no record can enter " +
      "that window any more. Windows are [start, end), aligned to the epoch, and ts is end - 1.",
    result: `{"key":K,"ts":T,"start":S,"end":E,"left":REC,"right":REC}`,
    example: { purpose: "Pair each user's views and clicks of the same minute",
      line: "weir join views.ndjson clicks.ndjson --key user --window 1m" },
    own: [KEY, ...WINDOW, HOW],
    shared: SHARED_GROUPS,
  },
  {
    name: "interval-join",
    inputs: 2,
    summary: "Pair records that share a key and are close in time",
    synopsis: "--key FIELDS (--between LO..HI | --within DUR)",
    description: "Writes every pair within the bounds; ts is the later of its two times. An unmatched record is " +
      "written once no partner can come, with that deadline as its ts.",
    result: `{"key":K,"ts":T,"left":REC,"right":REC}`,
    example: { purpose: "Find the orders that were not paid within 15 minutes",
      line: "weir interval-join orders.ndjson payments.ndjson --key order --between 0..15m --how left-only" },
    own: [KEY, ...BOUNDS, HOW, ORDER],
    shared: SHARED_GROUPS,
  },
  {
    name: "cogroup",
    inputs: 2,
    summary: "Gather both inputs' records by key and window",
    synopsis: "--key FIELDS (--window DUR | --session DUR)",
    description: "Writes each key and window that has any record, each side in its input's order. Keyless " +
      "records are gathered under null.",
    result: `{"key":K,"ts":T,"start":S,"end":E,"left":[REC,...],"right":[REC,...]}`,
    example: { purpose: "Gather the views and clicks of each visit",
      line: "weir cogroup views.ndjson clicks.ndjson --key user --session 30m" },
    own: [KEY, ...WINDOW],
    shared: SHARED_GROUPS,
  },
  {
    name: "reconcile",
    inputs: 2,
    summary: "Match records one to one, and report what differs",
    synopsis: "--key FIELDS",
    description: "Each record pairs with the earliest record of its key that waits on the other side within the " +
      "bounds. Without bounds no time is needed: the n-th left record of a key pairs with its n-th right. " +
      "The status is matched, mismatched, left_only or right_only.",
    result: `{"key":K,"ts":T,"status":"matched","left":REC,"right":REC}`,
    example: { purpose: "Check a ledger against a bank statement",
      line: "weir reconcile ledger.ndjson bank.csv --key id --compare amount,currency=ccy --check" },
    own: [
      KEY,
      ...BOUNDS,
      { name: "compare", value: "FIELDS",
        help: "Comma-separated fields that must agree in a pair; LEFT=RIGHT where the names differ" },
      { name: "tolerance", value: "X", default: "0", help: "How far compared numbers may differ" },
      { name: "check", help: "Exit 4 unless everything matched" },
    ],
    shared: SHARED_GROUPS,
  },
  {
    name: "asof-join",
    inputs: 2,
    summary: "Give each left record the latest right record",
    synopsis: "",
    description: "Gives each left record the latest right record of its key whose time is not after its own. " +
      "Of several at one time the last line counts. ts is the left record's.",
    result: `{"key":K,"ts":T,"left":REC,"right":REC}`,
    example: { purpose: "Give each sale the exchange rate of its moment",
      line: "weir asof-join sales.ndjson rates.ndjson --key currency --within 1h" },
    own: [
      key("The fields that records are matched by. Without, the latest right record serves all"),
      { name: "within", value: "DUR", help: "How old the right record may be" },
      { name: "how", value: "KIND", choices: ["left", "inner"], default: "left",
        help: "Whether a left record without a partner is written" },
    ],
    shared: SHARED_GROUPS,
  },
  {
    name: "aggregate",
    inputs: 1,
    summary: "Count and sum by key: running, final or by window",
    synopsis: "",
    description: "Without a window it writes the key's running value after each record, and uses time only with " +
      "--time. Sums are exact decimals; missing and null values are passed over.",
    result: `{"key":K,"count":N,...}, with ts, start and end after key under a window`,
    example: { purpose: "Total each shop's sales by the hour",
      line: "weir aggregate sales.ndjson --key shop --window 1h --count --sum amount" },
    own: [
      key("The fields to group by. Without, all records form one group"),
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
    inputs: 1,
    summary: "Describe an input: format, fields, times and disorder",
    synopsis: "",
    description: "Without --time it guesses the time field. On a terminal it draws the disorder as a histogram, " +
      "with the share of records that each --out-of-orderness would lose.",
    result: "one JSON object that describes the input",
    example: { purpose: "See how far out of order a log is", line: "weir inspect app.ndjson --time created_at" },
    own: [],
    shared: [INPUT, TIME, OUTPUT, RUNNING],
  },
];

/** The command's flags without their `--left-…` and `--right-…` forms. */
export function plainFlagsOf(command: Command): Flag[] {
  return [...command.own, ...command.shared.flatMap((group) => group.flags)];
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
