// A command that writes nothing before its inputs end looks stuck while a pipe stays open, so it says what it waits for.

import type { Pipeline } from "./pipeline.ts";

const HINT_AFTER_MS = 2000;
/** A pipe that has brought more by then is likely to be a large file, which will end. */
const MOST_RECORDS = 50_000;

export class OpenPipeHint {
  private dueAt: number;

  constructor(private readonly pipeline: Pipeline) {
    this.dueAt = pipeline.job.traits.needsEnd ? performance.now() + HINT_AFTER_MS : Infinity;
  }

  /** Call it as the clock ticks. */
  tick(): void {
    const { pipeline, pipeline: { job, runtime: { observer } } } = this;
    if (performance.now() < this.dueAt) return;
    const open = job.inputs.map((_, index) => pipeline.inputReport(index))
      .find(({ isLive, state, records }) => isLive && state !== "ended" && records < MOST_RECORDS);
    this.dueAt = Infinity;
    if (open === undefined || job.settings.quiet) return;
    const { kind } = job.operation;
    const lookup = kind === "join" ? ", or --preload to look each left record up as it comes" : "";
    observer.warn(
      `${open.name}: still open, and without a window ${kind} writes nothing until its inputs end; ` +
        `add --window DUR${lookup}`,
    );
  }
}
