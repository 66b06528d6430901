// The parts of one run, joined up: inputs → watermarks → order → operator → sinks.

import { mayWait } from "../io/parts.ts";
import type { Job, SinkAddress } from "../job.ts";
import type { Entry } from "../record/entries.ts";
import { SegmentBackend } from "../state/segments/backend.ts";
import { WatermarkTracker } from "../time/watermark_tracker.ts";
import type { Expressions } from "../expression/expressions.ts";
import { InputGate } from "./input_gate.ts";
import type { JobOperator, OperatorFactory } from "./operator_factory.ts";
import { OrderedSideOutput } from "./ordered_side_output.ts";
import { MemoryManager } from "./memory/memory_manager.ts";
import type { Pacer } from "./pacer.ts";
import { InputReader, type InputState } from "./read/input_reader.ts";
import { Scanning } from "./read/scanning.ts";
import type { Sources } from "./read/sources.ts";
import type { InputReport, Observer, RunReport } from "./report.ts";
import { DeadLetters } from "./dead_letters.ts";
import { MainOutput } from "./write/main_output.ts";
import type { Output } from "./write/output.ts";
import type { Outputs } from "./write/outputs.ts";

export interface RuntimeContext {
  observer: Observer;
  expressions: Expressions;
  outputs: Outputs;
  sources: Sources;
  pacer: Pacer;
  makeOperator: OperatorFactory;
}

export class Pipeline {
  readonly backend: SegmentBackend;
  readonly instance: JobOperator;
  readonly gate: InputGate<Entry>;
  readonly trackers: WatermarkTracker[];
  readonly deadLetters: DeadLetters;
  readonly main: MainOutput;
  readonly memory: MemoryManager;
  readonly sideOutputs = new Map<Output, OrderedSideOutput>();
  readonly sideOutputSerial = { next: 0 };
  /** Where the inputs start, which a checkpoint may say before `startReading`. */
  starts: InputState[] = [];
  /** Empty before `startReading`. */
  readers: InputReader[] = [];
  /** Whether `startReading` has run to its end. */
  isReading = false;
  private readonly scanning: Scanning;
  private putsOffFirstPass = false;

  constructor(readonly job: Job, readonly runtime: RuntimeContext) {
    const { observer, expressions, outputs, sources, pacer, makeOperator } = runtime;
    this.trackers = job.inputs.map(() => new WatermarkTracker(Infinity));
    this.deadLetters = new DeadLetters(
      job,
      observer,
      outputs.entries.origins,
      (sink) => this.sideOutputs.get(outputs.at(sink))!,
      outputs.recorder,
    );
    this.main = new MainOutput(job, expressions, outputs, this.deadLetters);
    this.backend = new SegmentBackend(outputs.entries, job.settings.spillDir);
    this.instance = makeOperator(this.backend, this.main, sources.all.some(mayWait));
    this.gate = new InputGate(this.instance.operator, this.trackers, this.backend);
    this.memory = new MemoryManager(job, this.backend, this.instance.operator, pacer);
    this.addSideOutput("late records", job.late);
    this.addSideOutput("bad records", job.bad);
    this.scanning = new Scanning(job, sources.hooks, outputs.entries, pacer.wake);
  }

  /** Gives files their first pass, unless a signal cuts that short. */
  async startReading(): Promise<void> {
    const { job, gate, deadLetters, instance, scanning, runtime: { pacer, observer, sources, outputs } } =
      this;
    const context = {
      ...{ job, gate, deadLetters, scanning, pacer },
      origins: outputs.entries.origins,
      rules: instance,
      warn: (message: string) => observer.warn(message),
      sampler: observer.sampler,
    };
    this.readers = sources.all.map((source, index) =>
      new InputReader(index, source, context, this.starts[index])
    );
    this.starts = [];
    for (const reader of this.readers) await reader.start();
    this.putsOffFirstPass = this.mayPutOffFirstPass;
    if (!this.putsOffFirstPass) await this.catchUpOnFirstPass();
    this.isReading = !pacer.signal.aborted;
  }

  /** Whether `catchUpOnFirstPass` is to be called, between two steps of the operator. */
  get needsFirstPass(): boolean {
    return this.putsOffFirstPass && this.instance.operator.needsWatermarks === true;
  }

  async catchUpOnFirstPass(): Promise<void> {
    // Only a sorter gives the same records in the same order, whatever the watermarks.
    const mayGuess = this.gate.sorter !== undefined && !this.showsWatermarks;
    for (const reader of this.readers) await reader.firstPass(mayGuess);
    this.putsOffFirstPass = false;
  }

  report(): RunReport {
    return {
      phase: !this.isReading && this.readers.some((reader) => reader.firstPassBytes)
        ? "first pass"
        : "running",
      inputs: this.job.inputs.map((_, index) => this.inputReport(index)),
      results: this.runtime.outputs.results,
      held: this.backend.held,
      memory: this.memory.figures,
      watermark: this.job.inputs[0]!.time === undefined ? -Infinity : this.gate.target,
      ...this.instance.figures?.(),
    };
  }

  inputReport(index: number): InputReport {
    const { records, late, bad, keyless } = this.deadLetters.counts[index]!;
    const { state, furthest, watermark, minTime, maxTime, maxDisorder } = this.trackers[index]!;
    const { sources, outputs: { entries: { origins } } } = this.runtime;
    const { parts, grows } = sources.all[index]!;
    const reader = this.readers[index];
    const leap = furthest.by > 0
      ? { ...furthest, ...origins.placeOf({ input: index, ...furthest }) }
      : undefined;
    const times = this.instance.countsAsTime
      ? { minTime: Infinity, maxTime: -Infinity, watermark: -Infinity }
      : { minTime, maxTime, watermark, furthest: leap };
    const sizes = parts.reduce((sum, part) => sum + (part.kind === "stored" ? part.size ?? NaN : NaN), 0);
    return {
      name: this.job.inputs[index]!.name,
      ...{ records, late, bad, keyless, state, maxDisorder, ...times },
      ...reader?.summary,
      hasOwnWatermarks: reader?.hasOwnWatermarks ?? false,
      isLive: reader?.isLive ?? false,
      bytesRead: (this.isReading ? undefined : reader?.firstPassBytes?.()) ?? reader?.bytesRead ?? 0,
      bytesTotal: grows || Number.isNaN(sizes) ? undefined : sizes,
      parts: reader?.parts,
    };
  }

  [Symbol.dispose](): void {
    this.scanning[Symbol.dispose]();
    for (const reader of this.readers) reader[Symbol.dispose]();
    this.memory.close();
  }

  private get mayPutOffFirstPass(): boolean {
    const { job: { inputs }, instance: { operator } } = this;
    return inputs.length === 1 && inputs[0]!.outOfOrderness === undefined &&
      operator.needsWatermarks === false && !this.showsWatermarks;
  }

  /** Whether anybody could tell that a file's watermarks are missing. */
  private get showsWatermarks(): boolean {
    const { late, bad, emitWatermarks, strict, settings: { checkpoint, ui } } = this.job;
    return emitWatermarks || strict || (late ?? bad ?? checkpoint ?? ui) !== undefined;
  }

  private addSideOutput(name: string, sink: SinkAddress | undefined): void {
    const output = sink && this.runtime.outputs.at(sink);
    if (output === undefined || this.sideOutputs.has(output)) return;
    const { backend, trackers, sideOutputSerial: serial } = this;
    const merging = this.gate.sorter &&
      { sorter: backend.copies.sorter(name), trackers, entries: backend.records, serial };
    this.sideOutputs.set(output, new OrderedSideOutput(output, merging));
  }
}
