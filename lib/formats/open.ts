// The table of formats. Each decoder is imported only when needed, which keeps start-up short.

import { type Format, FORMATS, type InputSpec } from "../job.ts";
import type { Decoder, DecoderFactory, DecoderOptions } from "./decoder.ts";
import type { LogName } from "./logs/formats.ts";

type Loader = (spec: InputSpec) => Promise<{ open: DecoderFactory }>;

/** The log formats have a table of their own, which detection needs whole. */
const LOADERS: Partial<Record<Format, Loader>> = {
  ndjson: ({ records }) => records === undefined ? import("./json/ndjson.ts") : import("./json/decoder.ts"),
  json: () => import("./json/decoder.ts"),
  csv: () => import("./table/decoder.ts"),
  tsv: async () => ({ open: (await import("./table/decoder.ts")).openTsv }),
  xlsx: () => import("./xlsx/decoder.ts"),
  text: ({ pattern }) => pattern === undefined ? import("./logs/text.ts") : import("./logs/pattern.ts"),
};

/** The formats that a pipe or a socket can turn out to have. */
export const STREAMED_FORMATS: Format[] = FORMATS.filter((format) => format !== "xlsx");

/** Gives a maker of decoders, which also run the input's `--filter` and `--set`. */
export async function loadDecoder(
  format: Format,
  spec: InputSpec,
): Promise<(options: DecoderOptions) => Decoder> {
  const { open } = await LOADERS[format]?.(spec) ??
    (await import("./logs/formats.ts")).LOGS[format as LogName];
  const prepare = spec.prepare && (await import("../expression/prepare.ts")).preparing(spec);
  return (options) => prepare ? prepare(open(spec, options)) : open(spec, options);
}

export async function openDecoder(
  format: Format,
  spec: InputSpec,
  options: DecoderOptions,
): Promise<Decoder> {
  return (await loadDecoder(format, spec))(options);
}
