// The loop of a run: read a batch, run the operator on what is ready, write, and wait if there is nothing to do.

import { pause } from "../pause.ts";
import type { Assembly } from "./assembly.ts";
import type { Checkpoints } from "./checkpoint/checkpoints.ts";
import type { Pacer } from "./pacer.ts";
import { Scheduler } from "./read/scheduler.ts";
import type { Outcome } from "./report.ts";
import { reportUnseenFields } from "./unseen_fields.ts";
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

  constructor(private readonly assembly: Assembly, private checkpoints: Checkpoints | undefined) {
    const { job, main, surroundings } = assembly;
    ({ outputs: this.outputs, pacer: this.pacer } = surroundings);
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
      await this.assembly.startReading();
      ending = await this.readAll();
      this.assembly.setAsides.reportWithheld();
      await this.writeLedgers(true);
      if (ending === "finished") await this.checkpoints?.finish();
    } catch (thrown) {
      await this.salvage();
      throw this.assembly.memory.explain(thrown);
    }
    await this.outputs.close();
    return this.outputs.abandoned ? "reader gone" : ending;
  }

  private async readAll(): Promise<Ending> {
    const { outputs, pacer, assembly: { intakes, clocks } } = this;
    if (intakes.length === 0) return "stopped";
    const scheduler = this.newScheduler();
    // A checkpoint may have been taken with work still to do.
    await this.work();
    while (clocks.some(({ state }) => state !== "ended")) {
      if (outputs.abandoned) return "reader gone";
      if (pacer.signal.aborted) return this.stop(scheduler);
      const advanced = await this.advance(scheduler);
      if (!advanced && !outputs.abandoned) await this.wait();
      if (pacer.isOverdue) await pacer.breathe();
      if (pacer.ticks > this.ticksHeeded) this.heedClock(scheduler);
    }
    if (outputs.abandoned) return "reader gone";
    reportUnseenFields(this.assembly);
    return "finished";
  }

  /** Says whether any input had something. */
  private async advance(scheduler: Scheduler): Promise<boolean> {
    const intake = scheduler.advance();
    if (intake !== undefined) {
      this.checkpoints?.noteChange();
      if (!intake.isMidBatch && intake.batches.ended) intake.end();
    }
    await this.work();
    return intake !== undefined;
  }

  /** Runs the operator on all that is ready. */
  private async work(): Promise<void> {
    const { outputs, pacer, assembly: { flow, memory } } = this;
    do {
      if (flow.hasWork) {
        this.isStepping = true;
        for (const _ of flow.step()) {
          if (outputs.full) await outputs.flush();
          if (outputs.abandoned) return;
          if (pacer.isOverdue) await pacer.breathe();
          memory.checkUnspillable();
        }
        this.isStepping = false;
      }
      await this.writeLedgers(false);
      if (outputs.full) await outputs.flush();
      this.watermarkLines?.offer(flow.outputWatermark);
      if (memory.needsCare) await memory.care();
      if (this.checkpoints?.isDue) await this.checkpoints.save();
      if (pacer.isOverdue) await pacer.breathe();
    } while (flow.hasWork && !outputs.abandoned);
  }

  private async writeLedgers(all: boolean): Promise<void> {
    const { outputs, assembly: { flow, ledgers } } = this;
    for (const ledger of ledgers.values()) {
      while (ledger.writeNext(flow.outputWatermark, all)) if (outputs.full) await outputs.flush();
    }
  }

  private async wait(): Promise<void> {
    this.watermarkLines?.put(this.assembly.flow.outputWatermark);
    await this.outputs.flushAll();
    await this.pacer.wait();
    this.outputs.throwIfFailed();
  }

  private heedClock(scheduler: Scheduler): void {
    this.ticksHeeded = this.pacer.ticks;
    for (const intake of this.assembly.intakes) intake.tick();
    this.assembly.setAsides.reportWithheld();
    scheduler.listen();
  }

  /** On a signal: what has been read still counts, but no input has ended unless `--drain` says so. */
  private async stop(scheduler: Scheduler): Promise<Ending> {
    const { intakes, job } = this.assembly;
    for (const intake of intakes) intake.batches.pause();
    for (const intake of intakes) while (intake.advance()) await this.work();
    if (this.outputs.abandoned) return "reader gone";
    await this.checkpoints?.save();
    // What is drained is not saved, so that the same command can still carry on as if nothing had happened.
    this.checkpoints = undefined;
    if (job.settings.drain) {
      for (const intake of intakes) intake.batches.stop();
      while (!this.outputs.abandoned && await this.advance(scheduler));
    }
    this.watermarkLines?.put(this.assembly.flow.outputWatermark);
    return "stopped";
  }

  /** After a failure: writes the results that are final. The first failure is the one to report. */
  private async salvage(): Promise<void> {
    this.checkpoints = undefined;
    const ignore = (): void => {};
    if (!this.isStepping) await this.work().catch(ignore);
    await this.writeLedgers(true).catch(ignore);
    await this.outputs.close().catch(ignore);
  }

  private async giveUpOnStuckSink(done: AbortSignal): Promise<Ending> {
    const { signal } = this.pacer;
    if (!signal.aborted) {
      await new Promise((resolve) => signal.addEventListener("abort", resolve, { signal: done }));
    }
    while (!done.aborted && this.outputs.waitingFor < STUCK_SINK_MS) await pause(STUCK_SINK_MS / 10, done);
    return "stopped";
  }

  private newScheduler(): Scheduler {
    const { assembly, outputs, assembly: { job, flow, machine, surroundings: { observer } } } = this;
    return new Scheduler(assembly.intakes, {
      levels: job.inputs[0]!.time !== undefined || machine.countsAsTime === true,
      inTimeOrder: flow.sorter !== undefined,
      idle: job.idle,
      isLive: ({ index }) => assembly.isLive(index),
      waiting: () => assembly.flow.sorter?.size ?? 0,
      now: () => performance.now() - outputs.blocked,
      heldBack({ index }) {
        const holdsResults = assembly.held > 0 && !machine.countsAsTime;
        if (holdsResults) observer.heldBack(assembly.inputReport(index));
        return holdsResults;
      },
    });
  }
}
