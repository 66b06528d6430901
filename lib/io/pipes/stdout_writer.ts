// Standard output, which another program may have left non-blocking. Deno puts a line buffer before it, and
// when a write is cut short there, the count of what was written is lost. So output starts in pieces that a pipe
// takes whole or not at all, and once there is enough to repay loading `node:net`, the pipe is made to block.

import { NEWLINE, NO_BYTES } from "../../bytes.ts";
import { RunError } from "../../errors.ts";
import { codeOf } from "../failure.ts";
import { waitIfFull, type Writer } from "../writing.ts";

/** `PIPE_BUF`. */
const ATOMIC_SIZE = Deno.build.os === "linux" ? 4096 : 512;
/** Deno's line buffer takes an unfinished line shorter than this, even if it cannot be passed on yet. */
const LINE_BUFFER_SIZE = 1024;
/** About as many extra writes as take the time of loading `node:net`. */
const MAX_EXTRA_PIECES = 128;

export class StdoutWriter implements Writer {
  #extraPieces = 0;
  #blocking = false;

  async write(bytes: Uint8Array): Promise<number> {
    if (bytes.length > ATOMIC_SIZE && !this.#blocking) {
      if (this.#extraPieces++ + bytes.length / ATOMIC_SIZE > MAX_EXTRA_PIECES) {
        await makeBlocking();
        this.#blocking = true;
      }
    }
    return await (this.#blocking ? writeWhole(bytes) : writePiece(bytes.subarray(0, ATOMIC_SIZE)));
  }
}

async function writePiece(piece: Uint8Array): Promise<number> {
  const lines = piece.lastIndexOf(NEWLINE) + 1;
  if (lines > 0) return await Deno.stdout.write(piece.subarray(0, lines));
  if (piece.length >= LINE_BUFFER_SIZE) return await Deno.stdout.write(piece);
  for (let unbuffered = piece;; unbuffered = NO_BYTES) {
    try {
      await Deno.stdout.write(unbuffered);
      return piece.length;
    } catch (thrown) {
      await waitIfFull(thrown);
    }
  }
}

async function writeWhole(bytes: Uint8Array): Promise<number> {
  try {
    return await Deno.stdout.write(bytes);
  } catch (thrown) {
    if (codeOf(thrown) !== "EAGAIN") throw thrown;
    throw new RunError("stdout: another program keeps it non-blocking; add `| cat`, or use -o FILE");
  }
}

/** Held for the life of the process, because collecting it would close the descriptor. */
let stdoutSocket: { _handle?: { setBlocking?(blocking: boolean): void } } | undefined;

async function makeBlocking(): Promise<void> {
  const { Socket } = await import("node:net");
  try {
    stdoutSocket ??= new Socket({ fd: 1, readable: false }).unref() as object;
  } catch {
    // It is neither a pipe nor a socket.
    return;
  }
  stdoutSocket._handle?.setBlocking?.(true);
}
