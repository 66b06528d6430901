// What a run tells whoever started it. The driver prints nothing itself.

import type { FieldTotals, PassTally, Tally } from "../../ops/reconcile/tally.ts";
import type { ReadSummary } from "../formats/read_summary.ts";
import type { ByteSink } from "../io/sink.ts";
import type { SinkAddress } from "../job.ts";

export interface InputReport {
  name: string;
  /** Records read, late ones included and bad ones not. */
  records: number;
  /** For `union` and plain `connect` these were still written, only out of order. */
  late: number;
  bad: number;
  keyless: number;
  /** Lines that a format's rule passed over, and records that `--filter` dropped. Absent counts as 0. */
  skipped?: number;
  filtered?: number;
  /** Where the input has several parts, `part` names that of the example. */
  skips?: (ReadSummary["skips"][number] & { part?: string })[];
  /** The names of a table's columns, once they are known. */
  header?: string[];
  /** The furthest that a record lay behind the largest time before it: the least `-d` that loses nothing. */
  maxDisorder: number;
  /** `Infinity` and `-Infinity` while no record has had a time. */
  minTime: number;
  maxTime: number;
  watermark: number;
  /** Whether only its own watermark lines move its watermark, so that `-d` has no effect. */
  hasOwnWatermarks: boolean;
  /** The record that moved the largest time furthest in one step. `name` is that of its part. */
  furthest?: { name?: string; line: number; ts: number; by: number };
  state: "active" | "idle" | "ended";
  /** A pipe, a socket or a followed file. */
  isLive?: boolean;
  bytesRead: number;
  /** Known for plain regular files. */
  bytesTotal?: number;
  /** Absent for an input that is one file or stream. */
  parts?: PartsReport;
}

export interface PartsReport {
  count: number;
  ended: number;
  /** A few of them, by how far they lag. The first holds time back, if it is active. `idle` ones have gone quiet. */
  listed: (Pick<InputReport, "name" | "records" | "watermark" | "state">)[];
}

export interface RunReport {
  /** Files without `-d` are read once for their times before any result is written. */
  phase: "first pass" | "running";
  inputs: InputReport[];
  /** Lines written to the main output, routes and side outputs; watermark lines do not count. */
  results: number;
  /** Records that wait in memory or on disk. */
  held: number;
  /** What the records held take. Absent in the outcome that an older checkpoint holds, as is `watermark`. */
  memory?: { heldBytes: number; spilledBytes: number };
  /** The operator's. It is `-Infinity` where time is not used. */
  watermark?: number;
  /** Pairs found by a join or `reconcile`, before `--how` and `--where`. Absent for other commands. */
  pairs?: number;
  /** The earliest timer that a process module has set. */
  nextTimer?: number;
  /** `reconcile` only. */
  tally?: Tally;
  passes?: PassTally[];
  /** For the compared fields that hold amounts, if anyone wants them. */
  totals?: FieldTotals[];
}

export interface Outcome extends RunReport {
  /** `already finished`: the checkpoint is that of a finished run, whose counts these are. */
  ending: "finished" | "reader gone" | "stopped" | "already finished";
  /** With `already finished`: the last state of the run's `recorder`. */
  recorded?: unknown;
  /** Records for a `--late` or `--bad` sink whose reader had gone, and clients that a listener turned away. */
  lost?: ("late" | "bad" | "clients")[];
}

export interface SetAside {
  /** `reordered`: a late record that `union` or plain `connect` wrote all the same. */
  kind: "late" | "bad" | "reordered";
  /** The name of its part. */
  input: string;
  /** Of the input, as two may have one name. Absent under `--flink`. */
  index?: number;
  line: number;
  cause: string;
  /** Of a bad record. */
  text?: string;
}

export interface Sample {
  /** `NaN` where time is not used. */
  ts: number;
  /** The record and its key, as JSON. */
  text: string;
  key: string;
}

/** Is shown the records as they are read, and copies the few that it wants. */
export interface Sampler {
  /** `count` consecutive records that were on time. `sampleAt` is good until the call returns. */
  onTime(input: number, count: number, sampleAt: (index: number) => Sample): void;
  late(input: number, sample: Sample, watermark: number): void;
}

/** Text given to an observer may hold control characters from the input. */
export interface Observer {
  /** Called once, first, with a way to read the counts at any moment, also after a failure. */
  started(report: () => RunReport): void;
  /** Something worth a line on stderr even when that is no terminal, such as a refused connection. */
  warn(message: string): void;
  /** Something for a person who is watching, such as the port that is listened on. */
  inform(message: string): void;
  /** Called for every such record, whether or not a sink takes it. */
  setAside(record: SetAside): void;
  /** Called at most once per input, when its silence has held results back for a few seconds. */
  heldBack(input: InputReport): void;
  /** The number of open connections of a socket input, whenever it changes. */
  connections?(input: number, count: number): void;
  checkpointed?(): void;
  /** Whether `totals` are shown, whatever the job's settings say. */
  readonly wantsTotals?: boolean;
  /** Absent unless someone looks at single records. */
  readonly sampler?: Sampler;
  /** Gives what the run is to write to in the place of `sink`. */
  readonly tap?: (address: SinkAddress, sink: ByteSink) => ByteSink;
}
