// A thread that scans, splices and writes. It is given the memory once, and from then on finds its work there.

import { NEWLINE } from "../../bytes.ts";
import { type FileLocation, inodeOf } from "../../io/files/identity.ts";
import { instantiate } from "../wasm.ts";
import * as layout from "./layout.ts";
import { SPLICE_TASK, WRITE_TASK } from "./layout.ts";
import { Scanner, textAt } from "./scanner.ts";
import {
  CREW,
  QUEUED_COUNT,
  runIfUnclaimed,
  runOldestScan,
  type ScanThread,
  type WorkerStart,
} from "./task.ts";

const MOST_OPEN_FILES = 4;
/** By the address of their locations. `undefined` for one that cannot be opened again. */
const files = new Map<number, Deno.FsFile | undefined>();

addEventListener("message", async (event) => {
  const start = (event as MessageEvent<WorkerStart>).data;
  const words = new Int32Array(start.memory.buffer);
  const wasm = instantiate(start);
  const scanner = new Scanner(words, wasm);
  const thread: ScanThread = { words, wasm, scanner, transfer: (task) => transfer(words, task) };
  for (;;) {
    if (scanner.lacks) await scanner.load(scanner.lacks);
    const queued = Atomics.load(words, QUEUED_COUNT);
    if (Atomics.load(words, CREW) !== start.crew) return close();
    // In the order in which the main thread needs them.
    if (runIfUnclaimed(thread, SPLICE_TASK) || runIfUnclaimed(thread, WRITE_TASK)) continue;
    if (!runOldestScan(thread)) Atomics.wait(words, QUEUED_COUNT, queued);
  }
});

/** Whatever goes wrong is left to the main thread, which tries again and knows what to say. */
function transfer(words: Int32Array, task: number): boolean {
  const writes = task === WRITE_TASK;
  const start = writes ? words[task + layout.TASK_OUTPUT >> 2] : task + layout.TASK_SLOT;
  const text = new Uint8Array(words.buffer, start, words[task + layout.TASK_LENGTH >> 2]);
  try {
    const file = fileAt(words, words[task + layout.TASK_FILE >> 2]!, writes);
    if (file === undefined) return false;
    file.seekSync(
      new Float64Array(words.buffer, task + layout.TASK_FILE_POSITION, 1)[0]!,
      Deno.SeekMode.Start,
    );
    if (writes) return file.writeSync(text) === text.length;
    return file.readSync(text) === text.length && text.at(-1) === NEWLINE;
  } catch {
    return false;
  }
}

function fileAt(words: Int32Array, location: number, write: boolean): Deno.FsFile | undefined {
  if (!files.has(location)) {
    for (const [oldest, file] of [...files].slice(0, 1 - MOST_OPEN_FILES)) {
      file?.close();
      files.delete(oldest);
    }
    files.set(location, undefined).set(location, reopen(JSON.parse(textAt(words, location)), write));
  }
  return files.get(location);
}

/** The path may lead to another file by now. */
function reopen({ path, inode }: FileLocation, write: boolean): Deno.FsFile | undefined {
  if (inodeOf(Deno.statSync(path)) !== inode) return undefined;
  const file = Deno.openSync(path, { read: !write, write });
  return inodeOf(file.statSync()) === inode ? file : undefined;
}
