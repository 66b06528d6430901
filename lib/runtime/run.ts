// Runs a job on this machine. Whatever can be refused is refused before any sink is touched.

import { misleadingNames, writesTables } from "../formats/output/format.ts";
import type { Job } from "../job.ts";
import { Arena } from "../record/arena.ts";
import { Entries } from "../record/entries.ts";
import { Origins } from "../record/origins.ts";
import { Pipeline } from "./pipeline.ts";
import { Driver } from "./driver.ts";
import { Expressions } from "../expression/expressions.ts";
import { operatorFactory } from "./operator_factory.ts";
import { Pacer } from "./pacer.ts";
import { type InputHooks, Sources } from "./read/sources.ts";
import type { Observer, Outcome } from "./report.ts";
import { Outputs } from "./write/outputs.ts";
import type { ResultRecorder } from "./write/result_recorder.ts";
import { listSinks } from "./write/sink_list.ts";

/** Aborting `signal` stops the run as a signal does. */
export async function runJob(
  job: Job,
  observer: Observer,
  signal: AbortSignal,
  hooks: InputHooks & { recorder?: ResultRecorder } = {},
): Promise<Outcome> {
  const warn = (message: string): void => observer.warn(message);
  const delimiterOf = (input: number): string | undefined => pipeline.readers[input]?.header?.delimiter;
  const expressions = await Expressions.compile(job, warn, delimiterOf);
  const sinks = await listSinks(job);
  for (const message of misleadingNames(job)) observer.warn(message);
  const tables = writesTables(job)
    ? new (await import("./write/tables/tables.ts")).Tables(job, sinks)
    : undefined;
  const makeOperator = await operatorFactory(job, observer);

  // `--idle` is judged over two ticks, which should add little to it.
  using pacer = new Pacer(signal, job.idle && job.idle / 8);
  await using checkpoints = job.settings.checkpoint &&
    await (await import("./checkpoint/checkpoints.ts")).Checkpoints.open(job, observer, signal);
  using sources = new Sources(job, observer, pacer, hooks);
  await (checkpoints ? checkpoints.openInputs(sources) : sources.openAll());
  if (checkpoints?.outcome) return { ...checkpoints.outcome, ending: "already finished" };

  const outputs = await Outputs.open(job, sinks, {
    entries: new Entries(new Arena(hooks.collidingHashes), new Origins(sources.all)),
    keep: checkpoints?.sinkLengths,
    transaction: checkpoints?.transaction,
    signal,
    warn,
    wake: pacer.wake,
    tap: observer.tap,
    tables,
    recorder: hooks.recorder,
  });
  using pipeline = new Pipeline(job, { observer, expressions, outputs, sources, pacer, makeOperator });
  hooks.recorder?.started(() => pipeline.report());
  observer.started(() => pipeline.report());
  await tables?.learnHeaders(sources.all, () => pipeline.report());
  await checkpoints?.begin(pipeline);
  const ending = await new Driver(pipeline, checkpoints).run();
  const lost: Outcome["lost"] = [...outputs.lost, ...sources.hasRefusedClients ? ["clients" as const] : []];
  const report = pipeline.report();
  if (job.settings.hasBoundsInDays) {
    const warning = (await import("./day_bounds.ts")).dayBoundsWarning(job, report.inputs);
    if (warning !== undefined) warn(warning);
  }
  const held = pipeline.readers.reduce((sum, { heldRows }) => sum + heldRows, report.held);
  return { ...report, held, ending, lost };
}
