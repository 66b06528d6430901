// One pass over one input, as batches: finds out its format, and keeps the scanning threads ahead.

import type { LiveInput, StoredInput } from "../../io/source.ts";
import type { Format, InputSpec } from "../../job.ts";
import type { Batch } from "../../record/batch.ts";
import { Block } from "../../record/block.ts";
import type { Decoder, DecoderMemo } from "../../formats/decoder.ts";
import { type Choice, FormatChooser } from "../../formats/format_chooser.ts";
import { WrapperWatch } from "../../formats/json_wrapper.ts";
import { EMPTY_SUMMARY, type ReadSummary } from "../../formats/read_summary.ts";
import { SLOT_BYTES } from "../../record/scan/layout.ts";
import type { Plan } from "../../record/scan/plan.ts";
import type { ScanPool } from "../../record/scan/pool.ts";
import { type BatchMaker, DecodingFramer, type Framer, NdjsonFramer } from "./framers.ts";
import { type ByteReader, PlainFileReader, Pump } from "./byte_reader.ts";

/** A place between two records, from which reading can start again. `offset` counts UTF-8 text. */
export interface ReadPlace {
  offset: number;
  format?: Format;
  memo?: DecoderMemo;
  summary?: ReadSummary;
}

/** A live source starts at the place from which reading starts. */
export type OpenedInput = StoredInput | LiveInput;

export interface ReaderContext {
  pool: ScanPool;
  /** Tests turn the fast scanner off, to hold the two scanners against each other. */
  fastScanner: boolean;
  /** Called when a reader that had nothing may have something. */
  wake(): void;
}

const BATCHES_AHEAD = 3;
/** Text that is all filtered gives no batch, and must not keep signals and the other inputs waiting. */
const MOST_STEPS_WITHOUT_BATCH = 16;

export class BatchReader implements BatchMaker {
  /** The place after the last batch taken. */
  place: ReadPlace;
  /** Hears each of the decoder's warnings once. A first pass leaves it unset. */
  onWarning: ((message: string) => void) | undefined = undefined;
  private readonly warnings = new Set<string>();
  private readonly supply: ByteReader;
  private framer: Framer | "opening" | undefined = undefined;
  private readonly chooser: FormatChooser;
  private choice: Choice | undefined;
  private readonly queue: { batch: Batch; place: ReadPlace }[] = [];
  private failure: unknown = undefined;
  private taken = 0;
  private abandoned = false;
  private stopped = false;

  constructor(
    private readonly input: OpenedInput,
    private readonly spec: InputSpec,
    private readonly plan: Plan,
    private readonly context: ReaderContext,
    private readonly options: { from: ReadPlace; timesOnly: boolean },
  ) {
    const { offset, format, memo } = this.place = options.from;
    const { wake } = context;
    this.chooser = new FormatChooser(spec, input.kind === "stored", this.warn);
    // Only a decoder leaves a memo.
    this.choice = format && { format, isPlain: format === "ndjson" && memo === undefined };
    if (input.kind === "live") {
      this.supply = new Pump(input, { from: offset, offset, wholeSlots: false, wake });
    } else if (input.plainTextStart !== undefined) {
      this.supply = new PlainFileReader(input, input.plainTextStart, offset);
    } else this.supply = new Pump(input.text(), { from: 0, offset, wholeSlots: true, wake });
    if (input.kind === "stored") context.pool.expect(input.size - offset);
  }

  /** Of the text up to `place`. */
  get summary(): Readonly<ReadSummary> {
    return this.place.summary ?? EMPTY_SUMMARY;
  }

  get ended(): boolean {
    return this.queue.length === 0 &&
      (this.abandoned ? this.stopped : typeof this.framer === "object" && this.framer.ended);
  }

  /** Whether it is waiting for its source to speak. */
  get starved(): boolean {
    const { supply } = this;
    return this.queue.length === 0 && !supply.ended && (!supply.hasText || this.framer === undefined);
  }

  /** The next batch, if there is one now. It must be finished before another is taken, from any input. */
  take(): Batch | undefined {
    const { queue, context: { pool } } = this;
    // The first batch goes alone: it decides the time unit, without which scanning ahead is half wasted.
    let steps = 0;
    while (queue.length === 0 || (this.taken > 0 && queue.length < BATCHES_AHEAD && pool.wantsMore)) {
      if (!this.frameMore()) break;
      if (++steps < MOST_STEPS_WITHOUT_BATCH) continue;
      setImmediate(this.context.wake);
      break;
    }
    const next = queue.shift();
    if (next === undefined) {
      const failure = this.abandoned ? undefined : this.failure ?? this.supply.failure;
      if (failure !== undefined) throw failure;
      return undefined;
    }
    this.taken++;
    this.place = next.place;
    return next.batch;
  }

  finish({ scan }: Batch): void {
    if (scan !== undefined) this.context.pool.finish(scan);
  }

  /** Ends the input where `pause` would leave it. */
  stop(): void {
    this.pause();
    this.stopped = true;
    if (this.supply instanceof Pump) this.supply.stop();
  }

  /** Reads no more. All that has been read from a live source can still be taken. */
  pause(): void {
    if (this.supply instanceof Pump) this.supply.pause();
    if (this.input.kind === "live") return;
    this.abandoned = true;
    for (const { batch } of this.queue.splice(0)) this.finish(batch);
  }

  nextSlot(): Uint8Array {
    return this.context.pool.nextSlot();
  }

  ofSlot(length: number): Batch {
    const { pool, fastScanner } = this.context;
    if (!fastScanner) return this.ofText(pool.nextSlot().subarray(0, length));
    if (!(this.supply instanceof PlainFileReader)) pool.expect(length);
    const scan = pool.submit(length, this.plan, this.options.timesOnly);
    return { block: scan.block, scan };
  }

  ofText(text: Uint8Array): Batch {
    const { pool, fastScanner } = this.context;
    if (text.length > SLOT_BYTES || !fastScanner) {
      return { block: new Block(text.slice(), pool.pinned), scan: undefined };
    }
    pool.nextSlot().set(text);
    return this.ofSlot(text.length);
  }

  /** Says whether it got anywhere. */
  private frameMore(): boolean {
    if (this.abandoned || !(this.supply.hasText || this.supply.ended)) return false;
    const framer = this.framer ??= this.openFramer();
    if (typeof framer !== "object" || framer.ended) return false;
    const batch = framer.next();
    const point = framer.resumePoint();
    const place = { ...point, format: point.format ?? this.choice?.format };
    if (batch !== undefined) this.queue.push({ batch, place });
    // Text that gave no line may still have been counted as skipped or filtered.
    else (this.queue.at(-1) ?? this).place = place;
    return true;
  }

  private readonly warn = (message: string): void => {
    if (!this.warnings.has(message)) this.onWarning?.(message);
    this.warnings.add(message);
  };

  private openFramer(): Framer | "opening" | undefined {
    const { spec, supply, place: { offset, memo } } = this;
    const { maxRecord } = this.plan.sought;
    const options = { maxRecord, stored: this.input.kind === "stored", memo };
    if (spec.source.kind === "listen") {
      const { format } = this.place;
      return this.decodeWith(
        import("../../formats/clients.ts").then(({ openClients }) => openClients(spec, options, format)),
      );
    }
    if (this.choice === undefined) {
      const { text, isAll } = supply.peek();
      const choice = this.chooser.choose(text, isAll);
      if (choice instanceof Promise) return this.awaitFramer(choice.then(() => undefined));
      if (choice === undefined) return undefined;
      this.choice = choice;
    }
    const { format, isPlain } = this.choice;
    if (isPlain) {
      return new NdjsonFramer(supply, this, maxRecord, new WrapperWatch(spec.name, offset === 0), this.warn);
    }
    return this.decodeWith(
      import("../../formats/open.ts").then(({ openDecoder }) => openDecoder(format, spec, options)),
    );
  }

  private decodeWith(opening: Promise<Decoder>): "opening" {
    const summary = structuredClone(this.summary);
    return this.awaitFramer(
      opening.then((decoder) => new DecodingFramer(this.supply, this, decoder, summary, this.warn)),
    );
  }

  /** With `undefined`, the framer is opened anew. */
  private awaitFramer(opening: Promise<Framer | undefined>): "opening" {
    opening
      .then((framer) => this.framer = framer, (thrown) => this.failure = thrown)
      .finally(this.context.wake);
    return "opening";
  }
}
