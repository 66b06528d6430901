// Loads the decoder of a format. Each is imported only when needed, which keeps start-up short.

import { RunError } from "../errors.ts";
import type { Format, InputSpec } from "../job.ts";
import type { Decoder, DecoderMemo } from "./decoder.ts";

export interface DecoderOptions {
  maxRecord: number;
  /** The input is all there, so reading ahead to guess its layout holds up nothing. */
  stored: boolean;
  memo?: DecoderMemo;
}

export async function openDecoder(
  format: Exclude<Format, "ndjson">,
  spec: InputSpec,
  { maxRecord, stored, memo }: DecoderOptions,
): Promise<Decoder> {
  if (format === "json") return new (await import("./json.ts")).JsonDecoder(maxRecord, memo);
  if (format === "text") return new (await import("./text.ts")).TextLinesDecoder(spec, maxRecord, memo);
  if (spec.delimiter !== undefined && !/^[^"\r\n\uFEFF]+$/.test(spec.delimiter)) {
    const delimiter = JSON.stringify(spec.delimiter);
    throw new RunError(
      `${spec.name}: ${delimiter} cannot part the cells of a table; give another --delimiter`,
    );
  }
  const { CsvDecoder } = await import("./csv.ts");
  return new CsvDecoder({ spec, usual: format === "tsv" ? "\t" : ",", maxRecord, stored }, memo);
}
