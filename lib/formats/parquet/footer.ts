// Reads a Parquet file's footer, and refuses what weir cannot read before any row is given.

import { type FileMetaData, parquetMetadata, type RowGroup } from "npm:hyparquet@1.35.0";
import { decode, viewOf } from "../../bytes.ts";
import { messageOf, RunError } from "../../errors.ts";
import { type BinaryFile, bytesAt } from "../converter.ts";
import { example } from "../faults.ts";
import { DECOMPRESSORS } from "./decompressors.ts";

const MB = 2 ** 20;
const MOST_FOOTER_BYTES = 64 * MB;
/** Unpacked, as the footer states it. */
const MOST_ROW_GROUP_BYTES = 1024 * MB;
const SAVE_IT_AGAIN = "write it again with DuckDB: COPY (FROM 'FILE') TO 'new.parquet'";

export function footerOf(file: BinaryFile, name: string): Uint8Array<ArrayBuffer> {
  const end = bytesAt(file, Math.max(0, file.size - 8), 8);
  if (decode(end, 4) !== "PAR1") {
    throw new RunError(`${name}: the Parquet file is cut off; get a whole copy, or wait until it is written`);
  }
  const length = viewOf(end).getUint32(0, true) + end.length;
  if (length > file.size) throw new Error("its footer is longer than the file");
  if (length > MOST_FOOTER_BYTES) throw pastLimit(name, "its footer", MOST_FOOTER_BYTES);
  return bytesAt(file, file.size - length, length);
}

export function metadataOf(footer: Uint8Array, name: string): FileMetaData {
  const metadata = parquetMetadata(footer.slice().buffer, { geoparquet: false });
  metadata.row_groups.forEach((group) => checkRowGroup(group, name));
  const variant = metadata.schema.find(({ logical_type }) => logical_type?.type === "VARIANT");
  if (variant === undefined) return metadata;
  const column = example(variant.name);
  throw new RunError(
    `${name}: its Parquet column ${column} is a VARIANT; cast it to JSON, and ${SAVE_IT_AGAIN}`,
  );
}

/** Where its pages lie in the file. */
export function extentOf({ columns }: RowGroup): { start: number; end: number } {
  let [start, end] = [Infinity, 0];
  for (const { meta_data: column } of columns) {
    const offset = Number(column!.dictionary_page_offset || column!.data_page_offset);
    start = Math.min(start, offset);
    end = Math.max(end, offset + Number(column!.total_compressed_size));
  }
  if (start < 0 || end - start > MOST_ROW_GROUP_BYTES) throw new Error("a row group has no sound place");
  return { start: Math.min(start, end), end };
}

/** What the library throws shows damage. */
export function asRunError(thrown: unknown, name: string): RunError {
  if (thrown instanceof RunError) return thrown;
  return new RunError(`${name}: the Parquet file is damaged (${messageOf(thrown)}); get an undamaged copy`);
}

function checkRowGroup({ columns }: RowGroup, name: string): void {
  let size = 0;
  for (const { meta_data: column, crypto_metadata, file_path } of columns) {
    if (column === undefined || crypto_metadata !== undefined || file_path) {
      throw new RunError(
        `${name}: it has columns that are encrypted or lie in other files; ${SAVE_IT_AGAIN}`,
      );
    }
    if (column.codec !== "UNCOMPRESSED" && !(column.codec in DECOMPRESSORS)) {
      const path = example(column.path_in_schema.join("."));
      throw new RunError(
        `${name}: its Parquet column ${path} is compressed with ${column.codec}; ${SAVE_IT_AGAIN}`,
      );
    }
    size += Math.max(Number(column.total_uncompressed_size), Number(column.total_compressed_size));
  }
  if (size > MOST_ROW_GROUP_BYTES) throw pastLimit(name, "a row group", MOST_ROW_GROUP_BYTES);
}

function pastLimit(name: string, what: string, limit: number): RunError {
  return new RunError(`${name}: ${what} is past the limit for Parquet of ${limit / MB} MB; ${SAVE_IT_AGAIN}`);
}
