// The table of formats. Each decoder is imported only when needed, which keeps start-up short.

import { RunError } from "../errors.ts";
import type { Format, InputSpec } from "../job.ts";
import type { Decoder, DecoderFactory, DecoderOptions } from "./decoder.ts";

const FORMATS: Partial<Record<Format, () => Promise<{ open: DecoderFactory }>>> = {
  ndjson: () => import("./ndjson.ts"),
  json: () => import("./json.ts"),
  csv: () => loadTable(","),
  tsv: () => loadTable("\t"),
  text: () => import("./text.ts"),
};

/** What it makes is all that lies between an input's text and its records. */
export async function loadDecoder(
  format: Format,
  spec: InputSpec,
): Promise<(options: DecoderOptions) => Decoder> {
  const { open } = await FORMATS[format]!();
  return (options) => open(spec, options);
}

export async function openDecoder(
  format: Format,
  spec: InputSpec,
  options: DecoderOptions,
): Promise<Decoder> {
  return (await loadDecoder(format, spec))(options);
}

async function loadTable(usual: "," | "\t"): Promise<{ open: DecoderFactory }> {
  const { CsvDecoder } = await import("./csv.ts");
  return {
    open(spec, { maxRecord, stored, memo }) {
      if (spec.delimiter !== undefined && !/^[^"\r\n\uFEFF]+$/.test(spec.delimiter)) {
        const delimiter = JSON.stringify(spec.delimiter);
        throw new RunError(
          `${spec.name}: ${delimiter} cannot part the cells of a table; give another --delimiter`,
        );
      }
      return new CsvDecoder({ spec, usual, maxRecord, stored }, memo);
    },
  };
}
