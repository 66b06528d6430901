// One pass over one input, as batches: finds out its format, and keeps the scanning threads ahead.

import type { Format, InputSpec } from "../../job.ts";
import type { Batch } from "../../record/batch.ts";
import type { TimeReadings } from "../../record/scan/time_hints.ts";
import type { TextInput } from "../../formats/binary.ts";
import { isWhitespace } from "../../formats/bytes.ts";
import type { Decoder } from "../../formats/decoder.ts";
import { type Choice, FormatChooser } from "../../formats/format_chooser.ts";
import { WrapperWatch } from "../../formats/json/wrapper.ts";
import { EMPTY_SUMMARY, type ReadSummary } from "../../formats/read_summary.ts";
import { FORMATS } from "../../formats/registry.ts";
import { type ByteReader, PlainFileReader, Pump } from "./byte_reader.ts";
import type { Frame, Framer, JsonFrames, ReadPlace } from "./framer.ts";
import { NdjsonFramer } from "./ndjson_framer.ts";

/** A live source starts at the place from which reading starts. */
export type OpenedInput = TextInput;

const BATCHES_AHEAD = 5;
/** The start of a very long line gives no frame, and must not keep signals and the other inputs waiting. */
const MOST_STEPS_WITHOUT_FRAME = 16;

export class BatchReader {
  /** The place after the last batch taken. */
  place: ReadPlace;
  /** Hears each of the decoder's warnings once. A first pass leaves it unset. */
  onWarning: ((message: string) => void) | undefined = undefined;
  private readonly warnings = new Set<string>();
  private readonly bytes: ByteReader;
  private framer: Framer | undefined = undefined;
  /** While the framer, or what chooses it, is being loaded. */
  private opening: Promise<void> | undefined = undefined;
  private readonly chooser: FormatChooser;
  private choice: Choice | undefined;
  private readonly queue: Frame[] = [];
  /** That of the batch taken last, until it is finished. */
  private open: Frame | undefined = undefined;
  private failure: unknown = undefined;
  private taken = 0;
  private abandoned = false;
  private stopped = false;

  constructor(
    private readonly input: OpenedInput,
    private readonly spec: InputSpec,
    private readonly frames: JsonFrames,
    from: ReadPlace,
    /** Called when a reader that had nothing may have something. */
    private readonly wake: () => void,
    /** Hears the format that the start of the text has decided, and may refuse it. */
    private readonly onFormat: (format: Format) => void,
  ) {
    const { offset, format, memo } = this.place = from;
    this.spec = { ...spec, format: input.format ?? spec.format };
    this.chooser = new FormatChooser(this.spec, input.kind === "stored", this.warn);
    // Only a decoder leaves a memo.
    this.choice = format ? { format, isPlain: FORMATS[format]!.isJsonLines === true && !memo } : undefined;
    if (input.kind === "live") {
      this.bytes = new Pump(input, { from: offset, offset, wholeSlots: false, wake });
    } else if (input.plainTextStart !== undefined) {
      this.bytes = new PlainFileReader(input, input.plainTextStart, offset);
    } else this.bytes = new Pump(input.text(), { from: 0, offset, wholeSlots: true, wake });
    if (input.kind === "stored") frames.pool.expect(input.size - offset);
  }

  /** Of the text up to `place`. */
  get summary(): Readonly<ReadSummary> {
    return this.place.summary ?? EMPTY_SUMMARY;
  }

  get ended(): boolean {
    if (this.queue.length > 0) return false;
    return this.abandoned ? this.stopped : this.framer?.ended === true && this.failure === undefined;
  }

  /** Whether it is NDJSON that needs no decoder. */
  get isPlain(): boolean {
    return this.choice?.isPlain === true;
  }

  /** Whether no more than the end of the text is left to take. */
  get hasTakenAllText(): boolean {
    return this.bytes.ended && this.queue.length <= 1;
  }

  /** Whole rows that the decoder keeps back. */
  get heldRows(): number {
    return this.framer?.heldRows ?? 0;
  }

  /** Whether it is waiting for its source to speak. */
  get starved(): boolean {
    const { bytes } = this;
    const needsMoreToChoose = (this.framer ?? this.opening ?? this.failure) === undefined;
    return this.queue.length === 0 && !bytes.ended && (!bytes.hasText || needsMoreToChoose);
  }

  /** The next batch, if there is one now. It must be finished before another is taken, from any input. */
  take(): Batch | undefined {
    this.fillQueue(1);
    const next = this.queue.shift();
    if (next === undefined) {
      const failure = this.abandoned ? undefined : this.failure ?? this.bytes.failure;
      if (failure !== undefined) throw failure;
      return undefined;
    }
    this.taken++;
    this.open = next;
    const { batch, place } = next.complete();
    this.place = { ...place, format: place.format ?? this.choice?.format };
    return batch;
  }

  /** Its entries stay good until the arena is next swept. */
  finish(): void {
    if (this.open?.scan !== undefined) this.frames.pool.finish(this.open.scan);
    this.open = undefined;
    if (this.taken === 1 && this.bytes instanceof PlainFileReader) this.fillQueue(0);
  }

  /**
   * Before its turn, has the start of a stored text scanned: the first piece as it must be, and the next as if that
   * had shown `guess`. A failure waits for its turn.
   */
  async readAhead(guess: TimeReadings): Promise<void> {
    const { queue, frames: { plan, pool } } = this;
    try {
      for (let steps = 0; steps < MOST_STEPS_WITHOUT_FRAME && queue.length < 2; steps++) {
        if (!pool.hasSpareTask) break;
        plan.guess = queue.length > 0 ? guess : undefined;
        if (this.frameMore()) continue;
        if (this.opening === undefined) break;
        await this.opening;
      }
    } catch (thrown) {
      this.failure = thrown;
    }
    plan.guess = undefined;
  }

  /** Ends the input where `pause` would leave it. */
  stop(): void {
    this.pause();
    this.stopped = true;
    if (this.bytes instanceof Pump) this.bytes.stop();
  }

  /** Reads no more. All that has been read from a live source can still be taken. */
  pause(): void {
    if (this.bytes instanceof Pump) this.bytes.pause();
    if (this.input.kind === "stored") this.close();
  }

  /** Drops all that has been read and not taken. */
  close(): void {
    if (this.bytes instanceof Pump) this.bytes.pause();
    this.abandoned = true;
    for (const { scan } of this.queue.splice(0)) if (scan !== undefined) this.frames.pool.finish(scan);
  }

  private fillQueue(needed: number): void {
    const { queue, frames: { pool } } = this;
    // The first batch goes alone: it decides the time unit, without which scanning ahead is half wasted.
    let steps = 0;
    const paysToQueue = this.taken > 0 && pool.hasWorkers;
    while (queue.length < needed || (paysToQueue && queue.length < BATCHES_AHEAD && pool.hasSpareTask)) {
      if (!this.frameMore()) break;
      if (++steps < MOST_STEPS_WITHOUT_FRAME) continue;
      setImmediate(this.wake);
      break;
    }
  }

  /** Says whether it got anywhere. */
  private frameMore(): boolean {
    if (this.abandoned || this.opening !== undefined || this.failure !== undefined) return false;
    if (!this.bytes.hasText && !this.bytes.ended) return false;
    const framer = this.framer ??= this.openFramer();
    if (framer === undefined || framer.ended) return false;
    const frame = framer.next();
    if (frame === undefined) return true;
    this.queue.push(frame);
    // How much a plain file has was announced at the start.
    if (this.bytes instanceof Pump) this.frames.pool.expect(frame.scan?.text.length ?? 0);
    return true;
  }

  private readonly warn = (message: string): void => {
    if (!this.warnings.has(message)) this.onWarning?.(message);
    this.warnings.add(message);
  };

  private openFramer(): Framer | undefined {
    const { spec, bytes, place: { offset, memo } } = this;
    const { maxRecord } = this.frames.plan.sought;
    const options = { maxRecord, stored: this.input.kind === "stored", memo };
    if (spec.source.kind === "listen") {
      const { format } = this.place;
      return this.decodeWith(
        import("../../formats/listener/clients.ts").then(({ openClients }) =>
          openClients(spec, options, format)
        ),
      );
    }
    if (this.choice === undefined) {
      const { text, isAll } = bytes.peek();
      const choice = this.chooser.choose(text, isAll);
      if (choice instanceof Promise) return this.awaitFramer(choice.then(() => undefined));
      if (choice === undefined) return undefined;
      // Blank text passes for NDJSON, but is as much an empty table.
      if (!text.every(isWhitespace)) this.onFormat(choice.format);
      this.choice = choice;
    }
    const { format, isPlain } = this.choice;
    if (isPlain) {
      const framer = new NdjsonFramer(
        bytes,
        this.frames,
        new WrapperWatch(spec.name, offset === 0),
        this.warn,
      );
      return spec.prepare ? this.decodeWith(framer) : framer;
    }
    return this.decodeWith(
      import("../../formats/open.ts").then(({ openDecoder }) => openDecoder(format, spec, options)),
    );
  }

  private decodeWith(opening: Promise<Decoder> | Framer): undefined {
    const { spec, bytes, frames, warn } = this;
    const from = { ...this.place, format: this.choice?.format };
    return this.awaitFramer(
      Promise.all([opening, import("./decoder_framers.ts")])
        .then(([reader, { framerFor }]) => framerFor(reader, { spec, bytes, frames, from, warn })),
    );
  }

  /** With `undefined`, the framer is opened anew. */
  private awaitFramer(opening: Promise<Framer | undefined>): undefined {
    const settled = opening.then((framer) => this.framer = framer, (thrown) => this.failure = thrown);
    this.opening = settled.then(() => {
      this.opening = undefined;
      this.wake();
    });
  }
}
