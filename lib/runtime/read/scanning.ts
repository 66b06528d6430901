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
  /** For a file: starts a pass that reads no field, and that may run while a batch of this one is open. */
  again?: () => Pass;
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
    this.plans = job.inputs.map((spec, index) => {
      const isFile = sources.opened[index]!.kind === "stored";
      return { full: planOf(job, spec, isFile, spec.key), times: planOf(job, spec, isFile) };
    });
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
      again: opened[index]!.kind === "stored" ? () => this.unscannedPass(index) : undefined,
    };
  }

  private unscannedPass(index: number): Pass {
    const { job: { inputs, maxRecord }, pool, wake, sources: { opened } } = this;
    const plan = new Plan({ key: [], time: undefined, maxRecord });
    const context = { pool, fastScanner: false, wake };
    const options = { from: { offset: 0 }, timesOnly: true };
    const batches = new BatchReader(opened[index]!, inputs[index]!, plan, context, options);
    return { batches, lines: new LineReader(plan, pool) };
  }
}

function planOf(job: Job, spec: InputSpec, isFile: boolean, key: string[] = []): Plan {
  const { time: field, timeUnit: unit, timeFormat: format, zone = job.zone, year } = spec;
  const isRead = field !== undefined && field !== "@now";
  const time = isRead ? { field, unit, format, zone, year, askAbout: isFile ? field : undefined } : undefined;
  const keyIds = job.loose && key.length > 0 ? looseIds({ zone, decimalMark: spec.decimalMark }) : undefined;
  return new Plan({ key, keyIds, time, maxRecord: job.maxRecord });
}
