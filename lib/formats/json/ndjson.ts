// The ndjson format, for an input whose text cannot go to the scanner as it is.

import type { InputSpec } from "../../job.ts";
import { isWhitespace } from "../bytes.ts";
import type { DecoderFactory, DecoderOptions, RowSink } from "../decoder.ts";
import { WrapperWatch } from "./wrapper.ts";
import { LineDecoder } from "../line_decoder.ts";

export const open: DecoderFactory = (spec, options) => new NdjsonDecoder(spec, options);

class NdjsonDecoder extends LineDecoder {
  readonly #wrapper: WrapperWatch;

  constructor({ name, source }: InputSpec, options: DecoderOptions) {
    super(options);
    // A client of a listener may well send just one record.
    this.#wrapper = new WrapperWatch(name, options.memo === undefined && source.kind !== "listen");
  }

  override end(rows: RowSink): void {
    super.end(rows);
    this.#wrapper.end((message) => rows.warn(message));
  }

  protected readLine(bytes: Uint8Array, line: number, rows: RowSink): void {
    if (bytes.every(isWhitespace)) return;
    this.#wrapper.see(bytes);
    rows.row(bytes, line);
  }
}
