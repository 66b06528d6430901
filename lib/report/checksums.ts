// The SHA-256 of each input, taken from what the run itself opens.

import { createHash } from "node:crypto";
import type { LiveInput, StoredInput } from "../io/source.ts";
import { pause } from "../pause.ts";
import type { Checksum } from "./findings.ts";

const PIECE_BYTES = 1 << 20;
/** Signals are heard this often. */
const PIECES_BETWEEN_PAUSES = 64;

/** `undefined` if a signal came first. */
export async function checksumOf(file: StoredInput, signal: AbortSignal): Promise<Checksum | undefined> {
  const hash = createHash("sha256");
  const piece = new Uint8Array(PIECE_BYTES);
  for (let index = 0; index * PIECE_BYTES < file.size; index++) {
    hash.update(piece.subarray(0, file.readAt(piece, index * PIECE_BYTES)));
    if ((index + 1) % PIECES_BETWEEN_PAUSES === 0) await pause(0);
    if (signal.aborted) return undefined;
  }
  return { sha256: hash.digest("hex"), bytes: file.size, isOfFile: true };
}

/** Sums what is read from `input` from now on. `onEnd` is called only if it is read to its end. */
export function sumWhileRead(input: LiveInput, onEnd: (checksum: Checksum) => void): void {
  const hash = createHash("sha256");
  const read = input.read.bind(input);
  let bytes = 0;
  input.read = async () => {
    const chunk = await read();
    if (chunk === null) onEnd({ sha256: hash.copy().digest("hex"), bytes, isOfFile: false });
    else {
      hash.update(chunk);
      bytes += chunk.length;
    }
    return chunk;
  };
}
