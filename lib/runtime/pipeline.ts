// The parts of one run, joined up: inputs → clocks → operator → sinks.

import type { Job, SinkAddress } from "../job.ts";
import type { Batch } from "../record/batch.ts";
import type { Pinned } from "../record/block.ts";
import type { SpanRecord } from "../record/span_record.ts";
import type { Page } from "../state/page.ts";
import { Store } from "../state/store.ts";
import { WatermarkTracker } from "../time/watermark_tracker.ts";
import type { Stretches } from "../time/exact_watermarks.ts";
import type { Expressions } from "./expressions.ts";
import type { InputGate } from "./input_gate.ts";
import { type Lane, ObjectLane, PackedLane } from "./lanes.ts";
import { OrderedSideOutput } from "./ordered_side_output.ts";
import type { Design, Machine } from "./machine.ts";
import { MemoryManager } from "./memory/memory_manager.ts";
import type { Pacer } from "./pacer.ts";
import { firstPass } from "./read/first_pass.ts";
import { freshReaderState, SourceReader, type SourceReaderState } from "./read/source_reader.ts";
import { type Pass, Scanning } from "./read/scanning.ts";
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
  design: Design;
}

export class Pipeline {
  readonly pinned: Pinned = { bytes: 0 };
  readonly store = new Store<SpanRecord>();
  readonly trackers: WatermarkTracker[];
  readonly deadLetters: DeadLetters;
  readonly main: MainOutput;
  readonly memory: MemoryManager;
  readonly sideOutputs = new Map<Output, OrderedSideOutput>();
  readonly ledgerSerial = { next: 0 };
  /** Where each input starts, which a checkpoint may change before `startReading`. */
  starts: SourceReaderState[];
  /** Empty until `startReading` has ended. */
  readers: SourceReader[] = [];
  private readonly objects: ObjectLane;
  private packed: PackedLane | undefined = undefined;
  private readonly scanning: Scanning;
  private firstPassOffsets: (() => number)[] = [];

  constructor(readonly job: Job, readonly runtime: RuntimeContext) {
    const { observer, expressions, outputs, sources, pacer, design } = runtime;
    this.trackers = job.inputs.map((spec, index) =>
      new WatermarkTracker(spec.outOfOrderness ?? (this.isExact(index) ? Infinity : 0))
    );
    this.deadLetters = new DeadLetters(job, observer, (sink) => this.sideOutputs.get(outputs.at(sink))!);
    this.main = new MainOutput(job, expressions, outputs, this.deadLetters);
    this.objects = new ObjectLane(design.onObjects, this.main, this.trackers, this.store);
    this.memory = new MemoryManager(job, this.store, this.pinned, this.machine.operator);
    this.addSideOutput("late records", job.late);
    this.addSideOutput("bad records", job.bad);
    this.starts = job.inputs.map(freshReaderState);
    this.scanning = new Scanning(job, sources, this.pinned, pacer.wake);
    this.main.output.moveTo(this.scanning.pool.outputSpace);
    // Half, because the records are held twice over while they are unpacked.
    this.packed = design.onEntries &&
      new PackedLane(design.onEntries, this.main, this.trackers, this.scanning.pool, job.settings.memory / 2);
  }

  get machine(): Machine<unknown> {
    return this.lane.machine;
  }

  get gate(): InputGate<unknown> {
    return this.lane.gate;
  }

  get held(): number {
    return this.store.held + (this.packed?.store.held ?? 0);
  }

  /** All the records held, by the name of their collection. */
  *pages(): Iterable<[string, Page<SpanRecord>]> {
    for (const [name, holder] of this.store.holders) for (const page of holder.pages()) yield [name, page];
    yield* this.packed?.store.pages() ?? [];
  }

  /** Goes on with objects. It must be called between two steps of the operator. */
  unpack(): void {
    this.packed?.handOver(this.objects, this.store);
    this.packed = undefined;
  }

  /** Gives files their first pass. If a signal cuts that short, there will be no intakes. */
  async startReading(): Promise<void> {
    const { job, trackers, deadLetters, machine, starts, runtime: { pacer, observer } } = this;
    const passes = starts.map(({ place }, index) => this.scanning.forRecords(index, place));
    for (const [index, start] of starts.entries()) {
      if (this.isExact(index)) start.exact ??= await this.firstPass(index);
    }
    if (pacer.signal.aborted) return;
    const context = {
      job,
      trackers,
      laneFor: this.laneFor.bind(this),
      deadLetters,
      rules: machine,
      warn: (message: string) => observer.warn(message),
      sampler: observer.sampler,
    };
    this.readers = passes.map((pass, index) => new SourceReader(index, pass, context, starts[index]!));
  }

  isLive(index: number): boolean {
    return this.runtime.sources.opened[index]!.kind === "live";
  }

  report(): RunReport {
    return {
      phase: this.readers.length === 0 && this.firstPassOffsets.length > 0 ? "first pass" : "running",
      inputs: this.job.inputs.map((_, index) => this.inputReport(index)),
      results: this.runtime.outputs.results,
      held: this.held,
      memory: { heldBytes: this.pinned.bytes, spilledBytes: 0 },
      watermark: this.job.inputs[0]!.time === undefined ? -Infinity : this.gate.target,
      ...this.machine.figures?.(),
    };
  }

  inputReport(index: number): InputReport {
    const { records, late, bad, keyless } = this.deadLetters.counts[index]!;
    const { state, furthest, watermark, minTime, maxTime, maxDisorder } = this.trackers[index]!;
    const source = this.runtime.sources.opened[index]!;
    const reader = this.readers[index];
    const { skipped, filtered, header } = (reader?.batches.place ?? this.starts[index]!.place).summary ?? {};
    const times = this.machine.countsAsTime
      ? { minTime: Infinity, maxTime: -Infinity, watermark: -Infinity }
      : { minTime, maxTime, watermark, furthest: furthest.by > 0 ? furthest : undefined };
    return {
      name: this.job.inputs[index]!.name,
      ...{ records, late, bad, keyless, state, maxDisorder, ...times },
      ...{ skipped, filtered, header: header?.columns },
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

  private get lane(): Lane {
    return this.packed ?? this.objects;
  }

  private laneFor(batch: Batch, lines: number): Lane {
    if (!this.packed?.open(batch, lines)) {
      this.unpack();
      this.objects.open();
    }
    return this.lane;
  }

  /** Whether its watermarks come from a first pass. */
  private isExact(index: number): boolean {
    const { time, outOfOrderness } = this.job.inputs[index]!;
    const usesTime = time !== undefined && time !== "@now";
    return usesTime && outOfOrderness === undefined && !this.isLive(index);
  }

  private firstPass(index: number): Promise<Stretches> {
    const { batches, lines, again }: Pass & { again?: () => Pass } = this.scanning.forTimes(index);
    this.firstPassOffsets[index] = () => batches.place.offset;
    return firstPass(batches, lines, this.runtime.pacer, again);
  }

  private addSideOutput(name: string, sink: SinkAddress | undefined): void {
    const output = sink && this.runtime.outputs.at(sink);
    if (output === undefined || this.sideOutputs.has(output)) return;
    const { store, trackers, pinned, ledgerSerial: serial } = this;
    const merging = this.gate.sorter &&
      { sorter: store.copies.sorter(name), trackers, pinned, serial };
    this.sideOutputs.set(output, new OrderedSideOutput(output, merging));
  }
}
