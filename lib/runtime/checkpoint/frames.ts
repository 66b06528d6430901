// Checkpoints and journals are both made of frames: a 32-bit length, a CRC-32 of that and the content, and the content.

import { crc32 } from "node:zlib";
import { concat, viewOf } from "../../bytes.ts";
import { readFully, writeFully } from "../../io/files/file_bytes.ts";

const HEAD_BYTES = 8;
/** Covered by the checksum, so that a stretch of zeros is not a valid frame. */
const LENGTH_BYTES = 4;

/** In one write, so that a kill leaves at most the last frame torn. */
export function writeFrame(file: Deno.FsFile, ...parts: Uint8Array[]): void {
  const frame = concat([new Uint8Array(HEAD_BYTES), ...parts]);
  const view = viewOf(frame);
  view.setUint32(0, frame.length - HEAD_BYTES, true);
  view.setUint32(LENGTH_BYTES, checksum(frame, frame.subarray(HEAD_BYTES)), true);
  writeFully(file, frame);
}

/** The frames from `offset` up to the end of the file, or to the first damage. */
export function* readFrames(path: string, offset = 0): Generator<Uint8Array> {
  using file = Deno.openSync(path);
  const { size } = file.statSync();
  for (let at = offset; at + HEAD_BYTES <= size;) {
    const head = readFully(file, at, HEAD_BYTES);
    const length = viewOf(head).getUint32(0, true);
    if ((at += HEAD_BYTES + length) > size) return;
    const bytes = readFully(file, at - length, length);
    if (checksum(head, bytes) !== viewOf(head).getUint32(LENGTH_BYTES, true)) return;
    yield bytes;
  }
}

function checksum(head: Uint8Array, bytes: Uint8Array): number {
  const ofLength = crc32(head.subarray(0, LENGTH_BYTES));
  return bytes.length === 0 ? ofLength : crc32(bytes, ofLength);
}
