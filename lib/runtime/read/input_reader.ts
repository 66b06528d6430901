// One input's way into a run: chooses which of its parts to read, and gives the input the least of their watermarks.

import { setAmountRules } from "../../../ops/shared/fields.ts";
import { RunError } from "../../errors.ts";
import type { Header } from "../../formats/decoder.ts";
import { isLive, mayWait, type Part, type Source } from "../../io/parts.ts";
import type { InputSpec } from "../../job.ts";
import { SLOT_BYTES } from "../../record/scan/layout.ts";
import { ExactWatermarks } from "../../time/exact_watermarks.ts";
import { QuietParts } from "../../time/quiet_parts.ts";
import { WatermarkTracker } from "../../time/watermark_tracker.ts";
import type { PartsReport } from "../report.ts";
import { firstPass } from "./first_pass.ts";
import { type OpenPart, openPart } from "./open_part.ts";
import type { Pass } from "./pass.ts";
import { PartQueue, type Slot } from "./part_queue.ts";
import { freshPartState, PartReader, type PartState, type ReaderContext } from "./part_reader.ts";
import { type InputSummary, reportOn, summaryOf } from "./part_reports.ts";
import { PartWarnings } from "./part_warnings.ts";
import { ReadAhead } from "./read_ahead.ts";

/** Plain data, which a checkpoint keeps. */
export interface InputState {
  /** The one part of a whole input has the input's tracker. */
  parts: { state: PartState; tracker?: Partial<WatermarkTracker> }[];
  /** Of the parts that have ended with records: whether one had the key, and what is wrong with the first that did not. */
  keys?: { found?: true; complaint?: string };
}

/** A part is read for at least so much text at a time, if that is at hand, so that small files are opened only once. */
const TURN_BYTES = SLOT_BYTES / 2;

export class InputReader {
  readonly spec: InputSpec;
  readonly tracker: WatermarkTracker;
  /** Whether it may keep the run waiting for ever. */
  readonly isLive: boolean;
  /** Whether the latest batch had any lines. Text that is all filtered or skipped leaves an input silent. */
  hadLines = false;
  bytesRead = 0;
  /** That of the part that was read last. */
  header: Header | undefined = undefined;
  /** While a first pass is under way: how much of the input it has read. */
  firstPassBytes: (() => number) | undefined = undefined;
  private readonly slots: Slot[] = [];
  private readonly queue: PartQueue;
  private readonly ahead = new ReadAhead();
  private readonly warnings: PartWarnings;
  private readonly isWhole: boolean;
  private readonly keys: NonNullable<InputState["keys"]>;
  /** The part that was read last, and the place in its text up to which it keeps its turn. */
  private current: Slot | undefined = undefined;
  private turnEnd = 0;
  /** The part that `settle` is to open. */
  private toOpen: Slot | undefined = undefined;
  private mode: "reading" | "paused" | "stopped" = "reading";

  constructor(
    readonly index: number,
    private readonly source: Source,
    private readonly context: ReaderContext,
    private readonly saved: InputState | undefined,
  ) {
    this.spec = context.job.inputs[index]!;
    this.tracker = context.gate.trackers[index]!;
    this.isLive = mayWait(source);
    this.isWhole = source.mostParts === 1;
    this.keys = saved?.keys ?? {};
    this.warnings = new PartWarnings(context.warn);
    this.queue = new PartQueue(this.spec.time !== undefined, new QuietParts(context.job.idle, Date.now()));
    this.addNewParts();
    const { rules: { check }, origins } = context;
    const partRange = this.isWhole ? undefined : origins.rangeOf(index);
    if (check) setAmountRules(check, index, { mark: this.spec.decimalMark, mayAsk: true, partRange });
  }

  /** Whether `advance` must be called again before any other input's, or a checkpoint. */
  get isMidBatch(): boolean {
    return this.current?.reader?.isMidBatch ?? false;
  }

  /** Whether `settle` must be awaited before any input advances again. */
  get isUnsettled(): boolean {
    return (this.toOpen ?? this.toReadAhead) !== undefined || this.current?.reader?.isUnsettled === true;
  }

  /** Whether it has nothing more to give. */
  get ended(): boolean {
    if (this.mode === "stopped") return this.queue.open.length === 0;
    return !this.source.grows && this.queue.isEmpty;
  }

  /** Whether it is waiting for its source to speak. */
  get starved(): boolean {
    return !this.ended && this.queue.isStarved;
  }

  /** Whether a live part has text that it cannot give yet, because its decoder is still being loaded. */
  get isLoading(): boolean {
    return this.queue.open.some(({ part, reader }) =>
      isLive(part) && !reader!.batches.starved && !reader!.batches.ended
    );
  }

  /** Whole rows that decoders keep back. */
  get heldRows(): number {
    return this.queue.open.reduce((sum, { reader }) => sum + reader!.batches.heldRows, 0);
  }

  get hasOwnWatermarks(): boolean {
    return this.slots.some(({ state }) => state.hasOwnWatermarks);
  }

  get summary(): InputSummary {
    return summaryOf(this.slots, this.isWhole);
  }

  /** Absent for an input that is one whole. */
  get parts(): PartsReport | undefined {
    return this.isWhole ? undefined : reportOn(this.slots);
  }

  save(): InputState {
    return {
      parts: this.slots.map(({ state, reader, tracker }) => ({
        state: reader?.save() ?? state,
        tracker: this.isWhole ? undefined : { ...tracker },
      })),
      keys: this.keys,
    };
  }

  /** Opens the parts that stay open. Streams must be read from the start, as their writers may wait for each other. */
  async start(): Promise<void> {
    for (const slot of this.slots) {
      if (slot.tracker.state !== "ended" && (this.isWhole || this.queue.staysOpen(slot))) {
        await this.open(slot);
      }
    }
  }

  /**
   * Reads the times of the parts that can be read twice. With `mayGuess`, a file that is plainly out of order gets no
   * watermarks. A signal cuts it short, and what it has found is then dropped.
   */
  async firstPass(mayGuess: boolean): Promise<void> {
    const { scanning, pacer } = this.context;
    let bytes = 0;
    const slots = this.slots.filter((slot) => this.needsFirstPass(slot));
    const passes = this.ahead.each(slots, ({ part }) => this.openForTimes(part));
    for await (const [{ part, state, tracker }, pass] of passes) {
      this.firstPassBytes = () => bytes + pass.batches.place.offset;
      const tail = mayGuess && this.isWhole
        ? () => scanning.forLastTimes(pass.opened, pass.batches.place)
        : undefined;
      const delay = part.spec.outOfOrderness;
      const leastTimes = await firstPass(pass, pacer, { tail, startOnly: delay !== undefined });
      if (pacer.signal.aborted) return;
      const { offset, format } = pass.batches.place;
      bytes += offset;
      // Plain NDJSON need not be told from other formats again.
      if (!this.isWhole && part.kind === "stored" && pass.batches.isPlain) state.place.format ??= format;
      if (delay === undefined) {
        state.exact = leastTimes;
        this.ahead.guess = pass.plan.readings;
      }
      // Until a part is opened, this tells when its turn comes.
      if (!this.isWhole) tracker.raise(new ExactWatermarks(leastTimes).after(state.lines) - (delay ?? 0));
    }
    this.firstPassBytes = undefined;
    this.queue.reorder();
  }

  async settle(): Promise<void> {
    const { toOpen, toReadAhead } = this;
    this.toOpen = undefined;
    if (toReadAhead !== undefined) {
      await this.open(toReadAhead);
      return await this.ahead.start(toReadAhead.reader!.batches);
    }
    if (toOpen === undefined) return await this.current!.reader!.settle(this.context.pacer);
    const surplus = this.queue.surplus;
    if (surplus !== undefined) this.close(surplus);
    await this.open(toOpen);
    if (this.mode !== "reading") toOpen.reader!.batches.pause();
  }

  /** Takes in a batch, if there is one now, and says whether it got anywhere. */
  advance(): boolean {
    if (this.source.failure !== undefined) throw this.source.failure;
    const { current, queue } = this;
    if (this.isMidBatch) return this.advancePart(current!);
    this.hadLines = false;
    if (this.mode !== "reading") return queue.open.some((slot) => this.advancePart(slot));
    if (this.source.grows) this.addNewParts();
    const batches = current?.reader?.batches;
    const keepsTurn = batches && current.part.kind === "stored" &&
      (batches.place.offset < this.turnEnd || batches.hasTakenAllText);
    for (const slot of keepsTurn ? [current] : queue.candidates()) {
      if (slot.reader === undefined) return (this.toOpen = slot, true);
      if (this.advancePart(slot)) return true;
    }
    return false;
  }

  tick(): void {
    if (this.tracker.state === "ended") return;
    for (const { reader } of this.queue.open) reader!.tick();
    if (this.isWhole) return;
    if (this.source.grows) this.addNewParts();
    if (this.isLive) this.queue.review(Date.now());
    if (this.spec.time === "@now") this.tracker.raise(Date.now() - 1);
    else if (!this.isMidBatch) this.raiseWatermark();
  }

  /** Reads no more. All that has been read from a live part can still be taken. */
  pause(): void {
    this.mode = "paused";
    this.toOpen = undefined;
    for (const { reader } of this.queue.open) reader!.batches.pause();
  }

  /** Ends the input where `pause` would leave it. */
  stop(): void {
    this.mode = "stopped";
    for (const { reader } of this.queue.open) reader!.batches.stop();
  }

  [Symbol.dispose](): void {
    for (const { reader } of this.queue.open) reader!.part[Symbol.dispose]();
  }

  private get owner(): Pick<OpenPart, "input" | "isWhole"> {
    return { input: this.index, isWhole: this.isWhole };
  }

  /** The part that `settle` is to open before its turn. */
  private get toReadAhead(): Slot | undefined {
    const { next, open } = this.queue;
    const isBetweenBatches = this.mode === "reading" && this.toOpen === undefined && !this.isMidBatch;
    return isBetweenBatches && next !== undefined && this.ahead.wants(next.part, open.length)
      ? next
      : undefined;
  }

  /** Under `-d`, a pass over the start of each file keeps those that come later from holding time back. */
  private needsFirstPass({ part, state, tracker }: Slot): boolean {
    const { time, outOfOrderness } = part.spec;
    if (time === undefined || time === "@now" || isLive(part) || tracker.state === "ended") return false;
    if (outOfOrderness === undefined) return state.exact === undefined;
    return !this.isWhole && part.kind === "stored" && outOfOrderness < Infinity &&
      tracker.watermark === -Infinity && state.lines === 0;
  }

  private addNewParts(): void {
    const { slots, source: { parts } } = this;
    if (parts.length > this.source.mostParts) {
      throw new RunError(
        `${this.spec.name}: it has had more than ${this.source.mostParts} parts; read fewer at a time`,
      );
    }
    for (let index = slots.length; index < parts.length; index++) {
      const part = parts[index]!;
      const saved = this.saved?.parts[index];
      const state = saved?.state ?? freshPartState(part.spec);
      const tracker = this.isWhole ? this.tracker : new WatermarkTracker(0);
      if (saved !== undefined) Object.assign(tracker, saved.tracker);
      else tracker.outOfOrderness = part.spec.outOfOrderness ?? (this.isInOrder(part) ? 0 : Infinity);
      const slot = { index, part, state, tracker };
      slots.push(slot);
      this.queue.add(slot);
      this.bytesRead += state.place.offset;
      this.header ??= state.place.summary?.header;
    }
  }

  /** Without `-d`. Any other part gets its watermarks from a first pass. */
  private isInOrder(part: Part): boolean {
    return isLive(part) || part.spec.time === "@now" || this.context.rules.countsAsTime === true;
  }

  private async openForTimes(part: Part): Promise<Pass & { opened: OpenPart } & Disposable> {
    const opened = await openPart(this.owner, part);
    const pass = this.context.scanning.forTimes(opened);
    function dispose(): void {
      pass.batches.close();
      opened[Symbol.dispose]();
    }
    return { ...pass, opened, [Symbol.dispose]: dispose };
  }

  private async open(slot: Slot): Promise<void> {
    const { part, state, tracker, index } = slot;
    const { scanning, rules, origins } = this.context;
    const opened = await openPart(this.owner, part, state.place.offset, state.position);
    const pass = scanning.forRecords(opened, state.place, rules.scannedFields[this.index], slot.plan);
    const context = {
      ...this.context,
      warn: (message: string) => this.warnings.add(part.spec.name, message),
    };
    slot.reader = new PartReader(opened, pass, context, state, tracker, index * origins.rangeOf(this.index));
    slot.plan = pass.plan;
    this.queue.opened(slot);
  }

  private close(slot: Slot): void {
    const reader = slot.reader!;
    this.queue.closing(slot);
    slot.state = reader.save();
    slot.reader = undefined;
    reader[Symbol.dispose]();
  }

  private advancePart(slot: Slot): boolean {
    const reader = slot.reader!;
    const { batches } = reader;
    const start = batches.place.offset;
    const hasAdvanced = reader.advance();
    // A file's first piece is too short for a step of its own.
    if (hasAdvanced && start === 0 && slot.part.kind === "stored" && !this.isWhole && !reader.isMidBatch) {
      reader.advance();
    }
    const ends = this.mode !== "paused" && !reader.isMidBatch && batches.ended;
    if (!hasAdvanced && !ends) return false;
    if (slot !== this.current) this.turnEnd = start + TURN_BYTES;
    this.current = slot;
    this.bytesRead += batches.place.offset - start;
    this.header = batches.summary.header ?? this.header;
    this.hadLines = hasAdvanced && reader.hadLines;
    if (this.hadLines && this.tracker.state === "idle") this.tracker.state = "active";
    if (!this.isWhole) this.tracker.include(slot.tracker);
    if (ends) this.endPart(slot);
    else if (!this.isWhole && !reader.isMidBatch) this.raiseWatermark();
    return true;
  }

  private endPart(slot: Slot): void {
    const { keys, queue } = this;
    const reader = slot.reader!;
    const complaint = reader.missingKeyComplaint("has");
    if (complaint !== undefined) keys.complaint ??= `${slot.part.spec.name}: ${complaint}`;
    else if (slot.state.records > 0) keys.found = true;
    const isLast = queue.open.length === 1 &&
      (this.mode === "stopped" || !this.source.grows && queue.size === 1);
    if (isLast) this.refuseIfUseless();
    reader.end();
    this.close(slot);
    // Ten thousand parts that have ended must take little room.
    const { place: { offset, summary }, records, hasOwnWatermarks, skippedMessages } = slot.state;
    slot.state = { ...ENDED, place: { offset, summary }, records, hasOwnWatermarks, skippedMessages };
    this.ahead.guess = slot.plan!.readings;
    slot.plan = undefined;
    if (this.isWhole) return;
    if (isLast) this.tracker.raise(slot.tracker.watermark);
    else this.raiseWatermark();
  }

  /** Before the end of the input can close any window. */
  private refuseIfUseless(): void {
    const { found, complaint } = this.keys;
    this.context.deadLetters.refuseIfAllBad(this.index);
    if (complaint === undefined) return;
    if (!found) throw new RunError(complaint);
    this.context.warn(complaint);
  }

  private raiseWatermark(): void {
    // Records are counted through all parts, so those still to come cannot hold a count back.
    this.tracker.raise(this.context.rules.countsAsTime ? this.tracker.maxTime - 1 : this.queue.watermark);
  }
}

const ENDED = freshPartState({});
