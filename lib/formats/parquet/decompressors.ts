// The ways in which a Parquet page may be compressed.

import { brotliDecompressSync, gunzipSync, zstdDecompressSync } from "node:zlib";
import { type Compressors, snappyUncompress } from "npm:hyparquet@1.35.0";

const SHORTEST_MATCH = 4;

/** Each gives no more than the length that the page states. */
export const DECOMPRESSORS: Compressors = {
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

/** The block format of LZ4, which zlib lacks. */
function unlz4(page: Uint8Array, length: number): Uint8Array {
  const unpacked = new Uint8Array(length);
  let [from, to] = [0, 0];
  /** Four bits of a token, to which further bytes add while all their bits are set. */
  function countOf(bits: number): number {
    if (bits === 15) { for (let byte = 255; byte === 255; bits += byte) byte = page[from++] ?? 0; }
    return bits;
  }
  while (from < page.length) {
    const token = page[from++]!;
    const literals = countOf(token >> 4);
    if (to + literals > length || from + literals > page.length) break;
    for (const end = from + literals; from < end;) unpacked[to++] = page[from++]!;
    if (from === page.length && to === length) return unpacked;
    const distance = page[from++]! | page[from++]! << 8;
    const end = to + countOf(token & 15) + SHORTEST_MATCH;
    if (distance === 0 || distance > to || end > length) break;
    for (; to < end; to++) unpacked[to] = unpacked[to - distance]!;
  }
  throw new Error("a page is no valid LZ4");
}
