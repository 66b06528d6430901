// The ndjson format, for an input whose text cannot go to the scanner as it is.

import { isWhitespace } from "./bytes.ts";
import type { DecoderFactory, RowSink } from "./decoder.ts";
import { LineDecoder } from "./line_decoder.ts";

export const open: DecoderFactory = (_spec, options) => new NdjsonDecoder(options);

class NdjsonDecoder extends LineDecoder {
  protected readLine(bytes: Uint8Array, line: number, rows: RowSink): void {
    if (!bytes.every(isWhitespace)) rows.row(bytes, line);
  }
}
