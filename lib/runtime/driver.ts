// The loop of a run: read a batch, run the operator on what is ready, write, and wait if there is nothing to do.

import type { Occasion } from "../../ops/shared/operator.ts";
import { RunError } from "../errors.ts";
import { pause } from "../pause.ts";
import type { Pipeline } from "./pipeline.ts";
import type { Checkpoints } from "./checkpoint/checkpoints.ts";
import { OpenPipeHint } from "./open_pipe_hint.ts";
import type { Pacer } from "./pacer.ts";
import type { InputReader } from "./read/input_reader.ts";
import { Scheduler } from "./read/scheduler.ts";
import { ShutdownDeadline } from "./shutdown_deadline.ts";
import type { Outcome } from "./report.ts";
import type { Outputs } from "./write/outputs.ts";
import { WatermarkLines } from "./write/watermark_lines.ts";

type Ending = Outcome["ending"];

/** After a signal, a sink that takes nothing for this long is given up on. */
const STUCK_SINK_MS = 5000;

export class Driver {
  private readonly outputs: Outputs;
  private readonly pacer: Pacer;
  private readonly watermarkLines: WatermarkLines | undefined;
  /** While this is set the operator is part-way through a step, and cannot be run again after a failure. */
  private isStepping = false;
  private ticksHeeded = 0;
  private readonly deadline = new ShutdownDeadline();
  /** Set when work is left undone, because it went on for too long after a signal. */
  private hasGivenUp = false;
  private readonly lossesTold = new Set<string>();
  private readonly openPipeHint: OpenPipeHint;

  constructor(private readonly pipeline: Pipeline, private checkpoints: Checkpoints | undefined) {
    const { job, main, runtime } = pipeline;
    ({ outputs: this.outputs, pacer: this.pacer } = runtime);
    this.openPipeHint = new OpenPipeHint(pipeline);
    if (job.emitWatermarks) {
      this.watermarkLines = new WatermarkLines(main.output, checkpoints?.resumes ?? false);
    }
  }

  async run(): Promise<Ending> {
    const done = new AbortController();
    try {
      return await Promise.race([this.runAndClose(), this.giveUpOnStuckSink(done.signal)]);
    } finally {
      done.abort();
    }
  }

  private async runAndClose(): Promise<Ending> {
    let ending: Ending;
    try {
      await this.pipeline.startReading();
      ending = await this.readAll();
      this.throwIfAbortedByFailure();
      this.pipeline.deadLetters.reportWithheld();
      await this.writeSideOutputs(true);
      if (ending !== "stopped" || this.hasBegun) await this.outputs.end();
      if (ending === "finished") await this.checkpoints?.finish();
    } catch (thrown) {
      await this.salvage();
      throw this.pipeline.memory.explain(thrown);
    }
    await this.outputs.close();
    this.tellOfLosses();
    return this.outputs.abandoned ? "reader gone" : ending;
  }

  private async readAll(): Promise<Ending> {
    const { outputs, pacer, pipeline: { isReading } } = this;
    if (!isReading) return "stopped";
    const scheduler = this.newScheduler();
    // A checkpoint may have been taken with work still to do.
    await this.work();
    while (this.hasOpenInputs) {
      if (outputs.abandoned) return "reader gone";
      if (pacer.signal.aborted) return this.stop(scheduler);
      const advanced = await this.advance(scheduler);
      if (!advanced && !outputs.abandoned) await this.wait();
      if (pacer.isOverdue) await pacer.yieldToEventLoop();
      if (pacer.ticks > this.ticksHeeded) this.heedClock(scheduler);
    }
    if (outputs.abandoned) return "reader gone";
    if (this.hasGivenUp) return this.stop(scheduler);
    if (this.pipeline.instance.check) (await import("./unseen_fields.ts")).reportUnseenFields(this.pipeline);
    return "finished";
  }

  /** Says whether any input had something. */
  private async advance(scheduler: Scheduler): Promise<boolean> {
    const reader = scheduler.advance();
    if (reader !== undefined) {
      this.checkpoints?.noteChange();
      if (reader.ended) reader.tracker.state = "ended";
    }
    await this.work();
    return reader !== undefined;
  }

  /** Runs the operator on all that is ready. */
  private async work(occasion: Occasion = "step"): Promise<void> {
    const { outputs, pacer, pipeline: { gate, memory, readers } } = this;
    if (this.hasGivenUp) return;
    do {
      if (gate.hasWork && !await this.runStep(gate.step())) return;
      const savesCheckpoint = this.checkpoints?.isDue === true;
      const putOff = gate.operator.deferredWork?.(savesCheckpoint ? "checkpoint" : occasion);
      if (putOff !== undefined && !await this.runStep(putOff)) return;
      await this.writeSideOutputs(false);
      if (outputs.full) await outputs.flush();
      this.watermarkLines?.offer(gate.outputWatermark);
      const spilling = memory.reclaim();
      if (spilling !== undefined) {
        // A spill that fails has lost records, so the operator must not run again.
        this.isStepping = true;
        await spilling;
        this.isStepping = false;
      }
      if (savesCheckpoint) await this.checkpoints?.save();
      if (pacer.isOverdue) await pacer.yieldToEventLoop();
    } while (gate.hasWork && !outputs.abandoned && !(pacer.signal.aborted && this.givesUp()));
    // Only now, as another pass frees the entries that nothing holds.
    for (const reader of readers) if (reader.isUnsettled) await reader.settle();
    if (this.pipeline.needsFirstPass) await this.pipeline.catchUpOnFirstPass();
  }

  /** Says whether the step came to its end. */
  private async runStep(step: Iterable<void>): Promise<boolean> {
    const { outputs, pacer, pipeline: { main, memory } } = this;
    this.isStepping = true;
    for (const _ of step) {
      if (outputs.full) await outputs.flush();
      if (outputs.abandoned) return false;
      if (pacer.isOverdue) await pacer.yieldToEventLoop();
      if (pacer.signal.aborted && this.givesUp()) return false;
      memory.checkUnspillable();
      if (memory.needsRoom) await this.reclaimWithinStep();
    }
    this.isStepping = false;
    main.output.finishStep();
    return true;
  }

  private async reclaimWithinStep(): Promise<void> {
    const { outputs, pipeline: { gate, main, memory } } = this;
    main.output.finishStep();
    if (outputs.full) await outputs.flush();
    await memory.reclaim(gate.inHand());
  }

  /** After a signal, with work still to do. `--drain` asks for all of it. */
  private givesUp(): boolean {
    const { outputs, pipeline: { job } } = this;
    this.throwIfAbortedByFailure();
    const now = performance.now() - outputs.blocked;
    return this.hasGivenUp = !job.settings.drain && this.deadline.hasPassed(now, outputs.results);
  }

  private throwIfAbortedByFailure(): void {
    const { reason } = this.pacer.signal;
    if (reason instanceof RunError) throw reason;
  }

  /** A run that is stopped in a first pass, or while it dials, may have been a mistake. */
  private get hasBegun(): boolean {
    const { isReading, runtime: { sources } } = this.pipeline;
    return isReading && sources.hasReachedPeers;
  }

  private async writeSideOutputs(all: boolean): Promise<void> {
    const { outputs, pipeline: { gate, sideOutputs } } = this;
    for (const sideOutput of sideOutputs.values()) {
      while (sideOutput.writeNext(gate.outputWatermark, all)) if (outputs.full) await outputs.flush();
    }
  }

  private async wait(): Promise<void> {
    this.watermarkLines?.put(this.pipeline.gate.outputWatermark);
    await this.outputs.flushAll();
    await this.pacer.wait();
    this.outputs.throwIfFailed();
  }

  private heedClock(scheduler: Scheduler): void {
    this.ticksHeeded = this.pacer.ticks;
    for (const reader of this.pipeline.readers) {
      reader.tick();
      this.pipeline.deadLetters.tick(reader.index, reader.isLive);
    }
    this.tellOfLosses();
    this.openPipeHint.tick();
    scheduler.listen();
  }

  private tellOfLosses(): void {
    for (const kind of new Set(this.outputs.lost).difference(this.lossesTold)) {
      this.lossesTold.add(kind);
      this.pipeline.runtime.observer.warn(
        `--${kind}: its reader has gone, so further ${kind} records are lost; have it read to the end, or name a file`,
      );
    }
  }

  /** On a signal: what has been read still counts, but no input has ended unless `--drain` says so. */
  private async stop(scheduler: Scheduler): Promise<Ending> {
    const { readers, job, gate: { operator } } = this.pipeline;
    this.throwIfAbortedByFailure();
    for (const reader of readers) reader.pause();
    // A read that is ready may not have been delivered yet.
    await this.pacer.yieldToEventLoop();
    // No input may go on before the one that is part-way through a batch has finished it.
    for (const reader of [...readers.filter(({ isMidBatch }) => isMidBatch), ...readers]) {
      if (!scheduler.awaitsPreload(reader)) await this.catchUp(reader);
    }
    if (operator.deferredWork && !this.isStepping) await this.work(this.checkpoints ? "checkpoint" : "stop");
    if (this.outputs.abandoned) return "reader gone";
    const isBetweenSteps = !this.isStepping && operator.deferredWork?.("checkpoint") === undefined;
    if (isBetweenSteps && !readers.some(({ isMidBatch }) => isMidBatch)) await this.checkpoints?.save();
    // What is drained is not saved, so that the same command can still carry on as if nothing had happened.
    this.checkpoints = undefined;
    if (job.settings.drain) await this.drain(scheduler);
    if (!this.isStepping) this.watermarkLines?.put(this.pipeline.gate.outputWatermark);
    return "stopped";
  }

  /** Takes in all that a paused input has read. */
  private async catchUp(reader: InputReader): Promise<void> {
    while (!this.hasGivenUp && !this.outputs.abandoned) {
      if (reader.advance()) await this.work();
      else if (reader.isLoading) await this.pacer.wait();
      else return;
    }
  }

  private async drain(scheduler: Scheduler): Promise<void> {
    for (const reader of this.pipeline.readers) reader.stop();
    while (this.hasOpenInputs && !this.outputs.abandoned) {
      if (!await this.advance(scheduler)) await this.pacer.wait();
    }
  }

  private get hasOpenInputs(): boolean {
    return this.pipeline.trackers.some(({ state }) => state !== "ended");
  }

  /** After a failure: writes the results that are final. The first failure is the one to report. */
  private async salvage(): Promise<void> {
    this.checkpoints = undefined;
    const ignore = (): void => {};
    if (!this.isStepping) await this.work("stop").catch(ignore);
    await this.writeSideOutputs(true).catch(ignore);
    await this.outputs.close().catch(ignore);
  }

  private async giveUpOnStuckSink(done: AbortSignal): Promise<Ending> {
    const { signal } = this.pacer;
    if (!signal.aborted) {
      await new Promise((resolve) => signal.addEventListener("abort", resolve, { signal: done }));
    }
    while (!done.aborted && this.outputs.stuckFor < STUCK_SINK_MS) await pause(STUCK_SINK_MS / 10, done);
    return "stopped";
  }

  private newScheduler(): Scheduler {
    const { pipeline, outputs, pipeline: { job, gate, instance, runtime: { observer } } } = this;
    return new Scheduler(pipeline.readers, {
      levels: job.inputs[0]!.time !== undefined || instance.countsAsTime === true,
      inTimeOrder: gate.sorter !== undefined,
      idle: job.idle,
      advance: job.advance,
      preloaded: "preload" in job.operation ? pipeline.readers[1] : undefined,
      waiting: () => pipeline.gate.sorter?.size ?? 0,
      now: () => performance.now() - outputs.blocked,
      heldBack({ index }) {
        const holdsResults = pipeline.backend.held > 0 && !instance.countsAsTime;
        if (holdsResults) observer.heldBack(pipeline.inputReport(index));
        return holdsResults;
      },
    });
  }
}
