// The text of a Parquet file is NDJSON, with a line for each row. A large file's rows are made on a thread of their own.

import { throughWorker } from "../../io/compression/chunk_channel.ts";
import type { Chunks } from "../../io/source.ts";
import { usableThreads } from "../../threads.ts";
import { type BinaryFile, bytesAt, type Converter } from "../converter.ts";
import { asRunError, extentOf, footerOf, metadataOf } from "./footer.ts";
import { rowsOf } from "./rows.ts";

const BYTES_WORTH_A_THREAD = 2 << 20;

export const convert: Converter = (file, { name }, { threads, closing }) => () => {
  const pieces = piecesOf(file, name);
  if (file.size < BYTES_WORTH_A_THREAD || usableThreads(threads) === 1) return rowsOf(pieces, name);
  const start = (): Worker => new Worker(new URL("./rows_worker.ts", import.meta.url), { type: "module" });
  return throughWorker(start, pieces, name, closing);
};

/** The footer, and then the bytes of each row group. */
async function* piecesOf(file: BinaryFile, name: string): Chunks {
  try {
    const footer = footerOf(file, name);
    const extents = metadataOf(footer, name).row_groups.map(extentOf);
    yield footer;
    for (const { start, end } of extents) yield bytesAt(file, start, end - start);
  } catch (thrown) {
    throw asRunError(thrown, name);
  }
}
