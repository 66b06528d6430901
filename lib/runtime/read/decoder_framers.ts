// Chooses the framer for a decoder. Plain NDJSON needs neither, so they are loaded only through this.

import type { Decoder } from "../../formats/decoder.ts";
import type { PreparingDecoder } from "../../expression/prepare.ts";
import type { ReadSummary } from "../../formats/read_summary.ts";
import type { PlainRowsDecoder } from "../../formats/table/plain.ts";
import type { ByteReader } from "./byte_reader.ts";
import { DecodedLines } from "./decoded_lines.ts";
import { DecodingFramer } from "./decoding_framer.ts";
import type { Framer, JsonFrames } from "./framer.ts";
import { TableFramer } from "./table_framer.ts";

export async function framerFor(
  decoder: Decoder,
  bytes: ByteReader,
  frames: JsonFrames,
  summary: ReadSummary,
  warn: (message: string) => void,
): Promise<Framer> {
  const lines = new DecodedLines(summary, warn);
  if (frames.scans && "pushPlain" in decoder) {
    const { PreparingFramer } = await import("./preparing_framer.ts");
    return new PreparingFramer(bytes, frames, decoder as PreparingDecoder, lines);
  }
  return frames.scans && "plainRows" in decoder
    ? new TableFramer(bytes, frames, decoder as Decoder & PlainRowsDecoder, lines)
    : new DecodingFramer(bytes, frames, decoder, lines);
}
