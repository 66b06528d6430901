// What `/status.json` holds. Scripts read it, so its names are permanent. An infinite time is `null`.

import type { Job } from "../job.ts";
import type { Outcome, RunReport } from "../runtime/report.ts";
import { commandOf } from "./describe.ts";
import { slowestInput, watermarkOf } from "./watermarks.ts";

export interface InputStatus {
  name: string;
  state: "active" | "idle" | "ended";
  records: number;
  late: number;
  bad: number;
  watermark: number | null;
  max_time: number | null;
  keyless: number;
  skipped: number;
  filtered: number;
  records_per_second: number;
  /** `null` unless it is a socket. */
  connections: number | null;
}

export interface SinkStatus {
  name: string;
  /** What goes to it: "results", "late records" and so on. */
  takes: string;
  bytes: number;
  latest: string[];
  /** Whether the job waits for it to take what has been written. */
  blocked: boolean;
}

export interface Status {
  command: string;
  state: "starting" | RunReport["phase"] | Outcome["ending"] | "failed";
  /** Epoch milliseconds, as are all times. */
  started_at: number;
  watermark: number | null;
  held_back_by: string | null;
  inputs: InputStatus[];
  results: number;
  tally?: RunReport["tally"];
  held: { records: number; bytes: number; spilled_bytes: number };
  /** `null` without `--checkpoint`. */
  checkpoints: { count: number; last_at: number | null } | null;
  sinks: SinkStatus[];
}

/** What is known of a run besides its report. */
export interface Observations extends Pick<Status, "state" | "started_at" | "checkpoints" | "sinks"> {
  /** By input. */
  rates: number[];
  connections: (number | null)[];
}

export function statusOf(job: Job, report: RunReport, seen: Observations): Status {
  // While a sink is blocked no input is read, so how far each has got says nothing about it.
  const slowest = seen.sinks.some(({ blocked }) => blocked) ? undefined : slowestInput(job, report);
  return {
    command: commandOf(job),
    state: seen.state,
    started_at: seen.started_at,
    watermark: finiteOrNull(report.watermark),
    held_back_by: slowest === undefined ? null : report.inputs[slowest]!.name,
    inputs: report.inputs.map((input, index) => ({
      name: input.name,
      state: input.state,
      records: input.records,
      late: input.late,
      bad: input.bad,
      watermark: finiteOrNull(watermarkOf(input)),
      max_time: finiteOrNull(input.maxTime),
      keyless: input.keyless,
      skipped: input.skipped ?? 0,
      filtered: input.filtered ?? 0,
      records_per_second: Math.round(10 * (seen.rates[index] ?? 0)) / 10,
      connections: seen.connections[index] ?? null,
    })),
    results: report.results,
    tally: report.tally,
    held: {
      records: report.held,
      bytes: report.memory?.heldBytes ?? 0,
      spilled_bytes: report.memory?.spilledBytes ?? 0,
    },
    checkpoints: seen.checkpoints,
    sinks: seen.sinks,
  };
}

function finiteOrNull(time: number | undefined): number | null {
  return time !== undefined && Number.isFinite(time) ? time : null;
}
