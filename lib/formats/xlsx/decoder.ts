// The xlsx format. Its text is one sheet as CSV (converter.ts), so the rules of any table apply to it.

import { CsvDecoder } from "../table/decoder.ts";
import type { DecoderFactory } from "../decoder.ts";

export const open: DecoderFactory = (spec, { maxRecord, memo }) =>
  // A workbook is all there, even if it came through a pipe.
  new CsvDecoder(
    {
      spec: { ...spec, delimiter: "," },
      usual: ",",
      maxRecord,
      stored: true,
      isSheet: true,
      isDeclared: true,
    },
    memo,
  );
