// Frames any format but plain NDJSON, whose decoder makes the lines.

import type { Decoder } from "../../formats/decoder.ts";
import { copySummary } from "../../formats/read_summary.ts";
import { SLOT_BYTES } from "../../record/scan/layout.ts";
import type { ByteReader } from "./byte_reader.ts";
import type { DecodedLines } from "./decoded_lines.ts";
import type { Frame, Framer, JsonFrames, ReadPlace } from "./framer.ts";

/** Small enough that the JSON made from it usually fits a slot. */
const MOST_DECODED_AT_ONCE = SLOT_BYTES / 4;
/** A table's first rows are all that its decoder need read. */
const FIRST_DECODED = 4096;

const piece = new Uint8Array(MOST_DECODED_AT_ONCE);

export class DecodingFramer implements Framer {
  ended = false;
  private pieceLength = FIRST_DECODED;

  constructor(
    protected readonly bytes: ByteReader,
    protected readonly frames: JsonFrames,
    protected readonly decoder: Decoder,
    protected readonly lines: DecodedLines,
  ) {}

  get heldRows(): number {
    return this.decoder.heldRows?.() ?? 0;
  }

  next(): Frame {
    const { bytes, lines } = this;
    lines.clear();
    this.ended = bytes.ended;
    if (this.ended) this.decoder.end(lines);
    else this.decode(piece.slice(0, bytes.fill(piece.subarray(0, this.pieceLength))));
    this.pieceLength = Math.min(2 * this.pieceLength, piece.length);
    return this.frames.ofText(lines.text, this.placeAt(bytes.offset), lines.provenance);
  }

  protected decode(text: Uint8Array): void {
    this.decoder.push(text, this.lines);
  }

  /** When the decoder has been given the text up to `offset`. */
  protected placeAt(offset: number): ReadPlace {
    const { decoder } = this;
    const { pending, memo } = decoder.resumePoint();
    const summary = { ...copySummary(this.lines.summary), header: decoder.header?.() };
    return { offset: offset - pending, memo, summary, format: decoder.format?.() };
  }
}
