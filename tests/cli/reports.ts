// Jobs and reports for tests of what surrounds a run.

import { parseJob } from "../support/jobs.ts";
import type { InputReport, Outcome } from "../../lib/runtime/report.ts";

export const job = (line: string) => parseJob(line.split(" "));

export function input(name: string, changes: Partial<InputReport> = {}): InputReport {
  return {
    name,
    records: 10,
    late: 0,
    bad: 0,
    keyless: 0,
    maxDisorder: 0,
    minTime: 0,
    maxTime: 9000,
    watermark: Infinity,
    hasOwnWatermarks: false,
    state: "ended",
    bytesRead: 100,
    ...changes,
  };
}

/** A finished run over the inputs `a` and `b`. */
export function outcome(
  changes: Partial<Outcome> = {},
  a: Partial<InputReport> = {},
  b: Partial<InputReport> = {},
): Outcome {
  return {
    ending: "finished",
    phase: "running",
    inputs: [input("a", a), input("b", b)],
    results: 5,
    held: 0,
    ...changes,
  };
}
