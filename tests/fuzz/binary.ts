// zstd and Parquet: whole in any chunks, and refused in weir's own words when they are damaged.

import { deepStrictEqual as same, ok, rejects } from "node:assert/strict";
import { zstdCompressSync } from "node:zlib";
import { concat } from "../../lib/bytes.ts";
import { RunError } from "../../lib/errors.ts";
import { fileInMemory } from "../../lib/formats/converter.ts";
import { convert } from "../../lib/formats/parquet/converter.ts";
import { unzstd } from "../../lib/io/compression/unzstd.ts";
import type { Target } from "./random.ts";

const SKIPPABLE_FRAME = Uint8Array.of(0x5a, 0x2a, 0x4d, 0x18, 2, 0, 0, 0, 7, 7);
const textOf = async (chunks) => new TextDecoder().decode(concat(await Array.fromAsync(chunks)));

export const zstdFrames: Target = {
  name: "zstd frames",
  cost: 3,
  async run(random, note) {
    const texts = random.list(
      1,
      3,
      () => random.pick(["", "a", "ab\n"]).repeat(random.pick([1, 9, 200_000])),
    );
    const frames = texts.flatMap((
      text,
    ) => [...random.list(0, 1, () => SKIPPABLE_FRAME), zstdCompressSync(text)]);
    const whole = concat(frames);
    note(whole.toBase64());
    async function* chunksOf(bytes) {
      for (let at = 0; at < bytes.length;) yield bytes.subarray(at, at += random.integer(1, 20));
    }
    same(await textOf(unzstd(chunksOf(whole), "in")), texts.join(""));
    const cut = whole.subarray(0, -random.integer(1, frames.at(-1).length - 1));
    await rejects(textOf(unzstd(chunksOf(cut), "in")), /the zstd stream is cut off/);
  },
};

const PARQUET_FILES = ["types", "duckdb", "rows_none", "rows_gzip", "rows_zstd", "rows_lz4"];

export const damagedParquet: Target = {
  name: "damaged Parquet files",
  cost: 3,
  async run(random, note) {
    const name = random.pick(PARQUET_FILES);
    const bytes = Deno.readFileSync(new URL(`../parquet/${name}.parquet`, import.meta.url));
    const changes = random.list(1, 3, () => [random.integer(0, bytes.length - 1), random.integer(0, 255)]);
    for (const [at, byte] of changes) bytes[at] = byte;
    note({ name, changes });
    const text = await textOf(convert(fileInMemory(bytes), { name: "in" }, {})())
      .catch((thrown) => ok(thrown instanceof RunError, thrown) ?? "");
    for (const line of text.split("\n").slice(0, -1)) JSON.parse(line);
  },
};
