// Notes how results are to be put together, and has that done many at a time, by another thread if there is one.
// Copying the records' text is what misses the processor's cache most, and the main thread need not do it.

import type { Window } from "../../../ops/shared/operator.ts";
import type { Arena } from "../../record/arena.ts";
import * as entryLayout from "../../record/layout.ts";
import * as memory from "../../record/memory.ts";
import {
  SPLICE_TASK,
  TASK_OUTPUT,
  TASK_SPLICES,
  TASK_SPLICES_END,
  TASK_STATE,
} from "../../record/scan/layout.ts";
import { keepTexts } from "../../record/scan/plan.ts";
import { DONE, enqueue, QUEUED_COUNT, runIfUnclaimed, withdraw } from "../../record/scan/task.ts";
import { hasWorkers } from "../../record/scan/workers.ts";
import * as layout from "../../record/splice_layout.ts";

// V8 folds a module's own constants into its code, but not imported ones.
const { doubles, wasm, words } = memory;
const { SPLICE_BYTES, SPLICE_END, SPLICE_FORM, SPLICE_LEFT, SPLICE_RIGHT, SPLICE_START, SPLICE_TS } = layout;
const { MOST_UNPACKED_BYTES, SIZE } = entryLayout;

const ENOUGH_BYTES = 1 << 20;
const ENOUGH_SPLICES = 6000;
/** A single result may have any number. */
const MOST_SPLICES = 6500;
/** Less than this is done sooner than it is handed over. */
const BYTES_WORTH_A_THREAD = 64 << 10;

export interface Form {
  address: number;
  /** Of its texts. */
  length: number;
}

/** It has one record fewer than texts. */
export function keepForm(arena: Arena, head: number, ...texts: string[]): Form {
  const list = keepTexts(arena, texts) >> 2;
  const address = arena.keep(
    Int32Array.of(head, texts.length - 1, ...words.subarray(list, list + 2 * texts.length)),
  );
  return { address, length: 3 * texts.join("").length };
}

export class Splicer {
  /** About as much as the splices that have been noted will write, and at least half of it. */
  bytes = 0;
  /** Those splices lie between these addresses. The spare list is the one that was handed over last. */
  private start: number;
  private end: number;
  private spare: number;
  private isHandedOver = false;

  constructor(private readonly arena: Arena) {
    this.end = this.start = arena.reserve(MOST_SPLICES * SPLICE_BYTES);
    this.spare = arena.reserve(MOST_SPLICES * SPLICE_BYTES);
  }

  get isIdle(): boolean {
    return this.bytes === 0 && !this.isHandedOver;
  }

  /** Whether it is time to splice. */
  get hasEnough(): boolean {
    return this.bytes >= ENOUGH_BYTES || this.end - this.start >= ENOUGH_SPLICES * SPLICE_BYTES;
  }

  /** Whether nothing more may be added before that. */
  get isFull(): boolean {
    return this.bytes >= 2 * ENOUGH_BYTES || this.end - this.start === MOST_SPLICES * SPLICE_BYTES;
  }

  /** Whether `takeBack` has something to give, and would not have to wait. */
  get isDone(): boolean {
    return this.isHandedOver && Atomics.load(words, SPLICE_TASK + TASK_STATE >> 2) === DONE;
  }

  /** The records are addresses, or 0 for `null`. They must stay good until they are spliced or handed over. */
  add(form: Form, left: number, right: number, ts: number, window: Window | undefined): void {
    const at = this.end;
    doubles[at + SPLICE_TS >> 3] = ts;
    doubles[at + SPLICE_START >> 3] = window === undefined ? NaN : window.start;
    if (window !== undefined) doubles[at + SPLICE_END >> 3] = window.end;
    words[at + SPLICE_LEFT >> 2] = left;
    words[at + SPLICE_RIGHT >> 2] = right;
    words[at + SPLICE_FORM >> 2] = form.address;
    this.end = at + SPLICE_BYTES;
    this.bytes += form.length + words[left + SIZE >> 2]! + words[right + SIZE >> 2]! +
      words[MOST_UNPACKED_BYTES >> 2]!;
  }

  /** Writes them from `to` on, and gives the end. Nothing may be handed over. */
  splice(to: number): number {
    const end = wasm.spliceAll(this.start, this.end, to);
    this.clear();
    return end;
  }

  /** In the place of `splice`, if that pays. Says whether it did. */
  handOver(to: number): boolean {
    if (this.bytes < BYTES_WORTH_A_THREAD || !hasWorkers()) return false;
    words[SPLICE_TASK + TASK_SPLICES >> 2] = this.start;
    words[SPLICE_TASK + TASK_SPLICES_END >> 2] = this.end;
    words[SPLICE_TASK + TASK_OUTPUT >> 2] = to;
    [this.start, this.spare] = [this.spare, this.start];
    this.clear();
    this.arena.suspendFreeing(finishTask);
    enqueue(words, SPLICE_TASK);
    Atomics.notify(words, QUEUED_COUNT, 1);
    return this.isHandedOver = true;
  }

  /** Sees through what was handed over, if anything was, and gives the end of its text. */
  takeBack(): number | undefined {
    if (!this.isHandedOver) return undefined;
    this.arena.resumeFreeing();
    this.isHandedOver = false;
    return words[SPLICE_TASK + TASK_OUTPUT >> 2];
  }

  private clear(): void {
    this.end = this.start;
    this.bytes = 0;
  }
}

function finishTask(): void {
  runIfUnclaimed({ words, wasm, transfer: () => false }, SPLICE_TASK);
  withdraw(words, SPLICE_TASK);
}
