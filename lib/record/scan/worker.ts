// A thread that scans and splices. It is given the memory once, and from then on finds its work there.

import { decode, NEWLINE } from "../../bytes.ts";
import { type FileLocation, inodeOf } from "../../io/identity.ts";
import { instantiate } from "../wasm.ts";
import {
  SPLICE_TASK,
  TASK_FILE,
  TASK_FILE_POSITION,
  TASK_LENGTH,
  TASK_SLOT,
  TEXT_ADDRESS,
  TEXT_SIZE,
} from "./layout.ts";
import {
  CREW,
  QUEUED_COUNT,
  runIfUnclaimed,
  runOldestScan,
  type ScanThread,
  type WorkerStart,
} from "./task.ts";

/** By the address of their locations. `undefined` for one that cannot be opened again. */
const files = new Map<number, Deno.FsFile | undefined>();

addEventListener("message", (event) => {
  const start = (event as MessageEvent<WorkerStart>).data;
  const words = new Int32Array(start.memory.buffer);
  const thread: ScanThread = { words, wasm: instantiate(start), read: (task) => read(words, task) };
  for (;;) {
    const queued = Atomics.load(words, QUEUED_COUNT);
    if (Atomics.load(words, CREW) !== start.crew) return close();
    // The main thread needs the splices soonest.
    if (!runIfUnclaimed(thread, SPLICE_TASK) && !runOldestScan(thread)) {
      Atomics.wait(words, QUEUED_COUNT, queued);
    }
  }
});

/** Whatever goes wrong is left to the main thread, which tries again and knows what to say. */
function read(words: Int32Array, task: number): boolean {
  const slot = new Uint8Array(words.buffer, task + TASK_SLOT, words[task + TASK_LENGTH >> 2]);
  const location = words[task + TASK_FILE >> 2]!;
  try {
    if (!files.has(location)) {
      const json = new Uint8Array(
        words.buffer,
        words[location + TEXT_ADDRESS >> 2],
        words[location + TEXT_SIZE >> 2],
      );
      files.set(location, undefined).set(location, reopen(JSON.parse(decode(json))));
    }
    const file = files.get(location);
    file?.seekSync(new Float64Array(words.buffer, task + TASK_FILE_POSITION, 1)[0]!, Deno.SeekMode.Start);
    return file?.readSync(slot) === slot.length && slot.at(-1) === NEWLINE;
  } catch {
    return false;
  }
}

/** The path may lead to another file by now. */
function reopen({ path, inode }: FileLocation): Deno.FsFile | undefined {
  if (inodeOf(Deno.statSync(path)) !== inode) return undefined;
  const file = Deno.openSync(path);
  return inodeOf(file.statSync()) === inode ? file : undefined;
}
