// A job is a command line after validation: plain data that the local driver runs, the Flink back end
// translates and a checkpoint identifies. Durations are milliseconds and sizes are bytes.
//
// A field that is added must be absent by default, or older checkpoints would no longer fit their jobs.

export type SourceAddress =
  | { kind: "stdin" }
  | { kind: "path"; path: string }
  | { kind: "tcp" | "listen"; host: string; port: number };

export type SinkAddress =
  | { kind: "stdout" | "stderr" }
  | { kind: "path"; path: string }
  | { kind: "tcp"; host: string; port: number };

export const LOG_FORMATS = ["clf", "syslog", "logfmt", "zeek", "w3c"] as const;
export const FORMATS = ["ndjson", "json", "csv", "tsv", "xlsx", "text", ...LOG_FORMATS] as const;
export type Format = typeof FORMATS[number];
export type TimeUnit = "s" | "ms" | "us" | "ns";

export interface InputSpec {
  /** As typed, or from `--names`. */
  name: string;
  source: SourceAddress;
  /** Several fields make a composite key. */
  key?: string[];
  /** A field or `@now`. Set, with its default filled in, exactly when the job uses time. */
  time?: string;
  timeUnit?: TimeUnit;
  timeFormat?: string;
  /** `Infinity` stands for `all`. */
  outOfOrderness?: number;
  format?: Format;
  columns?: string[];
  delimiter?: string;
  encoding?: string;
  /** 0 for a table without a header. */
  headerLine?: number;
  skipFooter?: number;
  decimalMark?: "." | ",";
  /** The member of each JSON value whose array holds the records. */
  records?: string;
  sheet?: string;
  pattern?: string;
  multiline?: true;
  /** Where times without a year start. */
  year?: number;
  /** The zone of this input's times, in place of the job's. It may be `UTC`. */
  zone?: string;
  /** `--filter` and `--set`, in the order in which they run. */
  prepare?: Preparation[];
}

export type Preparation = { kind: "filter"; expression: string } | {
  kind: "set";
  name: string;
  expression: string;
};

export type OutputFormat = "ndjson" | "csv" | "tsv" | "xlsx";

/** A tumbling window is one whose `slide` equals its `size`. */
export interface FixedWindowSpec {
  kind: "fixed";
  size: number;
  slide: number;
  offset: number;
}

export type WindowSpec = FixedWindowSpec | { kind: "session"; gap: number };

/** `left.ts + lower ≤ right.ts ≤ left.ts + upper`. Exclusive bounds have already been moved inward. */
export interface Bounds {
  lower: number;
  upper: number;
}

export type How = "inner" | "left" | "right" | "full" | "left-only" | "right-only" | "unmatched";

export interface Route {
  when: string;
  to: SinkAddress;
  as?: string;
}

/** An expression that gives one result or, if `flat`, one per element. */
export interface Mapping {
  expression: string;
  flat: boolean;
}

export type Measure = { kind: "count" } | {
  kind: "sum" | "min" | "max" | "mean" | "distinct";
  field: string;
};

export interface Comparison {
  left: string;
  right: string;
}

export type Operation =
  | { kind: "union"; tag?: string }
  | { kind: "split"; routes: Route[]; all: boolean }
  /** The field of `--by` is the input's `key`. `template` is a path that holds `{}`. */
  | { kind: "split-by"; template: string }
  | { kind: "connect"; left?: Mapping; right?: Mapping }
  /** `weir process` has one input, and `connect --process` two. */
  | {
    kind: "process";
    module: string;
    broadcast: boolean;
    sides: { name: string; to: SinkAddress }[];
    preload?: true;
  }
  | { kind: "join"; window: WindowSpec; how: How }
  | { kind: "cogroup"; window: WindowSpec }
  | { kind: "interval-join"; bounds: Bounds; how: How }
  /** `tolerance` is a decimal in plain spelling. */
  | {
    kind: "reconcile";
    bounds?: Bounds;
    compare: Comparison[];
    tolerance: string;
    check: boolean;
    /** Absent for `first`. Always set where the inputs have no key. */
    match?: "best";
    compareAll?: { ignore: string[] };
  }
  | {
    kind: "asof-join";
    within?: number;
    how: "left" | "inner";
    /** Absent for `backward`. */
    direction?: "forward" | "nearest";
    excludeEqual?: true;
  }
  /** `measures` is never empty, and stands in the order of the result's fields. */
  | { kind: "aggregate"; measures: Measure[]; window?: WindowSpec; final: boolean }
  | { kind: "inspect" };

export interface Job {
  operation: Operation;
  inputs: InputSpec[];
  output: SinkAddress;
  late?: SinkAddress;
  bad?: SinkAddress;
  where?: string;
  select?: string;
  order: "time" | "arrival";
  /** An IANA zone or a fixed offset. Absent for UTC. */
  zone?: string;
  maxJump?: number;
  idle?: number;
  advance?: true;
  loose?: true;
  /** Absent where each path's extension decides. */
  outputFormat?: OutputFormat;
  outputDelimiter?: string;
  emitWatermarks: boolean;
  strict: boolean;
  maxRecord: number;
  settings: Settings;
}

/** How a job is run. A run may be resumed with other settings. */
export interface Settings {
  retry: number;
  reconnect: boolean;
  follow: boolean;
  drain: boolean;
  quiet: boolean;
  statsPath?: string;
  reportPath?: string;
  ui?: { host: string; port: number };
  /** Absent for as many as are useful on this machine. */
  threads?: number;
  memory: number;
  spillDir?: string;
  checkpoint?: { dir: string; every: number };
  /** `url` is absent only with `explain`. */
  flink?: { url?: string; parallelism?: number; explain: boolean };
}

/** The main output comes first. The files of `split --by` are not among them, as the input decides their names. */
export function sinksOf({ operation, output, late, bad }: Job): SinkAddress[] {
  const routes = operation.kind === "split"
    ? operation.routes
    : operation.kind === "process"
    ? operation.sides
    : [];
  return [output, ...routes.map(({ to }) => to), late, bad].filter((sink) => sink !== undefined);
}
