// Runs a command line inside the test, which is far cheaper than a process and lets it choose how bytes arrive.

import { parseJob } from "./jobs.ts";
import { openInput as openReally } from "../../lib/io/open_input.ts";
import { runJob } from "../../lib/runtime/run.ts";

/** Paths must be absolute: parallel tests share a working folder. Further options are the observer's calls. */
export function runInProcess(
  words,
  { pipes = {}, stop = new AbortController(), fastScanner, collidingHashes, ...heed } = {},
) {
  const ignore = () => {};
  const observer = {
    started: ignore,
    warn: ignore,
    inform: ignore,
    heldBack: ignore,
    setAside: ignore,
    ...heed,
  };
  const openInput = async (spec, options) => pipes[spec.name]?.open() ?? await openReally(spec, options);
  return runJob(parseJob(words), observer, stop.signal, { openInput, fastScanner, collidingHashes });
}

/** A live input that never makes its writer wait. What one run has not read is there for the next. */
export class Pipe {
  #waiting = [];
  #wake = () => {};
  #taken = () => {};

  /** Takes a chunk, `null` for the end, or an error for the read to fail with. */
  write(chunk) {
    this.#waiting.push(chunk);
    this.#wake();
  }

  async allRead() {
    while (this.#waiting[0]) await new Promise((resolve) => this.#taken = resolve);
  }

  open() {
    let isClosed = false;
    const read = async () => {
      while (isClosed || this.#waiting.length === 0) await new Promise((resolve) => this.#wake = resolve);
      const chunk = this.#waiting[0] && this.#waiting.shift();
      this.#taken();
      if (chunk instanceof Error) throw chunk;
      return chunk;
    };
    return { kind: "live", read, close: () => isClosed = true };
  }
}
