// A format that is not text has a converter, which makes text of it: CSV of a workbook, NDJSON of Parquet.

import type { Chunks, OpenOptions, StoredInput } from "../io/source.ts";
import type { InputSpec } from "../job.ts";

/** One without a `location` has no path that another thread could open. */
export type BinaryFile = Pick<StoredInput, "size" | "readAt" | "location">;

export type ConverterOptions = Pick<OpenOptions, "threads" | "warn"> & {
  /** Aborted when the input is closed, which may be before a reader has come to the end. */
  closing: AbortSignal;
};

/** What it gives is called for each pass over the file, and makes the same text each time. */
export type Converter = (file: BinaryFile, spec: InputSpec, options: ConverterOptions) => () => Chunks;

export function bytesAt(file: BinaryFile, offset: number, length: number): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(Math.max(0, Math.min(length, file.size - offset)));
  file.readAt(bytes, offset);
  return bytes;
}

export function fileInMemory(bytes: Uint8Array): BinaryFile {
  return {
    size: bytes.length,
    readAt(into, offset) {
      const part = bytes.subarray(offset, offset + into.length);
      into.set(part);
      return part.length;
    },
  };
}
