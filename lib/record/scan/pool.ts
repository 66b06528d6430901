// The threads that scan text, and their tasks.
//
// Text is read straight into a task's slot: from a plain file by the thread that scans it, and otherwise before
// the task is queued. Any thread may scan it; the main thread does so itself when
// it would otherwise wait, so workers only ever help, and join in whenever they have started.

import type { FileLocation } from "../../io/files/identity.ts";
import type { Arena, Space } from "../arena.ts";
import { Rows } from "../batch.ts";
import { SEGMENT_BYTES } from "../layout.ts";
import { bytes, doubles, wasm, words } from "../memory.ts";
import * as layout from "./layout.ts";
import { keepLocation, type Plan } from "./plan.ts";
import {
  CLAIMED,
  DONE,
  enqueue,
  FREE,
  QUEUED_COUNT,
  runIfUnclaimed,
  runOldestScan,
  type ScanThread,
  withdraw,
} from "./task.ts";
import { Scanner } from "./scanner.ts";
import { areSameReadings, type TimeReadings } from "./time_hints.ts";
import { endWorkers, hasWorkers, startWorkersFor } from "./workers.ts";

/** A task gets this much more room than the text before it needed. */
const ROOM_TO_SPARE = 1.2;

/** Whole lines of a plain file that have yet to be read. */
export interface UnreadLines {
  location: FileLocation;
  position: number;
  length: number;
  /** For the main thread. It throws if they are no longer there. */
  read(into: Uint8Array): void;
}

/** The address of what the scanners must know of a table, or of a log. */
export interface RowLayout {
  table?: number;
  log?: number;
}

/** A text in a slot, and the task that scans it. */
export interface Scan {
  readonly task: number;
  readonly text: Uint8Array;
  readonly plan: Plan;
  /** Those with which it was queued. */
  readonly readings: TimeReadings;
  readonly unread: UnreadLines | undefined;
  /** All that it has been lent. Those from `active` on are in the task's hands. */
  readonly spaces: Space[];
  active: number;
}

export class ScanPool {
  /** The main thread's. */
  readonly scanner: Scanner = new Scanner(words, wasm);
  /** The one used last is the likeliest to be in the cache. */
  private readonly freeTasks: number[] = [];
  private readonly thread: ScanThread = {
    words,
    wasm,
    scanner: this.scanner,
    transfer: (task) => this.tryToRead(this.scans.get(task)!),
  };
  /** By task. */
  private readonly scans = new Map<number, Scan>();
  private expectedBytes = 0;

  constructor(readonly arena: Arena, private readonly threads: number | undefined) {
    for (let task = layout.SPLICE_TASK; task > layout.TASKS;) this.freeTasks.push(task -= layout.TASK_BYTES);
  }

  get hasWorkers(): boolean {
    return hasWorkers();
  }

  /** Whether a text may be queued before it is needed. Tasks are left for one that is, and for a look ahead. */
  get hasSpareTask(): boolean {
    return this.freeTasks.length > 2;
  }

  /** Announces text that is to be scanned, so that workers start as soon as they are sure to pay. */
  expect(bytes: number): void {
    startWorkersFor(this.expectedBytes += bytes, this.threads);
  }

  /** The slot that `submit` will queue. */
  nextSlot(): Uint8Array {
    const slot = this.freeTasks.at(-1)! + layout.TASK_SLOT;
    return bytes.subarray(slot, slot + layout.SLOT_BYTES);
  }

  /** Queues whole lines, which without a layout are JSON: so many bytes of the slot, or some of a file. */
  submit(lines: number | UnreadLines, plan: Plan, { table = 0, log = 0 }: RowLayout = {}): Scan {
    const [length, unread] = typeof lines === "number" ? [lines] : [lines.length, lines];
    const text = this.nextSlot().subarray(0, length);
    const task = this.freeTasks.pop()!;
    const scan = { task, text, plan, readings: plan.guess ?? plan.readings, unread, spaces: [], active: 0 };
    this.scans.set(task, scan);
    this.set(task, layout.TASK_FILE, unread === undefined ? 0 : keepLocation(this.arena, unread.location));
    doubles[task + layout.TASK_FILE_POSITION >> 3] = unread?.position ?? 0;
    this.set(task, layout.TASK_SERIAL, words[QUEUED_COUNT]!);
    this.set(task, layout.TASK_PLAN, plan.address);
    this.set(task, layout.TASK_TABLE, table);
    this.set(task, layout.TASK_LOG, log);
    this.set(task, layout.TASK_LENGTH, length);
    this.rewind(task, scan.readings);
    this.lend(scan, length * plan.growth * ROOM_TO_SPARE);
    enqueue(words, task);
    if (this.hasWorkers) Atomics.notify(words, QUEUED_COUNT, 1);
    return scan;
  }

  /** Sees a scan through. Its rows and their entries are good until `finish`. */
  complete(scan: Scan): Rows {
    const { task, text, plan } = scan;
    this.join(scan);
    const used = this.takeBack(scan);
    if (this.get(task, layout.TASK_FILE) !== 0) scan.unread!.read(text);
    if (!areSameReadings(scan.readings, plan.readings)) this.rescan(scan);
    else plan.growth = (used + this.scanRest(scan)) / text.length;
    return this.rowsSoFar(scan);
  }

  /** For one that is complete. Its rows stay where they are, and its earlier entries stay good. */
  rescan(scan: Scan): void {
    this.scanner.forgetNews(scan.plan.address);
    this.rewind(scan.task, scan.plan.readings);
    this.scanRest(scan);
  }

  /** For a look at one that is not complete: the rows for which its task had room. */
  rowsSoFar(scan: Scan): Rows {
    this.join(scan);
    return new Rows(bytes.buffer, scan.task + layout.TASK_ROWS, this.get(scan.task, layout.TASK_ROW_COUNT));
  }

  finish(scan: Scan): void {
    this.join(scan);
    this.takeBack(scan);
    // The partly used space is the first of those with room, and should be the first to be lent again.
    for (const space of scan.spaces.toReversed()) this.arena.giveBack(space);
    this.set(scan.task, layout.TASK_STATE, FREE);
    this.freeTasks.push(scan.task);
  }

  /** Once it returns no thread writes to the memory, which the next run may want. */
  close(): void {
    endWorkers();
    for (const task of [...this.scans.keys(), layout.SPLICE_TASK, layout.WRITE_TASK]) withdraw(words, task);
  }

  private rewind(task: number, { spellings, shift, lengths, template }: TimeReadings): void {
    this.set(task, layout.TASK_SCANNED, 0);
    this.set(task, layout.TASK_ROW_COUNT, 0);
    this.set(task, layout.TASK_TIME_SPELLINGS, spellings);
    this.set(task, layout.TASK_TIME_SHIFT, shift);
    this.set(task, layout.TASK_TIME_LENGTHS, lengths);
    this.set(task, layout.TASK_TEMPLATE, template);
  }

  /** Works on it, or on others, until it is done. */
  private join({ task }: Scan): void {
    const state = task + layout.TASK_STATE >> 2;
    while (Atomics.load(words, state) !== DONE) {
      if (!runIfUnclaimed(this.thread, task) && !runOldestScan(this.thread)) {
        Atomics.wait(words, state, CLAIMED);
      }
    }
  }

  /** On this thread. Gives how much room that has used. */
  private scanRest(scan: Scan): number {
    let used = 0;
    while (this.get(scan.task, layout.TASK_SCANNED) < scan.text.length) {
      this.lend(scan, 2 * SEGMENT_BYTES);
      this.scanner.scan(scan.task);
      used += this.takeBack(scan);
    }
    return used;
  }

  /** A failure is met again in the text's own turn. */
  private tryToRead({ unread, text }: Scan): boolean {
    try {
      unread!.read(text);
      return true;
    } catch {
      return false;
    }
  }

  private lend({ task, spaces }: Scan, room: number): void {
    let count = 0;
    do {
      const space = this.arena.lend();
      spaces.push(space);
      words.set([space.start, space.end], (task + layout.TASK_SPACES >> 2) + 2 * count);
      room -= space.end - space.start;
    } while (++count < layout.MOST_SPACES && room > 0);
    this.set(task, layout.TASK_SPACE_COUNT, count);
  }

  /** Gives how much of its active spaces the task has used. */
  private takeBack(scan: Scan): number {
    let used = 0;
    for (let field = layout.TASK_SPACES; scan.active < scan.spaces.length; field += 8) {
      const space = scan.spaces[scan.active++]!;
      const end = this.get(scan.task, field);
      used += end - space.start;
      space.start = end;
    }
    return used;
  }

  private get(task: number, field: number): number {
    return words[task + field >> 2]!;
  }

  private set(task: number, field: number, value: number): void {
    words[task + field >> 2] = value;
  }
}
