// A regular file, which can be read at any place and any number of times.

import { NO_BYTES } from "../../bytes.ts";
import { RunError } from "../../errors.ts";
import { usableThreads } from "../../threads.ts";
import { failure } from "../failure.ts";
import type { Chunks, StoredInput } from "../source.ts";
import { decode, plainTextStart, sniff, sourceOf, type TextSpec } from "../text.ts";
import { type FileStamp, FileVersion, type RandomAccess } from "./file_version.ts";

const CHUNK_SIZE = 1 << 18;
/** Inflating less than this takes no longer than starting a thread. */
const GZIP_WORTH_A_THREAD = 2 << 20;
/** The start of a file is read once for all who look at it. */
const HEAD_BYTES = 64;

export function randomAccess(file: Deno.FsFile, stamp: FileStamp): RandomAccess {
  let position = 0;
  return {
    size: stamp.size,
    stamp,
    stat: () => file.statSync(),
    read(into, offset) {
      if (offset !== position) position = file.seekSync(offset, Deno.SeekMode.Start);
      const count = file.readSync(into) ?? 0;
      position += count;
      return count;
    },
    close: () => file[Symbol.dispose](),
  };
}

export function storedInput(
  file: RandomAccess,
  spec: TextSpec,
  threads?: number,
  version = new FileVersion(),
): StoredInput {
  const size = version.adopt(file, spec.name);
  let closing: AbortController | undefined;
  let head = NO_BYTES;

  function readAt(into: Uint8Array, offset: number): number {
    const wanted = Math.max(0, Math.min(into.length, size - offset));
    const known = head.subarray(offset, offset + wanted);
    into.set(known);
    try {
      for (let filled = known.length; filled < wanted;) {
        const count = file.read(into.subarray(filled, wanted), offset + filled);
        if (count === 0) {
          throw new RunError(`${spec.name}: the file shrank while it was read; read a copy, or use --follow`);
        }
        filled += count;
      }
    } catch (thrown) {
      throw failure(spec.name, "read", thrown);
    }
    return wanted;
  }

  async function* raw(): Chunks {
    for (let offset = 0; offset < size;) {
      const chunk = new Uint8Array(Math.min(CHUNK_SIZE, size - offset));
      offset += readAt(chunk, offset);
      yield chunk;
    }
  }

  async function* inflateOnWorker(compressed: Chunks, name: string): Chunks {
    const { signal } = closing ??= new AbortController();
    yield* (await import("../compression/worker_gunzip.ts")).gunzipOnWorker(compressed, name, signal);
  }

  const inflate = size >= GZIP_WORTH_A_THREAD && usableThreads(threads) > 1 ? inflateOnWorker : undefined;
  const start = new Uint8Array(HEAD_BYTES);
  head = start.subarray(0, readAt(start, 0));
  return {
    kind: "stored",
    size,
    readAt,
    plainTextStart: plainTextStart(sniff(head, true, spec)!),
    text: () => sourceOf(decode(raw(), spec, undefined, inflate), () => {}),
    verify: () => version.verify(file, spec.name),
    close() {
      closing?.abort();
      file.close();
    },
  };
}
