// The `ctx` that a process module's functions are given.

import { clearTimer, type KeyedTimers, type KeySlot, setTimer } from "../../lib/state/keyed_timers.ts";
import type { ProcessContext } from "./process_types.ts";
import { parsed, Unparsed } from "./unparsed.ts";

export interface Emitter<T> {
  emit(ts: number, value: unknown, record: T | undefined): void;
  side(name: string, value: unknown): void;
}

/** What all the calls of a run share. */
export interface CallScope<T> {
  timers: KeyedTimers;
  to: Emitter<T>;
}

/** Its functions are closures, made on demand, so that a module may take them apart: `left(record, { emit })`. */
export class CallContext<T> implements ProcessContext {
  readonly #scope: CallScope<T>;
  /** Absent on the broadcast side, which has no key. */
  readonly #slot: KeySlot | undefined;
  /** Absent for a timer. */
  readonly #record: T | undefined;

  constructor(
    scope: CallScope<T>,
    slot: KeySlot | undefined,
    record: T | undefined,
    readonly key: unknown,
    readonly ts: number,
    readonly watermark: number,
    readonly broadcast: Map<unknown, unknown>,
  ) {
    this.#scope = scope;
    this.#slot = slot;
    this.#record = record;
  }

  get emit(): (value: unknown) => void {
    return (value) => {
      const result = value instanceof Unparsed ? value.toEmit() : value;
      this.#scope.to.emit(Number.isNaN(this.ts) ? this.watermark : this.ts, result, this.#record);
    };
  }

  get side(): (name: string, value: unknown) => void {
    return (name, value) => this.#scope.to.side(name, parsed(value));
  }

  get setTimer(): (ts: number) => void {
    return (ts) => setTimer(this.#scope.timers, keyed(this.#slot, "ctx.setTimer"), timerTime(ts));
  }

  get clearTimer(): (ts: number) => void {
    return (ts) => clearTimer(this.#scope.timers, keyed(this.#slot, "ctx.clearTimer"), timerTime(ts));
  }

  get state(): unknown {
    return parsed(this.#slot?.value);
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
