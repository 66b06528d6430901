// Chooses an input's framer. Plain NDJSON without --filter and --set needs none of this, and does not load it.

import type { Decoder } from "../../formats/decoder.ts";
import { copySummary, EMPTY_SUMMARY } from "../../formats/read_summary.ts";
import type { InputSpec } from "../../job.ts";
import type { ByteReader } from "./byte_reader.ts";
import { DecodedLines } from "./decoded_lines.ts";
import { DecodingFramer } from "./decoding_framer.ts";
import type { Framer, JsonFrames, ReadPlace } from "./framer.ts";
import { PlainRowsFramer } from "./plain_rows_framer.ts";
import { keepLogLayout, keepTableLayout } from "./table_layout.ts";

export interface Reading {
  spec: InputSpec;
  bytes: ByteReader;
  frames: JsonFrames;
  /** With the format, if that is the same throughout. */
  from: ReadPlace;
  warn(message: string): void;
}

/** `reader` is the input's decoder, or the framer of plain NDJSON. */
export async function framerFor(reader: Decoder | Framer, reading: Reading): Promise<Framer> {
  const { spec, frames, from, warn } = reading;
  const decoder = "push" in reader ? reader : undefined;
  const preparation = spec.prepare &&
    new (await import("./preparation.ts")).Preparation(spec, frames, from, decoder, warn);
  const lines = new DecodedLines(copySummary(from.summary ?? EMPTY_SUMMARY), warn, preparation?.wouldDrop);
  const framer = "push" in reader ? await framerOfDecoder(reader, lines, reading) : reader;
  return preparation ? preparation.over(framer) : framer;
}

async function framerOfDecoder(decoder: Decoder, lines: DecodedLines, reading: Reading): Promise<Framer> {
  const { spec, bytes, frames, frames: { pool, plan, scans }, from } = reading;
  if (scans && decoder.plainRows) {
    return new PlainRowsFramer(bytes, frames, decoder, lines, {
      current: () => decoder.plainRows!(),
      keep: (table) => keepTableLayout(pool.arena, table, plan),
    });
  }
  if (scans && decoder.plainLines) {
    await pool.scanner.load({ log: true });
    return new PlainRowsFramer(bytes, frames, decoder, lines, {
      current: () => decoder.plainLines!(),
      keep: (memo) => keepLogLayout(pool.arena, from.format!, spec, memo, plan),
    });
  }
  return new DecodingFramer(bytes, frames, decoder, lines);
}
