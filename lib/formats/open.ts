// The table of formats. Each decoder is imported only when needed, which keeps start-up short.

import { type Format, FORMATS, type InputSpec, type LOG_FORMATS } from "../job.ts";
import type { Decoder, DecoderFactory, DecoderOptions } from "./decoder.ts";

type Loader = (spec: InputSpec) => Promise<{ open: DecoderFactory }>;
type LogName = typeof LOG_FORMATS[number];

/** The log formats have a table of their own, which detection needs whole. */
const LOADERS: Partial<Record<Format, Loader>> = {
  ndjson: ({ records }) => records === undefined ? import("./ndjson.ts") : import("./json.ts"),
  json: () => import("./json.ts"),
  csv: () => import("./csv.ts"),
  tsv: async () => ({ open: (await import("./csv.ts")).openTsv }),
  xlsx: () => import("./xlsx.ts"),
  text: ({ pattern }) => pattern === undefined ? import("./text.ts") : import("./logs/pattern.ts"),
};

/** Those that a pipe or a socket can turn out to have. */
export const STREAMED_FORMATS: Format[] = FORMATS.filter((format) => format !== "xlsx");

/** What it makes is all that lies between an input's text and its records. */
export async function loadDecoder(
  format: Format,
  spec: InputSpec,
): Promise<(options: DecoderOptions) => Decoder> {
  const { open } = await LOADERS[format]?.(spec) ??
    (await import("./logs/formats.ts")).LOGS[format as LogName];
  const prepare = spec.prepare && (await import("./prepare.ts")).preparing(spec);
  return (options) => prepare ? prepare(open(spec, options)) : open(spec, options);
}

export async function openDecoder(
  format: Format,
  spec: InputSpec,
  options: DecoderOptions,
): Promise<Decoder> {
  return (await loadDecoder(format, spec))(options);
}
