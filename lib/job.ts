// A job is a command line after validation: plain data that the local driver runs, the Flink back end
// translates and a checkpoint identifies. Durations are milliseconds and sizes are bytes.
//
// A field that is added must be absent by default, or older checkpoints would no longer fit their jobs.

import type { Mapping as MappingOf } from "../ops/connect.ts";
import type { OperatorSpec } from "../ops/registry.ts";
import type { Order, Traits } from "../ops/shared/definition.ts";
import type { Route as RouteOf } from "../ops/shared/options.ts";
import type { TimeUnit } from "./time/duration.ts";

/** `from` is `latest` or a time, as typed. */
export type KafkaAddress = { kind: "kafka"; brokers: string[]; topic: string; from?: string };

/** A `path` may be a folder or a pattern. */
export type SourceAddress =
  | { kind: "stdin" }
  | { kind: "path"; path: string }
  | { kind: "tcp" | "listen"; host: string; port: number }
  | KafkaAddress;

export interface NamedSource {
  name: string;
  source: SourceAddress;
}

export type SinkAddress =
  | { kind: "stdout" | "stderr" }
  | { kind: "path"; path: string }
  | { kind: "tcp"; host: string; port: number }
  | KafkaAddress;

/** A name in lib/formats/registry.ts. */
export type Format = string;

export interface InputSpec {
  /** As typed, or from `--names`. */
  name: string;
  /** `parts` stands for several INPUTs that are read as one. */
  source: SourceAddress | { kind: "parts"; members: NamedSource[] };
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
  /** Its lines are those of a container's log, and the format is that of the text within. */
  unwrap?: true;
  /** Where times without a year start. */
  year?: number;
  /** The zone of this input's times, in place of the job's. It may be `UTC`. */
  zone?: string;
  /** `--filter` and `--set`, in the order in which they run. */
  prepare?: Preparation[];
}

export type Preparation =
  | { kind: "filter"; expression: string }
  | { kind: "set"; name: string; expression: string };

export type OutputFormat = "ndjson" | "csv" | "tsv" | "xlsx";

/** The user's code is the text of an expression, or the path of a module. */
export type Operation = OperatorSpec<string, SinkAddress> | { kind: "inspect" };
export type Route = RouteOf<string, SinkAddress>;
export type Mapping = MappingOf<string>;

export interface Job {
  operation: Operation;
  /** They follow from the rest, so a checkpoint does not keep them. */
  traits: Traits;
  inputs: InputSpec[];
  output: SinkAddress;
  late?: SinkAddress;
  bad?: SinkAddress;
  where?: string;
  select?: string;
  order: Order;
  /** An IANA zone or a fixed offset. Absent for UTC. */
  zone?: string;
  /** Days since 1970, in order. */
  holidays?: number[];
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
  /** A bound was typed in `d`, which may have been meant as dates. */
  hasBoundsInDays?: true;
  /** The path of the file, which alone holds the secrets. */
  kafkaConfig?: string;
  statsPath?: string;
  reportPaths?: string[];
  ui?: { host: string; port: number };
  /** Absent for as many as are useful on this machine. */
  threads?: number;
  memory: number;
  spillDir?: string;
  checkpoint?: { dir: string; every: number };
  /** `url` is absent only with `explain`. */
  flink?: { url?: string; parallelism?: number; explain: boolean };
}

export function addressesOf({ name, source }: InputSpec): NamedSource[] {
  return source.kind === "parts" ? source.members : [{ name, source }];
}

/** The main output comes first. The files of `split --by` are not among them, as the input decides their names. */
export function sinksOf({ operation, output, late, bad }: Job): SinkAddress[] {
  const routes = "routes" in operation ? operation.routes : "sides" in operation ? operation.sides : [];
  return [output, ...routes.map(({ to }) => to), late, bad].filter((sink) => sink !== undefined);
}
