// Loads a format's decoder, which is done only when it is needed, to keep start-up short.

import type { Format, InputSpec } from "../job.ts";
import type { Decoder, DecoderOptions } from "./decoder.ts";
import { declaredFormat } from "./declared_format.ts";
import { FORMAT_NAMES, FORMATS } from "./registry.ts";

/** The formats that a listener's client can turn out to have: those of lines, and no documents. */
export const STREAMED_FORMATS: Format[] = FORMAT_NAMES.filter((name) =>
  !FORMATS[name]!.binary && !FORMATS[name]!.opening
);

/** Gives a maker of decoders. */
export async function loadDecoder(
  format: Format,
  spec: InputSpec,
): Promise<(options: DecoderOptions) => Decoder> {
  const { open } = await FORMATS[format]!.decoder(spec);
  const isDeclared = declaredFormat(spec) !== undefined;
  const make = (options: DecoderOptions): Decoder => open(spec, { ...options, isDeclared });
  return spec.unwrap ? (await import("./logs/unwrap.ts")).unwrapping(make) : make;
}

export async function openDecoder(
  format: Format,
  spec: InputSpec,
  options: DecoderOptions,
): Promise<Decoder> {
  return (await loadDecoder(format, spec))(options);
}
