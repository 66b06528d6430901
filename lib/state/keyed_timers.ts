// A process module's value and event-time timers for each key, as plain data.

import { heapOf, heapPop, heapPush } from "./heap.ts";
import {
  addSlot,
  findSlot,
  removeSlot,
  type Slot,
  slotsIn,
  type SlotTable,
  slotTable,
} from "./slot_table.ts";

export interface KeySlot extends Slot<KeySlot> {
  key: unknown;
  value: unknown;
  /** One pending timer. Most keys have no other, and are spared a map. */
  timer: Timer | undefined;
  /** Each further pending timer's time, and its `serial`. */
  timers: Map<number, number> | undefined;
  /** Whether it is among the `slots`. */
  isKept: boolean;
}

export interface Timer {
  ts: number;
  /** Timers of one time fire in the order in which they were set. */
  serial: number;
  slot: KeySlot;
}

/** Cleared timers stay in `queue` and `heap` until they are reached or outnumber the rest. */
export interface KeyedTimers {
  /** The keys that have a value or a timer. */
  slots: SlotTable<KeySlot>;
  /** From `queueStart` on, timers that were set in the order of their times, as most are. */
  queue: Timer[];
  queueStart: number;
  /** All the others. */
  heap: Timer[];
  cleared: number;
  serial: number;
}

/** The timers that have left the queue are cut off once they are so many, and half of it. */
const LEAST_CUT = 256;
/** The bits that V8 holds without a box. */
const SMALL_INTEGER = 2 ** 30 - 1;

const isSooner = (a: Timer, b: Timer): boolean => (a.ts - b.ts || a.serial - b.serial) < 0;
const isPending = (timer: Timer): boolean =>
  timer.slot.timer === timer || timer.slot.timers?.get(timer.ts) === timer.serial;

export function keyedTimers(): KeyedTimers {
  return { slots: slotTable(), queue: [], queueStart: 0, heap: [], cleared: 0, serial: 0 };
}

/** A new slot is not kept before `keepOrFree`. */
export function slotOf({ slots }: KeyedTimers, id: string, idHash: number): KeySlot {
  const hash = idHash & SMALL_INTEGER;
  return findSlot(slots, id, hash) ??
    {
      id,
      hash,
      next: undefined,
      key: undefined,
      value: undefined,
      timer: undefined,
      timers: undefined,
      isKept: false,
    };
}

/**
 * Hashes differ from run to run. Checkpoints before format 3 have a Map of slots, and every timer in the heap and in its
 * slot's `timers`.
 */
export function restoredTimers(
  saved: Omit<KeyedTimers, "slots"> & { slots: KeyedTimers["slots"] | Map<string, KeySlot> },
  hashOfId: (id: string) => number,
): KeyedTimers {
  const timers = { ...keyedTimers(), ...saved, slots: slotTable<KeySlot>() };
  for (const slot of saved.slots instanceof Map ? saved.slots.values() : slotsIn(saved.slots)) {
    keepOrFree(timers, Object.assign(slot, { hash: hashOfId(slot.id) & SMALL_INTEGER, isKept: false }));
  }
  return timers;
}

export function setTimer(timers: KeyedTimers, slot: KeySlot, ts: number): void {
  if (slot.timer?.ts === ts || slot.timers?.has(ts)) return;
  const { queue } = timers;
  const timer = { ts, serial: timers.serial++, slot };
  if (slot.timer === undefined) slot.timer = timer;
  else (slot.timers ??= new Map()).set(ts, timer.serial);
  if (timers.queueStart === queue.length || queue[queue.length - 1]!.ts <= ts) queue.push(timer);
  else heapPush(timers.heap, timer, isSooner);
}

export function clearTimer(timers: KeyedTimers, slot: KeySlot, ts: number): void {
  const { queue, queueStart, heap } = timers;
  if (!forget(slot, ts) || ++timers.cleared * 2 <= heap.length + queue.length - queueStart) return;
  timers.queue = queue.slice(queueStart).filter(isPending);
  timers.heap = heapOf(heap.filter(isPending), isSooner);
  timers.cleared = timers.queueStart = 0;
}

/** Removes and gives the earliest timer, if `watermark` has reached it. */
export function takeDueTimer(timers: KeyedTimers, watermark: number): Timer | undefined {
  for (let timer; (timer = earliest(timers)) !== undefined && timer.ts <= watermark; timers.cleared--) {
    removeEarliest(timers, timer);
    if (isPending(timer) && forget(timer.slot, timer.ts)) return timer;
  }
  return undefined;
}

/** The time of the earliest timer that has not been cleared. */
export function nextTimer(timers: KeyedTimers): number | undefined {
  for (let timer; (timer = earliest(timers)) !== undefined; timers.cleared--) {
    if (isPending(timer)) return timer.ts;
    removeEarliest(timers, timer);
  }
  return undefined;
}

/** After a call: keeps the slot only if there is something in it. */
export function keepOrFree(timers: KeyedTimers, slot: KeySlot): void {
  if (slot.timers?.size === 0) slot.timers = undefined;
  const isNeeded = slot.value !== undefined || slot.timer !== undefined || slot.timers !== undefined;
  if (isNeeded === slot.isKept) return;
  slot.isKept = isNeeded;
  if (isNeeded) addSlot(timers.slots, slot);
  else removeSlot(timers.slots, slot);
}

/** Says whether the slot had a timer at that time. */
function forget(slot: KeySlot, ts: number): boolean {
  if (slot.timer?.ts !== ts) return slot.timers?.delete(ts) ?? false;
  slot.timer = undefined;
  return true;
}

function earliest({ queue, queueStart, heap }: KeyedTimers): Timer | undefined {
  const queued = queueStart < queue.length ? queue[queueStart] : undefined;
  return heap.length === 0 || (queued !== undefined && isSooner(queued, heap[0]!)) ? queued : heap[0];
}

function removeEarliest(timers: KeyedTimers, timer: Timer): void {
  const { queue, heap } = timers;
  if (heap.length > 0 && heap[0] === timer) heapPop(heap, isSooner);
  else if (++timers.queueStart >= LEAST_CUT && 2 * timers.queueStart >= queue.length) {
    timers.queue = queue.slice(timers.queueStart);
    timers.queueStart = 0;
  }
}
