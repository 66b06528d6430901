// Standard input that is redirected from a regular file. Only `node:fs` can tell, and it is slow to load.

import { fstatSync, readSync } from "node:fs";
import type { RandomAccess } from "./file_version.ts";

/** Finding it moves the descriptor's offset, and `-` may be both inputs. */
let range: [start: number, end: number] | undefined;

/** The file from the descriptor's offset on, or `undefined` if standard input is something else. */
export function stdinAsFile(): RandomAccess | undefined {
  const info = fstatSync(0);
  // Files that the kernel makes up as they are read claim to be empty.
  if (!info.isFile() || info.size === 0) return undefined;
  const [start, end] = range ??= unreadRange();
  return {
    size: end - start,
    stamp: info,
    stat: () => fstatSync(0),
    read: (into, offset) => readSync(0, into, 0, into.length, start + offset),
    close() {},
  };
}

/** No call reports the offset, so it is found by reading on to the end, where any filter would leave it. */
function unreadRange(): [start: number, end: number] {
  const scratch = new Uint8Array(1 << 18);
  for (let unread = 0;;) {
    // The size is taken before the read that finds the end, in case the file is growing.
    const { size } = fstatSync(0);
    const count = readSync(0, scratch, 0, scratch.length, null);
    if (count === 0) return [Math.max(0, size - unread), size];
    unread += count;
  }
}
