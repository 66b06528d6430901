// The table of formats. Each decoder is imported only when needed, which keeps start-up short.

import { RunError } from "../errors.ts";
import type { Format, InputSpec } from "../job.ts";
import type { Decoder, DecoderOptions } from "./decoder.ts";

type Opener = (spec: InputSpec, options: DecoderOptions) => Promise<Decoder>;

const FORMATS: Partial<Record<Format, Opener>> = {
  ndjson: async (_, options) => new (await import("./ndjson.ts")).NdjsonDecoder(options),
  json: async (_, { maxRecord, memo }) => new (await import("./json.ts")).JsonDecoder(maxRecord, memo),
  csv: (spec, options) => openTable(",", spec, options),
  tsv: (spec, options) => openTable("\t", spec, options),
  text: async (spec, { maxRecord, memo }) =>
    new (await import("./text.ts")).TextLinesDecoder(spec, maxRecord, memo),
};

/** All that lies between an input's text and its records. */
export function openDecoder(format: Format, spec: InputSpec, options: DecoderOptions): Promise<Decoder> {
  return FORMATS[format]!(spec, options);
}

async function openTable(
  usual: "," | "\t",
  spec: InputSpec,
  { maxRecord, stored, memo }: DecoderOptions,
): Promise<Decoder> {
  if (spec.delimiter !== undefined && !/^[^"\r\n\uFEFF]+$/.test(spec.delimiter)) {
    const delimiter = JSON.stringify(spec.delimiter);
    throw new RunError(
      `${spec.name}: ${delimiter} cannot part the cells of a table; give another --delimiter`,
    );
  }
  const { CsvDecoder } = await import("./csv.ts");
  return new CsvDecoder({ spec, usual, maxRecord, stored }, memo);
}
