// The `ctx` that a process module's functions are given.

import { clearTimer, type KeyedTimers, type KeySlot, setTimer } from "../../lib/state/keyed_timers.ts";
import type { ProcessContext } from "./process_types.ts";

export interface Call<T> {
  key: unknown;
  ts: number;
  watermark: number;
  /** Absent on the broadcast side, which has no key. */
  slot: KeySlot | undefined;
  /** Absent for a timer. */
  record?: T;
}

export interface Emitter<T> {
  emit(ts: number, value: unknown, record: T | undefined): void;
  side(name: string, value: unknown): void;
}

/** Its functions are closures, so that a module may take them apart: `left(record, { emit })`. */
export class CallContext<T> implements ProcessContext {
  readonly key: unknown;
  readonly ts: number;
  readonly watermark: number;
  readonly emit: (value: unknown) => void;
  readonly side: (name: string, value: unknown) => void;
  readonly setTimer: (ts: number) => void;
  readonly clearTimer: (ts: number) => void;
  readonly #slot: KeySlot | undefined;

  constructor(call: Call<T>, timers: KeyedTimers, readonly broadcast: Map<unknown, unknown>, to: Emitter<T>) {
    ({ key: this.key, ts: this.ts, watermark: this.watermark, slot: this.#slot } = call);
    this.emit = (value) => to.emit(Number.isNaN(call.ts) ? call.watermark : call.ts, value, call.record);
    this.side = (name, value) => to.side(name, value);
    this.setTimer = (ts) => setTimer(timers, keyed(call.slot, "ctx.setTimer"), timerTime(ts));
    this.clearTimer = (ts) => clearTimer(timers, keyed(call.slot, "ctx.clearTimer"), timerTime(ts));
  }

  get state(): unknown {
    return this.#slot?.value;
  }

  set state(value: unknown) {
    keyed(this.#slot, "ctx.state").value = value;
  }
}

function keyed(slot: KeySlot | undefined, used: string): KeySlot {
  if (slot !== undefined) return slot;
  throw new TypeError(`${used} belongs to a key, and the broadcast side has none; use ctx.broadcast`);
}

function timerTime(ts: number): number {
  if (Number.isFinite(ts)) return Math.floor(ts);
  const hint = Number.isNaN(ts)
    ? "; ctx.ts is NaN for a record that has no time, so name its time field"
    : "";
  throw new TypeError(
    `a timer needs a time in epoch milliseconds, but got ${typeof ts} ${String(ts)}${hint}`,
  );
}

const CHANGING_METHODS = new Set<unknown>(["set", "delete", "clear", "getOrInsert", "getOrInsertComputed"]);
const readOnlyViews = new WeakMap<object, Map<unknown, unknown>>();

/** A live view of `map` that refuses changes. */
export function readOnly(map: Map<unknown, unknown>): Map<unknown, unknown> {
  let view = readOnlyViews.get(map);
  if (view !== undefined) return view;
  view = new Proxy(map, {
    get(target, name) {
      if (CHANGING_METHODS.has(name)) return refuseChange;
      const member = Reflect.get(target, name);
      return typeof member === "function" ? member.bind(target) : member;
    },
  });
  readOnlyViews.set(map, view);
  return view;
}

function refuseChange(): never {
  throw new TypeError("ctx.broadcast is read-only on the keyed side; change it in right()");
}
