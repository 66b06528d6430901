// Sets up the scanning of a job's inputs, and gives the readers for each pass over one.

import type { InputSpec, Job } from "../../job.ts";
import type { Pinned } from "../../record/block.ts";
import { LineReader } from "../../record/line_reader.ts";
import { looseIds } from "../../record/loose.ts";
import { Plan } from "../../record/scan/plan.ts";
import { ScanPool } from "../../record/scan/pool.ts";
import { BatchReader, type ReadPlace } from "./batch_reader.ts";
import type { Sources } from "./sources.ts";

/** The operator runs on one thread, which more scanning threads than this cannot keep any busier. */
const MOST_USEFUL_THREADS = 4;

export interface Pass {
  batches: BatchReader;
  lines: LineReader;
}

export class Scanning {
  readonly pool: ScanPool;
  private readonly plans: { full: Plan; times: Plan }[];

  constructor(
    private readonly job: Job,
    private readonly sources: Sources,
    pinned: Pinned,
    private readonly wake: () => void,
  ) {
    this.plans = job.inputs.map((spec) => ({ full: planOf(job, spec, spec.key), times: planOf(job, spec) }));
    pinned.keyIds = this.plans.map(({ full }) => full.sought.keyIds);
    const threads = job.settings.threads ?? Math.min(navigator.hardwareConcurrency, MOST_USEFUL_THREADS);
    this.pool = new ScanPool(this.plans.flatMap(({ full, times }) => [full, times]), threads, pinned);
  }

  forRecords(index: number, from: ReadPlace): Pass {
    return this.pass(index, this.plans[index]!.full, { from, timesOnly: false });
  }

  forTimes(index: number): Pass {
    return this.pass(index, this.plans[index]!.times, { from: { offset: 0 }, timesOnly: true });
  }

  [Symbol.dispose](): void {
    this.pool.close();
  }

  private pass(index: number, plan: Plan, options: { from: ReadPlace; timesOnly: boolean }): Pass {
    const { job, pool, wake, sources: { opened, hooks: { fastScanner = true } } } = this;
    const timeIsOptional = job.operation.kind === "process" && job.order === "arrival";
    return {
      batches: new BatchReader(
        opened[index]!,
        job.inputs[index]!,
        plan,
        { pool, fastScanner: fastScanner && plan.sought.keyIds === undefined, wake },
        options,
      ),
      lines: new LineReader(plan, pool, timeIsOptional),
    };
  }
}

function planOf(
  { zone, maxRecord, loose }: Job,
  { time, timeUnit, timeFormat, zone: ownZone = zone, decimalMark }: InputSpec,
  key: string[] = [],
): Plan {
  const isRead = time !== undefined && time !== "@now";
  return new Plan({
    key,
    keyIds: loose && key.length > 0 ? looseIds({ zone: ownZone, decimalMark }) : undefined,
    time: isRead ? { field: time, unit: timeUnit, format: timeFormat, zone } : undefined,
    maxRecord,
  });
}
