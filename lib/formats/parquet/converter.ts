// The text of a Parquet file is NDJSON, with a line for each row. hyparquet decodes the pages of a slice of rows
// into the values as they are stored, and schema.ts writes those by their logical types.

import { brotliDecompressSync, gunzipSync, zstdDecompressSync } from "node:zlib";
import {
  type Compressors,
  type FileMetaData,
  parquetMetadata,
  parquetRead,
  parquetSchema,
  type RowGroup,
  snappyUncompress,
} from "npm:hyparquet@1.35.0";
import { decode, viewOf } from "../../bytes.ts";
import { messageOf, RunError } from "../../errors.ts";
import type { Chunks } from "../../io/source.ts";
import { type BinaryFile, bytesAt, type Converter } from "../converter.ts";
import { example } from "../faults.ts";
import { type Member, membersOf, withoutAnnotations } from "./schema.ts";
import { JsonWriter } from "./json_writer.ts";
import { unlz4 } from "./lz4.ts";

const MB = 2 ** 20;
const MOST_FOOTER_BYTES = 64 * MB;
/** Unpacked, as the footer states it. */
const MOST_ROW_GROUP_BYTES = 1024 * MB;
/** A row group is decoded in slices of about this many values, as each takes up to 100 bytes. */
const VALUES_AT_ONCE = 1 << 21;
const CHUNK_BYTES = 1 << 18;
const SAVE_IT_AGAIN = "write it again with DuckDB: COPY (FROM 'FILE') TO 'new.parquet'";

/** Each gives no more than the length that the page states. */
const DECOMPRESSORS: Compressors = {
  SNAPPY: (page, length) => {
    const unpacked = new Uint8Array(length);
    snappyUncompress(page, unpacked);
    return unpacked;
  },
  GZIP: (page, length) => gunzipSync(page, { maxOutputLength: length + 1 }),
  ZSTD: (page, length) => zstdDecompressSync(page, { maxOutputLength: length + 1 }),
  BROTLI: (page, length) => brotliDecompressSync(page, { maxOutputLength: length + 1 }),
  LZ4_RAW: unlz4,
};

export const convert: Converter = (file, { name }) =>
  async function* () {
    try {
      yield* linesOf(file, name);
    } catch (thrown) {
      if (thrown instanceof RunError) throw thrown;
      throw new RunError(
        `${name}: the Parquet file is damaged (${messageOf(thrown)}); get an undamaged copy`,
      );
    }
  };

async function* linesOf(file: BinaryFile, name: string): Chunks {
  const stated = footerOf(file, name);
  stated.row_groups.forEach((group) => checkRowGroup(group, name));
  const variant = stated.schema.find(({ logical_type }) => logical_type?.type === "VARIANT");
  if (variant !== undefined) {
    throw new RunError(
      `${name}: its Parquet column ${
        example(variant.name)
      } is a VARIANT; cast it to JSON, and ${SAVE_IT_AGAIN}`,
    );
  }
  const members = membersOf(parquetSchema(stated));
  const metadata = withoutAnnotations(stated);
  const out = new JsonWriter();
  for (const group of metadata.row_groups) {
    const rows = Number(group.num_rows);
    const values = group.columns.reduce((sum, { meta_data }) => sum + Number(meta_data!.num_values), 0);
    const step = Math.ceil(rows / Math.ceil(values / VALUES_AT_ONCE));
    for (let start = 0; start < rows; start += step) {
      const end = Math.min(rows, start + step);
      const columns: unknown[][] = [];
      for (const column of members.keys()) {
        columns.push(await valuesOf(file, { ...metadata, row_groups: [group] }, column, start, end));
      }
      for (let row = 0; row < end - start;) {
        row = writeRows(members, columns, row, end - start, out);
        yield out.peek().slice();
        out.length = 0;
      }
    }
  }
}

/** Stops when a chunk is full, and gives the next row. */
function writeRows(
  members: Member[],
  columns: unknown[][],
  row: number,
  end: number,
  out: JsonWriter,
): number {
  for (; row < end && out.length < CHUNK_BYTES; row++) {
    for (let at = 0; at < members.length; at++) {
      const { opening, write } = members[at]!;
      out.putShort(opening);
      write(columns[at]![row], out);
    }
    out.putAscii("}\n");
  }
  return row;
}

function footerOf(file: BinaryFile, name: string): FileMetaData {
  const end = bytesAt(file, Math.max(0, file.size - 8), 8);
  if (decode(end, 4) !== "PAR1") {
    throw new RunError(`${name}: the Parquet file is cut off; get a whole copy, or wait until it is written`);
  }
  const length = viewOf(end).getUint32(0, true) + end.length;
  if (length > file.size) throw new Error("its footer is longer than the file");
  if (length > MOST_FOOTER_BYTES) throw pastLimit(name, "its footer", MOST_FOOTER_BYTES);
  return parquetMetadata(bytesAt(file, file.size - length, length), { geoparquet: false });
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

async function valuesOf(
  file: BinaryFile,
  metadata: FileMetaData,
  column: number,
  rowStart: number,
  rowEnd: number,
): Promise<unknown[]> {
  const values = new Array<unknown>(rowEnd - rowStart);
  await parquetRead({
    file: {
      byteLength: file.size,
      slice: (start, end = file.size) => bytesAt(file, start, end - start).buffer,
    },
    metadata,
    columns: [String(column)],
    rowStart,
    rowEnd,
    utf8: false,
    compressors: DECOMPRESSORS,
    // INT96 is the one type that needs no annotation to be converted.
    parsers: { timestampFromNanoseconds: (nanos) => nanos },
    // A chunk is a whole page, and may reach past the slice.
    onChunk({ columnData, rowStart: first }) {
      const end = Math.min(rowEnd, first + columnData.length);
      for (let row = Math.max(rowStart, first); row < end; row++) {
        values[row - rowStart] = columnData[row - first];
      }
    },
  });
  return values;
}
