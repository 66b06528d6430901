// A process module's value and event-time timers for each key, as plain data.

import { heapOf, heapPop, heapPush } from "./heap.ts";

export interface KeySlot {
  id: string;
  key: unknown;
  value: unknown;
  /** Each pending timer's time, and its `serial`. */
  timers: Map<number, number> | undefined;
}

export interface Timer {
  ts: number;
  /** Timers of one time fire in the order in which they were set. */
  serial: number;
  slot: KeySlot;
}

export interface KeyedTimers {
  /** The keys that have a value or a timer. */
  slots: Map<string, KeySlot>;
  /** Cleared timers stay in this heap until they are reached or outnumber the rest. */
  heap: Timer[];
  cleared: number;
  serial: number;
}

const isSooner = (a: Timer, b: Timer): boolean => (a.ts - b.ts || a.serial - b.serial) < 0;
const isPending = ({ ts, serial, slot }: Timer): boolean => slot.timers?.get(ts) === serial;

export function keyedTimers(): KeyedTimers {
  return { slots: new Map(), heap: [], cleared: 0, serial: 0 };
}

export function setTimer(timers: KeyedTimers, slot: KeySlot, ts: number): void {
  if (slot.timers?.has(ts)) return;
  const serial = timers.serial++;
  (slot.timers ??= new Map()).set(ts, serial);
  heapPush(timers.heap, { ts, serial, slot }, isSooner);
}

export function clearTimer(timers: KeyedTimers, slot: KeySlot, ts: number): void {
  if (!slot.timers?.delete(ts) || ++timers.cleared * 2 <= timers.heap.length) return;
  timers.heap = heapOf(timers.heap.filter(isPending), isSooner);
  timers.cleared = 0;
}

/** Removes and gives the earliest timer, if `watermark` has reached it. */
export function takeDueTimer(timers: KeyedTimers, watermark: number): Timer | undefined {
  while (timers.heap.length > 0 && timers.heap[0]!.ts <= watermark) {
    const timer = heapPop(timers.heap, isSooner)!;
    if (isPending(timer)) {
      timer.slot.timers!.delete(timer.ts);
      return timer;
    }
    timers.cleared--;
  }
  return undefined;
}

/** The time of the earliest timer that has not been cleared. */
export function nextTimer(timers: KeyedTimers): number | undefined {
  for (; timers.heap.length > 0 && !isPending(timers.heap[0]!); timers.cleared--) {
    heapPop(timers.heap, isSooner);
  }
  return timers.heap[0]?.ts;
}

/** After a call: keeps the slot only if there is something in it. */
export function keepOrFree(timers: KeyedTimers, slot: KeySlot): void {
  if (slot.timers?.size === 0) slot.timers = undefined;
  if (slot.value === undefined && slot.timers === undefined) timers.slots.delete(slot.id);
  else timers.slots.set(slot.id, slot);
}
