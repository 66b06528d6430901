// Lists rows, and has them spliced into text many at a time, by another thread if there is one. Copying the
// records' text is what misses the processor's cache most, and the main thread need not do it.

import type { Arena } from "../../record/arena.ts";
import * as layout from "../../record/layout.ts";
import { type Layouts, layoutsOf } from "../../record/layouts.ts";
import * as memory from "../../record/memory.ts";
import {
  SPLICE_TASK,
  TASK_OUTPUT,
  TASK_SPLICES,
  TASK_SPLICES_END,
  TASK_STATE,
} from "../../record/scan/layout.ts";
import { DONE, enqueue, QUEUED_COUNT, runIfUnclaimed, withdraw } from "../../record/scan/task.ts";
import { hasWorkers } from "../../record/scan/workers.ts";
import * as rows from "../../record/splice_layout.ts";
import type { Row, Template } from "./row.ts";

// V8 folds these into its code, but not imports.
const { SIZE } = layout;
const { doubles, wasm, words } = memory;
const { END, LEFT, NUMBER, RIGHT, ROW_BYTES, ROW_TEMPLATE, START, TEXT, TS } = rows;

const ENOUGH_BYTES = 1 << 20;
const ENOUGH_ROWS = 4200;
/** A group's result may have any number. */
const MOST_ROWS = 4600;
/** Less than this is done sooner than it is handed over. */
const BYTES_WORTH_A_THREAD = 64 << 10;

export class Splicer {
  /** About as much as the rows in the list will write, and at least half of it. */
  bytes = 0;
  /** The list lies between these addresses. The spare list is the one that was handed over last. */
  private start: number;
  private end: number;
  private spare: number;
  private isHandedOver = false;
  private readonly layouts: Layouts;

  constructor(private readonly arena: Arena) {
    this.end = this.start = arena.reserve(MOST_ROWS * ROW_BYTES);
    this.spare = arena.reserve(MOST_ROWS * ROW_BYTES);
    this.layouts = layoutsOf(arena);
  }

  get isIdle(): boolean {
    return this.bytes === 0 && !this.isHandedOver;
  }

  /** Whether it is time to splice. */
  get hasEnough(): boolean {
    return this.bytes >= ENOUGH_BYTES || this.end - this.start >= ENOUGH_ROWS * ROW_BYTES;
  }

  /** Whether it must splice before it takes another row. */
  get isFull(): boolean {
    return this.bytes >= 2 * ENOUGH_BYTES || this.end - this.start === MOST_ROWS * ROW_BYTES;
  }

  /** Whether `takeBack` has something to give, and would not have to wait. */
  get isDone(): boolean {
    return this.isHandedOver && Atomics.load(words, SPLICE_TASK + TASK_STATE >> 2) === DONE;
  }

  /** The row's records must stay good until they are spliced or handed over. */
  add(template: Template, { ts, window, number, text }: Row, left: number, right: number): void {
    const at = this.end;
    doubles[at + TS >> 3] = ts;
    if (window !== undefined) {
      doubles[at + START >> 3] = window.start;
      doubles[at + END >> 3] = window.end;
    }
    doubles[at + NUMBER >> 3] = number;
    words[at + LEFT >> 2] = left;
    words[at + RIGHT >> 2] = right;
    words[at + TEXT >> 2] = text.start;
    words[(at + TEXT >> 2) + 1] = text.length;
    words[at + ROW_TEMPLATE >> 2] = template.address;
    this.end = at + ROW_BYTES;
    this.bytes += template.length + text.length + words[left + SIZE >> 2]! + words[right + SIZE >> 2]! +
      this.layouts.mostGrowth;
  }

  /** Writes the rows from `to` on, and gives the end. What was handed over must have been taken back. */
  splice(to: number): number {
    const end = wasm.spliceAll(this.start, this.end, to);
    this.clear();
    return end;
  }

  /** Has another thread splice the rows, if that pays. Says whether it did. */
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

  /** Waits for the rows that were handed over, if any were, and gives the end of their text. */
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
