// Makes lines of JSON of a Parquet file's row groups. hyparquet decodes one column into the values as they are stored,
// and these become JSON at once: as objects they take ten times the memory, and keep the collector busy.

import { type AsyncBuffer, type FileMetaData, parquetRead, parquetSchema } from "npm:hyparquet@1.35.0";
import { CLOSE_BRACE, NEWLINE, viewOf } from "../../bytes.ts";
import type { Chunks } from "../../io/source.ts";
import { DECOMPRESSORS } from "./decompressors.ts";
import { asRunError, extentOf, metadataOf } from "./footer.ts";
import { JsonWriter } from "./json_writer.ts";
import { type Member, membersOf, withoutAnnotations } from "./schema.ts";

/** A row group is taken in slices, of at most so many values and so much JSON. */
const VALUES_AT_ONCE = 1 << 23;
const JSON_AT_ONCE = 256 << 20;
const CHUNK_BYTES = 1 << 18;
/** Text is copied four bytes at a time. */
const OVERRUN = 4;

/** One member of each row of a slice. That of row n lies from `ends[n]` to `ends[n + 1]`. */
interface Column {
  json: DataView;
  ends: Int32Array;
}

/** `pieces` are the file's footer, and then the bytes of each row group. */
export async function* rowsOf(pieces: Chunks, name: string): Chunks {
  try {
    const stated = metadataOf((await pieces.next()).value!, name);
    const members = membersOf(parquetSchema(stated));
    const metadata = withoutAnnotations(stated);
    const writers = members.map(() => new JsonWriter());
    for (const group of metadata.row_groups) {
      const pages: Uint8Array = (await pieces.next()).value!;
      const { start: first, end: last } = extentOf(group);
      const file: AsyncBuffer = {
        byteLength: last,
        slice: (from, to = last) => pages.slice(from - first, to - first).buffer,
      };
      const rows = Number(group.num_rows);
      const values = group.columns.reduce((sum, { meta_data }) => sum + Number(meta_data!.num_values), 0);
      if (rows > values) throw new Error("a row group has fewer values than rows");
      let step = Math.ceil(rows / Math.ceil(values / VALUES_AT_ONCE));
      for (let start = 0; start < rows;) {
        const end = Math.min(rows, start + step);
        const columns = await columnsOf(
          file,
          { ...metadata, row_groups: [group] },
          members,
          writers,
          start,
          end,
        );
        if (columns === undefined) step = Math.ceil((end - start) / 4);
        else {
          yield* linesOf(columns, end - start);
          start = end;
        }
      }
    }
  } catch (thrown) {
    throw asRunError(thrown, name);
  }
}

/** Gives `undefined` if the slice is too large, as long values from a dictionary can make it. */
async function columnsOf(
  file: AsyncBuffer,
  metadata: FileMetaData,
  members: Member[],
  writers: JsonWriter[],
  rowStart: number,
  rowEnd: number,
): Promise<Column[] | undefined> {
  const columns: Column[] = [];
  let room = rowEnd - rowStart > 1 ? JSON_AT_ONCE : Infinity;
  for (const [index, member] of members.entries()) {
    const pages: Page[] = [];
    await parquetRead({
      ...{
        file,
        metadata,
        rowStart,
        rowEnd,
        columns: [String(index)],
        utf8: false,
        compressors: DECOMPRESSORS,
      },
      // INT96 is the one type that needs no annotation to be converted.
      parsers: { timestampFromNanoseconds: (nanos) => nanos },
      onChunk: ({ columnData, rowStart }) => pages.push({ values: columnData, firstRow: rowStart }),
    });
    const out = writers[index]!;
    const ends = writeColumn(member, pages, rowStart, rowEnd, out, room);
    if ((room -= out.length) < 0) return undefined;
    columns.push({ json: viewOf(out.reserve(OVERRUN)), ends });
  }
  return columns;
}

/** It may reach past the slice at either end. */
interface Page {
  values: ArrayLike<unknown>;
  firstRow: number;
}

function writeColumn(
  { opening, write }: Member,
  pages: Page[],
  rowStart: number,
  rowEnd: number,
  out: JsonWriter,
  room: number,
): Int32Array {
  const ends = new Int32Array(rowEnd - rowStart + 1);
  let row = rowStart;
  out.length = 0;
  for (const { values, firstRow } of pages) {
    for (const end = Math.min(rowEnd, firstRow + values.length); row < end; row++) {
      out.putShort(opening);
      write(values[row - firstRow], out);
      if ((ends[row - rowStart + 1] = out.length) > room) return ends;
    }
  }
  if (row < rowEnd) throw new Error("a column has too few values");
  return ends;
}

function* linesOf(columns: Column[], rows: number): Iterable<Uint8Array> {
  const lengthUpTo = (row: number): number => columns.reduce((sum, { ends }) => sum + ends[row]!, 2 * row);
  const step = Math.ceil(rows * CHUNK_BYTES / lengthUpTo(rows));
  for (let start = 0; start < rows; start += step) {
    const end = Math.min(rows, start + step);
    const lines = new Uint8Array(lengthUpTo(end) - lengthUpTo(start) + OVERRUN);
    interleave(columns, start, end, viewOf(lines));
    yield lines.subarray(0, -OVERRUN);
  }
}

function interleave(columns: Column[], start: number, end: number, lines: DataView): void {
  for (let row = start, to = 0; row < end; row++) {
    for (let index = 0; index < columns.length; index++) {
      const { json, ends } = columns[index]!;
      const from = ends[row]!;
      const length = ends[row + 1]! - from;
      for (let at = 0; at < length; at += 4) lines.setInt32(to + at, json.getInt32(from + at, true), true);
      to += length;
    }
    lines.setUint8(to++, CLOSE_BRACE);
    lines.setUint8(to++, NEWLINE);
  }
}
