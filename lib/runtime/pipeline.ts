// The parts of one run, joined up: inputs → watermarks → order → operator → sinks.

import type { Job, SinkAddress } from "../job.ts";
import type { Entry } from "../record/entries.ts";
import { SegmentBackend } from "../state/segments/backend.ts";
import { WatermarkTracker } from "../time/watermark_tracker.ts";
import { ExactWatermarks, type LeastTimes } from "../time/exact_watermarks.ts";
import type { Expressions } from "../expression/expressions.ts";
import { InputGate } from "./input_gate.ts";
import type { JobOperator, OperatorFactory } from "./operator_factory.ts";
import { OrderedSideOutput } from "./ordered_side_output.ts";
import { MemoryManager } from "./memory/memory_manager.ts";
import type { Pacer } from "./pacer.ts";
import { firstPass } from "./read/first_pass.ts";
import { freshReaderState, SourceReader, type SourceReaderState } from "./read/source_reader.ts";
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
  /** Where each input starts, which a checkpoint may change before `startReading`. */
  starts: SourceReaderState[];
  /** Empty until `startReading` has ended. */
  readers: SourceReader[] = [];
  private readonly scanning: Scanning;
  private putsOffFirstPass = false;
  private firstPassOffsets: (() => number)[] = [];

  constructor(readonly job: Job, readonly runtime: RuntimeContext) {
    const { observer, expressions, outputs, sources, pacer, makeOperator } = runtime;
    this.trackers = job.inputs.map((spec, index) =>
      new WatermarkTracker(spec.outOfOrderness ?? (this.isExact(index) ? Infinity : 0))
    );
    this.deadLetters = new DeadLetters(
      job,
      observer,
      (sink) => this.sideOutputs.get(outputs.at(sink))!,
      outputs.recorder,
    );
    this.main = new MainOutput(job, expressions, outputs, this.deadLetters);
    this.backend = new SegmentBackend(outputs.entries, job.settings.spillDir);
    this.instance = makeOperator(this.backend, this.main);
    this.gate = new InputGate(this.instance.operator, this.trackers, this.backend);
    this.memory = new MemoryManager(job, this.backend, this.instance.operator, pacer);
    this.addSideOutput("late records", job.late);
    this.addSideOutput("bad records", job.bad);
    this.starts = job.inputs.map(freshReaderState);
    this.scanning = new Scanning(job, sources, outputs.entries, pacer.wake);
  }

  /** Gives files their first pass. If a signal cuts that short, there will be no readers. */
  async startReading(): Promise<void> {
    const { job, gate, deadLetters, instance, starts, runtime: { pacer, observer } } = this;
    const passes = starts.map(({ place }, index) =>
      this.scanning.forRecords(index, place, instance.scannedFields[index])
    );
    for (const [index, start] of starts.entries()) {
      if (!this.isExact(index) || start.exact !== undefined) continue;
      this.putsOffFirstPass = this.mayPutOffFirstPass;
      start.exact = this.putsOffFirstPass ? new ExactWatermarks().leastTimes : await this.firstPass(index);
    }
    if (pacer.signal.aborted) return;
    const context = {
      job,
      gate,
      deadLetters,
      rules: instance,
      warn: (message: string) => observer.warn(message),
      sampler: observer.sampler,
    };
    this.readers = passes.map((pass, index) => new SourceReader(index, pass, context, starts[index]!));
  }

  /** Whether `catchUpOnFirstPass` is to be called, between two steps of the operator. */
  get needsFirstPass(): boolean {
    return this.putsOffFirstPass && this.instance.operator.needsWatermarks === true;
  }

  async catchUpOnFirstPass(): Promise<void> {
    const leastTimes = await this.firstPass(0);
    if (!this.runtime.pacer.signal.aborted) this.readers[0]!.takeExact(leastTimes);
    this.putsOffFirstPass = false;
  }

  isLive(index: number): boolean {
    return this.runtime.sources.opened[index]!.kind === "live";
  }

  report(): RunReport {
    return {
      phase: this.readers.length === 0 && this.firstPassOffsets.length > 0 ? "first pass" : "running",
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
    const source = this.runtime.sources.opened[index]!;
    const reader = this.readers[index];
    const { skipped, skips, filtered, header } =
      (reader?.batches.place ?? this.starts[index]!.place).summary ?? {};
    const times = this.instance.countsAsTime
      ? { minTime: Infinity, maxTime: -Infinity, watermark: -Infinity }
      : { minTime, maxTime, watermark, furthest: furthest.by > 0 ? furthest : undefined };
    return {
      name: this.job.inputs[index]!.name,
      ...{ records, late, bad, keyless, state, maxDisorder, ...times },
      ...{ skipped, skips, filtered, header: header?.columns },
      hasOwnWatermarks: this.starts[index]!.hasOwnWatermarks,
      isLive: this.isLive(index),
      bytesRead: reader?.batches.place.offset ?? this.firstPassOffsets[index]?.() ?? 0,
      bytesTotal: source.kind === "stored" && source.plainTextStart !== undefined ? source.size : undefined,
    };
  }

  [Symbol.dispose](): void {
    this.scanning[Symbol.dispose]();
    this.memory.close();
  }

  private get mayPutOffFirstPass(): boolean {
    const { job, instance: { operator } } = this;
    return job.inputs.length === 1 && operator.needsWatermarks === false && !this.showsWatermarks;
  }

  /** Whether anybody could tell that a file's watermarks are missing. */
  private get showsWatermarks(): boolean {
    const { late, bad, emitWatermarks, strict, settings: { checkpoint, ui } } = this.job;
    return emitWatermarks || strict || (late ?? bad ?? checkpoint ?? ui) !== undefined;
  }

  /** Whether its watermarks come from a first pass. */
  private isExact(index: number): boolean {
    const { time, outOfOrderness } = this.job.inputs[index]!;
    const usesTime = time !== undefined && time !== "@now";
    return usesTime && outOfOrderness === undefined && !this.isLive(index);
  }

  private firstPass(index: number): Promise<LeastTimes> {
    const pass = this.scanning.forTimes(index);
    this.firstPassOffsets[index] = () => pass.batches.place.offset;
    const tail = () => this.scanning.forLastTimes(index, pass.batches.place);
    // Only a sorter gives the same records in the same order, whatever the watermarks.
    const isOptional = this.gate.sorter !== undefined && !this.showsWatermarks;
    return firstPass(pass, this.runtime.pacer, isOptional ? tail : undefined);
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
