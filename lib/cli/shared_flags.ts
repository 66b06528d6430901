// The flags that mean the same on every command that has them.

import { FORMAT_NAMES } from "../formats/registry.ts";

export interface Flag {
  name: string;
  short?: string;
  /** What stands for the value in help. A flag without one is a switch. */
  value?: string;
  choices?: readonly string[];
  /** As a user would type it. */
  default?: string;
  repeats?: true;
  /** Two inputs also take it as `--left-…` and `--right-…`, and `union` takes a single value once per input. */
  perInput?: true;
  /** Refused when the job does not use time. */
  needsTime?: true;
  help: string;
}

export interface FlagGroup {
  title: string;
  flags: Flag[];
}

// deno-fmt-ignore
const INPUT: FlagGroup = { title: "Input", flags: [
  { name: "format", value: "FORMAT", choices: FORMAT_NAMES, perInput: true,
    help: "How records are written. By default the extension and the first lines decide" },
  { name: "encoding", value: "NAME", perInput: true,
    help: "An encoding other than UTF-8 or UTF-16, such as windows-1252" },
  { name: "records", value: "FIELD", perInput: true, help: "Read the records from this array in each JSON value" },
  { name: "pattern", value: "REGEX", perInput: true, help: "Make a record of each line's named groups" },
  { name: "multiline", perInput: true, help: "Add a line that does not match to the record before it" },
  { name: "unwrap", perInput: true, help: "Read the lines within a log of Kubernetes, Docker or docker compose" },
  { name: "names", value: "NAMES", help: "Comma-separated names for the inputs in tags, messages and reports" },
  { name: "follow", help: "Keep reading files, folders and topics as they grow, across truncation and rotation" },
  { name: "kafka-config", value: "FILE", help: "The TLS and login settings for kafka://, as kcat -F takes them" },
  { name: "retry", value: "DUR", default: "10s", help: "How long to retry a refused connection" },
  { name: "reconnect", help: "Dial again, or keep listening, when the peer closes" },
  { name: "max-record", value: "SIZE", default: "16MB", help: "The size past which a record is bad" },
] };

// deno-fmt-ignore
const TABLE: FlagGroup = { title: "Table", flags: [
  { name: "columns", value: "NAMES", perInput: true,
    help: "Comma-separated names for the columns of text, or of a table without a header" },
  { name: "delimiter", value: "TEXT", perInput: true, help: "What separates columns; \\t is a tab" },
  { name: "header-line", value: "N", perInput: true, help: "The line that holds the header, or 0 for none" },
  { name: "skip-footer", value: "N", perInput: true, help: "Skip the last N rows that are not blank" },
  { name: "decimal-mark", value: "MARK", perInput: true, help: "The comma or point before an amount's decimals" },
  { name: "sheet", value: "NAME", perInput: true, help: "The sheet of a workbook, in place of the first" },
] };

// deno-fmt-ignore
const PREPARATION: FlagGroup = { title: "Preparation", flags: [
  { name: "filter", value: "EXPR", repeats: true, perInput: true, help: "Read only the records for which this is true" },
  { name: "set", value: "NAME=EXPR", repeats: true, perInput: true,
    help: "Give each record this member, before its key and time are read" },
] };

// deno-fmt-ignore
const TIME: FlagGroup = { title: "Time", flags: [
  { name: "time", short: "t", value: "FIELD", default: "ts", perInput: true,
    help: "The field that holds a record's time, several as in Date,Time, @now for its arrival, or @kafka for its message's" },
  { name: "time-unit", value: "UNIT", choices: ["s", "ms", "us", "ns"], perInput: true, needsTime: true,
    help: "The unit of numeric times. By default the size of the first one decides" },
  { name: "time-format", value: "PATTERN", perInput: true, needsTime: true,
    help: "How other times are spelt, such as '%d.%m.%Y %H:%M'" },
  { name: "year", value: "YEAR", perInput: true, needsTime: true,
    help: "The year in which times without one start, in place of 1970" },
  { name: "tz", value: "ZONE", default: "UTC", perInput: true, needsTime: true,
    help: "The zone of times without an offset, and of windows of whole days or months" },
] };

// deno-fmt-ignore
const WATERMARKS: FlagGroup = { title: "Watermark", flags: [
  { name: "out-of-orderness", short: "d", value: "DUR", perInput: true, needsTime: true,
    help: "How far out of time order a record may come, or all. By default files are exact and live inputs get 0" },
  { name: "idle", value: "DUR", needsTime: true, help: "Stop waiting for an input that has been silent this long" },
  { name: "advance", needsTime: true, help: "While every input is idle, move the watermark on with the clock" },
  { name: "max-jump", value: "DUR", needsTime: true,
    help: "Treat a record as bad if it is more than this ahead of its input's largest time" },
  { name: "late", value: "SINK", needsTime: true, help: "Where late records go" },
] };

// deno-fmt-ignore
const RESULTS: FlagGroup = { title: "Result", flags: [
  { name: "where", value: "EXPR", help: "Keep only the main results for which this is true" },
  { name: "select", value: "EXPR", help: "Reshape each main result; undefined gives no line" },
  { name: "output-format", value: "FORMAT", choices: ["ndjson", "csv", "tsv", "xlsx"],
    help: "How results are written. By default a path's extension decides" },
  { name: "output-delimiter", value: "TEXT", help: "What separates the cells of CSV results, in place of a comma" },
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
const MONITORING: FlagGroup = { title: "Monitoring", flags: [
  { name: "ui", value: "[HOST]:PORT", help: "Serve a page about the running job, with /status.json and /metrics" },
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

export const SHARED_GROUPS = [
  INPUT,
  TABLE,
  PREPARATION,
  TIME,
  WATERMARKS,
  RESULTS,
  OUTPUT,
  RUNNING,
  MONITORING,
  STATE,
  FLINK,
];
export const GROUPS_WITHOUT_TIME = SHARED_GROUPS.filter((group) => group !== TIME && group !== WATERMARKS);
export const GROUPS_OF_INSPECT = [INPUT, TABLE, PREPARATION, TIME, OUTPUT, RUNNING];
