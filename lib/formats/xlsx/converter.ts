// The text of a workbook is one of its sheets, as CSV.

import { bytesAt, type Converter } from "../converter.ts";
import { sheetAsCsv } from "./sheet.ts";
import { MAX_WORKBOOK_BYTES, tooLarge } from "./unzip.ts";

export const convert: Converter = (file, spec, { warn }) => {
  if (file.size > MAX_WORKBOOK_BYTES) throw tooLarge(spec.name);
  // A file may be read several times, and is unpacked once.
  const sheet = sheetAsCsv(bytesAt(file, 0, file.size), spec, warn);
  return async function* () {
    yield* await sheet;
  };
};
