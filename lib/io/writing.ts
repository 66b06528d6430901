// What all sinks share: writing everything, and naming what went wrong.

import { RunError } from "../errors.ts";
import { pause } from "../pause.ts";
import { codeOf, failure } from "./failure.ts";
import { ReaderGone } from "./sink.ts";

const POLL_INTERVAL = 2;

export interface Writer {
  write(bytes: Uint8Array): Promise<number>;
}

/** Deno may write only a part, or nothing if another program left the descriptor non-blocking. */
export async function writeAll(writer: Writer, bytes: Uint8Array): Promise<void> {
  for (let done = 0; done < bytes.length;) {
    try {
      done += await writer.write(bytes.subarray(done));
    } catch (thrown) {
      await waitIfFull(thrown);
    }
  }
}

/** Throws anything but a full non-blocking descriptor. */
export function waitIfFull(thrown: unknown): Promise<void> {
  if (codeOf(thrown) !== "EAGAIN") throw thrown;
  return pause(POLL_INTERVAL);
}

export function isReaderGone(thrown: unknown): boolean {
  return ["EPIPE", "ECONNRESET", "ENOTCONN"].includes(codeOf(thrown) ?? "");
}

export function writeFailure(name: string, thrown: unknown): Error {
  return isReaderGone(thrown)
    ? new ReaderGone(`${name}: the reader has gone`)
    : failure(name, "write", thrown);
}

export function writing<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    throw failure(path, "write", thrown);
  }
}

/** Refuses to resume a file that has lost some of what a checkpoint says was written. */
export function checkKept(path: string, size: number, keep: number): void {
  if (size >= keep) return;
  throw new RunError(
    `${path}: it has ${size} of the ${keep} bytes that the checkpoint recorded; ` +
      "restore it, or remove the checkpoint to start again",
  );
}
