// Cuts an input's text into batches of whole lines of JSON.

import { concat, encodeInto, NEWLINE } from "../../bytes.ts";
import type { Format } from "../../job.ts";
import type { Batch, Fault } from "../../record/batch.ts";
import type { Decoder, DecoderMemo, RowSink } from "../../formats/decoder.ts";
import type { WrapperWatch } from "../../formats/json_wrapper.ts";
import { countSkip, type ReadSummary } from "../../formats/read_summary.ts";
import { SLOT_BYTES } from "../../record/scan/layout.ts";
import type { ByteReader } from "./byte_reader.ts";

/** Makes batches, and starts their scan. */
export interface BatchMaker {
  nextSlot(): Uint8Array;
  /** Of the first `length` bytes of that slot. */
  ofSlot(length: number): Batch;
  /** Of text that lies elsewhere, and is only lent. */
  ofText(text: Uint8Array): Batch;
}

export interface Framer {
  /** Whether the last batch has been given. */
  readonly ended: boolean;
  /** Takes some text, and gives a batch if that completed any line. The supply must have text or have ended. */
  next(): Batch | undefined;
  /** Where reading would start again after the batches given so far. */
  resumePoint(): { offset: number; memo?: DecoderMemo; summary?: ReadSummary; format?: Format };
}

const LINE_END = Uint8Array.of(NEWLINE);

export class NdjsonFramer implements Framer {
  ended = false;
  /** The start of a line whose end has not come. Of one past the limit, only enough is kept to show that. */
  private partial: Uint8Array[] = [];
  private kept = 0;
  private partialLength = 0;

  constructor(
    private readonly supply: ByteReader,
    private readonly maker: BatchMaker,
    private readonly maxRecord: number,
    private readonly wrapper: WrapperWatch,
    private readonly warn: (message: string) => void,
  ) {}

  next(): Batch | undefined {
    if (this.supply.ended) {
      this.ended = true;
      const last = this.kept === 0 ? undefined : this.ofText(concat([...this.takePartial(), LINE_END]));
      this.wrapper.end(this.warn);
      return last;
    }
    const slot = this.maker.nextSlot();
    const room = this.kept <= SLOT_BYTES / 2 ? this.kept : 0;
    const fresh = slot.subarray(room, room + this.supply.fill(slot.subarray(room)));
    const whole = fresh.lastIndexOf(NEWLINE) + 1;
    if (whole === 0) return void this.keep(fresh);

    const fits = room === this.kept;
    const partial = this.takePartial();
    this.keep(fresh.subarray(whole));
    if (!fits) return this.ofText(concat([...partial, fresh.subarray(0, whole)]));
    if (room > 0) slot.set(concat(partial));
    this.wrapper.see(slot.subarray(0, room + whole));
    return this.maker.ofSlot(room + whole);
  }

  resumePoint(): { offset: number } {
    return { offset: this.supply.offset - this.partialLength };
  }

  private ofText(text: Uint8Array): Batch {
    this.wrapper.see(text);
    return this.maker.ofText(text);
  }

  private keep(text: Uint8Array): void {
    // Two more than the limit, because a line may be one over if that is a carriage return.
    const part = text.slice(0, Math.max(0, this.maxRecord + 2 - this.kept));
    if (part.length > 0) this.partial.push(part);
    this.kept += part.length;
    this.partialLength += text.length;
  }

  private takePartial(): Uint8Array[] {
    const { partial } = this;
    this.partial = [];
    this.kept = this.partialLength = 0;
    return partial;
  }
}

/** Small enough that the JSON made from it usually fits a slot. */
const DECODED_AT_ONCE = SLOT_BYTES / 4;

/** For the other formats, whose decoder makes the lines. */
export class DecodingFramer implements Framer, RowSink {
  ended = false;
  private json = new Uint8Array(SLOT_BYTES);
  private length = 0;
  private readonly piece = new Uint8Array(DECODED_AT_ONCE);
  private origin = { lines: [] as number[], faults: new Map<number, Fault>() };

  constructor(
    private readonly supply: ByteReader,
    private readonly maker: BatchMaker,
    private readonly decoder: Decoder,
    /** Of the text before the place at which the decoder starts. It is added to. */
    private readonly summary: ReadSummary,
    readonly warn: (message: string) => void,
  ) {}

  next(): Batch | undefined {
    this.ended = this.supply.ended;
    if (this.ended) this.decoder.end(this);
    else this.decoder.push(this.piece.slice(0, this.supply.fill(this.piece)), this);
    if (this.length === 0) return undefined;
    const batch = { ...this.maker.ofText(this.json.subarray(0, this.length)), origin: this.origin };
    this.length = 0;
    this.origin = { lines: [], faults: new Map() };
    return batch;
  }

  resumePoint(): { offset: number; memo: DecoderMemo; summary: ReadSummary; format?: Format } {
    const { pending, memo } = this.decoder.resumePoint();
    const summary = { ...structuredClone(this.summary), header: this.decoder.header?.() };
    return { offset: this.supply.offset - pending, memo, summary, format: this.decoder.format?.() };
  }

  row(json: string | Uint8Array, line: number): void {
    this.makeRoom((typeof json === "string" ? 3 : 1) * json.length + 1);
    if (typeof json === "string") {
      this.length += encodeInto(json, this.json.subarray(this.length));
    } else {
      this.json.set(json, this.length);
      this.length += json.length;
    }
    this.json[this.length++] = NEWLINE;
    this.origin.lines.push(line);
  }

  lines(text: Uint8Array, firstLine: number, count: number): void {
    this.makeRoom(text.length);
    this.json.set(text, this.length);
    this.length += text.length;
    for (let line = firstLine; line < firstLine + count; line++) this.origin.lines.push(line);
  }

  bad(error: string, text: string, line: number): void {
    this.origin.faults.set(this.origin.lines.length, { error, text });
    this.row("", line);
  }

  skip(rule: string, text: string, line: number): void {
    countSkip(this.summary, rule, text, line);
  }

  filtered(): void {
    this.summary.filtered++;
  }

  private makeRoom(more: number): void {
    const needed = this.length + more;
    if (needed > this.json.length) {
      this.json = concat([this.json, new Uint8Array(needed)]) as Uint8Array<ArrayBuffer>;
    }
  }
}
