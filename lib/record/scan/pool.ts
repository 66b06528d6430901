// The memory in which text is scanned, and the threads that scan it.
//
// Text is read straight into a slot and queued. Any thread may scan it; the main thread does so itself when
// it would otherwise wait, so workers only ever help, and join in whenever they have started.

import { Block, type Pinned } from "../block.ts";
import { OUTLINE_BYTES, Outliner } from "../outliner.ts";
import { type PackedExports, type PackedSpace, SPACE_BYTES } from "../packed/layout.ts";
import { SCANNER_BASE64 } from "./binary.ts";
import {
  claim,
  CLOSED,
  FIRST_TASK,
  MEMORY_PAGES,
  QUEUED_COUNT,
  runOldestTask,
  runTask,
  type ScannerExports,
  SLOT_BYTES,
  TABLE_BYTES,
  TASK,
  TASK_COUNT,
  TASK_STATE,
  TASK_WORDS,
} from "./layout.ts";
import type { Plan } from "./plan.ts";

const SLOT_COUNT = 128;
/** The rest may be needed for scans. */
export const MOST_SLOTS_HELD = SLOT_COUNT - TASK_COUNT - 2;
/** Enough that most objects are done with before their slot is needed again. */
const SLOTS_FOR_OBJECTS = 32;
/** Text is read and copied many bytes at a time, also at its end. */
const SLOT_STRIDE = SLOT_BYTES + 64;
const OUTPUT_BYTES = 2 << 20;
const CONTROL_BYTES = (FIRST_TASK + TASK_COUNT * TASK_WORDS) * 4;
// The memory holds the tasks, their tables, the slots, the main output, outlines, packed records and the plans.
const SLOTS_START = CONTROL_BYTES + TASK_COUNT * TABLE_BYTES;
const OUTPUT_START = SLOTS_START + SLOT_COUNT * SLOT_STRIDE;
const OUTLINE_START = OUTPUT_START + OUTPUT_BYTES;
const PACKED_START = OUTLINE_START + OUTLINE_BYTES;
const PLANS_START = PACKED_START + SPACE_BYTES;
/** Workers take longer to start than this much takes to scan. */
const BYTES_WORTH_WORKERS = 8 << 20;

/** Room for an output's buffers beside the slots, and the quick way from one to the other. */
export interface OutputSpace extends Pick<ScannerExports, "copy"> {
  bytes: Uint8Array;
  /** All of the scanner's memory. */
  memory: DataView;
  outliner: Outliner;
}

interface Slot {
  address: number;
  bytes: Uint8Array;
  block: Block;
}

/** A text in a slot, and the task that scans it. */
export interface Scan {
  block: Block;
  slot: Slot;
  task: number;
  plan: Plan;
}

export class ScanPool {
  readonly words: Int32Array;
  readonly doubles: Float64Array;
  readonly outputSpace: OutputSpace;
  readonly packedSpace: PackedSpace;
  /** While records are packed, their text must stay where it is. */
  keepsHeldSlots = false;
  private slotsMade = 0;
  private readonly memory = new WebAssembly.Memory({
    initial: MEMORY_PAGES,
    maximum: MEMORY_PAGES,
    shared: true,
  });
  private readonly module = new WebAssembly.Module(Uint8Array.fromBase64(SCANNER_BASE64));
  private readonly scanner: ScannerExports;
  /** Slots that wait for no scan, with their last text, least recently filled first. */
  private readonly idleSlots: Slot[] = [];
  private filling: Slot | undefined = undefined;
  private readonly freeTasks: number[] = [];
  private readonly workers: Worker[] = [];
  private expectedBytes = 0;

  constructor(plans: readonly Plan[], private readonly threads: number, readonly pinned: Pinned) {
    const instance = new WebAssembly.Instance(this.module, { env: { memory: this.memory } });
    this.scanner = instance.exports as unknown as ScannerExports;
    this.words = new Int32Array(this.memory.buffer);
    this.doubles = new Float64Array(this.memory.buffer);
    this.outputSpace = {
      bytes: new Uint8Array(this.memory.buffer, OUTPUT_START, OUTPUT_BYTES),
      memory: new DataView(this.memory.buffer),
      copy: this.scanner.copy,
      outliner: new Outliner(this.scanner.outline, this.words, OUTLINE_START),
    };
    const wasm = instance.exports as unknown as PackedExports;
    this.packedSpace = { address: PACKED_START, words: this.words, doubles: this.doubles, wasm };

    plans.reduce((address, plan) => plan.writeAt(this.words, address), PLANS_START);
    for (let index = 0; index < TASK_COUNT; index++) {
      const task = FIRST_TASK + index * TASK_WORDS;
      this.words[task + TASK.table] = CONTROL_BYTES + index * TABLE_BYTES;
      this.freeTasks.push(task);
    }
  }

  /** Whether it pays to queue a text before it is needed. One task is always left for one that is. */
  get wantsMore(): boolean {
    return this.workers.length > 0 && this.freeTasks.length > 1;
  }

  /** Announces text that is to be scanned, so that workers start as soon as they are sure to pay. */
  expect(bytes: number): void {
    if ((this.expectedBytes += bytes) < BYTES_WORTH_WORKERS) return;
    while (this.workers.length < this.threads - 1) {
      const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
      worker.postMessage({ module: this.module, memory: this.memory });
      this.workers.push(worker);
    }
  }

  /** The slot that `submit` will queue. Records in it that nothing holds are invalid from now on. */
  nextSlot(): Uint8Array {
    return (this.filling ??= this.freeSlot()).bytes;
  }

  /** Queues the first `length` bytes of the slot, which are whole lines. */
  submit(length: number, plan: Plan, timesOnly: boolean): Scan {
    const { words } = this;
    const text = this.nextSlot().subarray(0, length);
    const slot = this.filling!;
    this.filling = undefined;
    slot.block.refill(text);
    const task = this.freeTasks.pop()!;
    words[task + TASK.serial] = words[QUEUED_COUNT]!;
    words[task + TASK.plan] = plan.address;
    words[task + TASK.text] = slot.address;
    words[task + TASK.length] = length;
    words[task + TASK.timesOnly] = Number(timesOnly);
    Atomics.store(words, task + TASK.state, TASK_STATE.queued);
    Atomics.add(words, QUEUED_COUNT, 1);
    if (this.workers.length > 0) Atomics.notify(words, QUEUED_COUNT, 1);
    return { block: slot.block, slot, task, plan };
  }

  /** Sees a scan through, and gives its number of rows. They start at `tableOf`. */
  rowsOf({ task }: Scan): number {
    const { words, scanner } = this;
    if (claim(words, task)) runTask(words, task, scanner);
    while (Atomics.load(words, task + TASK.state) !== TASK_STATE.done) {
      if (!runOldestTask(words, scanner)) Atomics.wait(words, task + TASK.state, TASK_STATE.claimed);
    }
    return words[task + TASK.rows]!;
  }

  /** Scans the text from `offset` on, when the table had no room for all of it. Rows count from there. */
  rowsFrom({ task, slot, block }: Scan, offset: number): number {
    this.words[task + TASK.text] = slot.address + offset;
    this.words[task + TASK.length] = block.bytes.length - offset;
    runTask(this.words, task, this.scanner);
    return this.words[task + TASK.rows]!;
  }

  /** The index in `words` of the first row. */
  tableOf({ task }: Scan): number {
    return this.words[task + TASK.table]! >> 2;
  }

  finish(scan: Scan): void {
    this.rowsOf(scan);
    Atomics.store(this.words, scan.task + TASK.state, TASK_STATE.free);
    this.freeTasks.push(scan.task);
    this.idleSlots.push(scan.slot);
  }

  close(): void {
    Atomics.store(this.words, CLOSED, 1);
    Atomics.add(this.words, QUEUED_COUNT, 1);
    Atomics.notify(this.words, QUEUED_COUNT);
    for (const worker of this.workers) worker.terminate();
  }

  private freeSlot(): Slot {
    // The one used last is the likeliest to be in the cache.
    const index = this.idleSlots.findLastIndex(({ block }) => !block.isHeld);
    if (index >= 0) return this.idleSlots.splice(index, 1)[0]!;
    if (this.keepsHeldSlots || this.slotsMade < SLOTS_FOR_OBJECTS) {
      return this.slotAt(SLOTS_START + this.slotsMade++ * SLOT_STRIDE);
    }
    const oldest = this.idleSlots.shift()!;
    oldest.block.leaveSlot();
    return this.slotAt(oldest.address);
  }

  private slotAt(address: number): Slot {
    const bytes = new Uint8Array(this.memory.buffer, address, SLOT_BYTES);
    return { address, bytes, block: new Block(bytes, this.pinned, this.outputSpace.outliner) };
  }
}
