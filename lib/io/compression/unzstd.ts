// The frames of zstd (RFC 8878). zlib's own reader stops silently after the first, and accepts one that is cut off.

import { createZstdDecompress } from "node:zlib";
import { RunError } from "../../errors.ts";
import type { Chunks } from "../source.ts";
import { Compressed, Decompressor, littleEndian, OUTPUT_CHUNK } from "./compressed.ts";

const MAGIC = 0xfd2fb528;
/** Its last four bits are free. */
const SKIPPABLE_MAGIC = 0x184d2a50;
const FLAG = { singleSegment: 0x20, checksum: 4 };
const DICTIONARY_ID_LENGTHS = [0, 1, 2, 4];
const RUN_BLOCK = 1;
/** A frame's window is held in memory. This is also the limit of the `zstd` command. */
const MOST_WINDOW_MB = 128;

export async function* unzstd(raw: Chunks, name: string): Chunks {
  const input = new Compressed(raw, name, "zstd");
  do {
    const magic = await input.bytes(4);
    if (littleEndian(magic) >>> 4 === SKIPPABLE_MAGIC >>> 4) await input.skip(await input.integer(4));
    else if (littleEndian(magic) !== MAGIC) throw input.damaged("other data follows it");
    else {
      using decompressor = new Decompressor(createZstdDecompress({ chunkSize: OUTPUT_CHUNK }), input);
      for await (const piece of piecesOfFrame(magic, input)) yield* decompressor.feed(piece);
    }
  } while (await input.hasMore());
}

async function* piecesOfFrame(magic: Uint8Array, input: Compressed): Chunks {
  const flags = await input.integer(1);
  const isSingle = (flags & FLAG.singleSegment) !== 0;
  const window = await input.bytes(isSingle ? 0 : 1);
  const dictionary = await input.bytes(DICTIONARY_ID_LENGTHS[flags & 3]!);
  const size = await input.bytes(flags >> 6 === 0 ? Number(isSingle) : 1 << (flags >> 6));
  if (littleEndian(dictionary) !== 0) {
    throw new RunError(
      `${input.name}: the zstd stream needs a dictionary; read it through <(zstd -dc -D DICTIONARY FILE)`,
    );
  }
  const windowBytes = isSingle ? littleEndian(size) : 2 ** (7 + (window[0]! >> 3)) * (8 + (window[0]! & 7));
  if (windowBytes > MOST_WINDOW_MB * 2 ** 20) {
    throw new RunError(
      `${input.name}: the zstd stream has a window past the limit of ${MOST_WINDOW_MB} MB; ` +
        "read it through <(zstd -dc --long=31 FILE)",
    );
  }
  yield Uint8Array.of(...magic, flags, ...window, ...dictionary, ...size);
  for (let isLast = false; !isLast;) {
    const header = await input.bytes(3);
    const bits = littleEndian(header);
    isLast = (bits & 1) === 1;
    yield header;
    yield* input.take((bits >> 1 & 3) === RUN_BLOCK ? 1 : bits >> 3);
  }
  if (flags & FLAG.checksum) yield* input.take(4);
}
