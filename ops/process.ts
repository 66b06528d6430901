// Connect with a process module: the user's functions, called per record and timer with keyed state.
//
// Calls come in time order: at one time left records, then right, then timers. With broadcast, the right
// input goes first, has no key, and alone may change the shared map. A late record takes no part. In arrival
// order none is late. A record that lacks its key matches nothing, so it gets a state of its own.

import { MAX_TIMERS_AFTER_END } from "../lib/limits.ts";
import { type Item, LEFT, NO_KEY } from "../lib/state/item.ts";
import {
  keepOrFree,
  type KeyedTimers,
  keyedTimers,
  type KeySlot,
  takeDueTimer,
  type Timer,
} from "../lib/state/keyed_timers.ts";
import { type Admission, DROP_LATE, NEVER_LATE } from "../lib/time/admission.ts";
import type { Feed, Operator, ResultSink } from "./shared/operator.ts";
import { type Call, contextOf, type Emitter, readOnly } from "./shared/process_context.ts";
import type { ProcessContext, ProcessModule } from "./shared/process_types.ts";

export interface ProcessHost<T> extends ResultSink, Emitter<T> {
  valueOf(record: T): unknown;
  keyOf(record: T): unknown;
  /** What to stop the run with when the module throws. */
  failure(thrown: unknown, call: { record: T } | { timer: Timer }): unknown;
}

export interface ProcessOptions {
  module: ProcessModule;
  keyed: boolean;
  broadcast: boolean;
  order: "time" | "arrival";
}

/** A module may run long, or grow its state, without writing anything. */
const CALLS_PER_PAUSE = 256;

export class Process<T extends Item> implements Operator<T> {
  readonly order: Operator<T>["order"];
  readonly admission: Admission;
  /** `watermark` is the one that the latest record was given with. */
  state: { timers: KeyedTimers; broadcast: Map<unknown, unknown>; watermark: number } = {
    watermark: -Infinity,
    timers: keyedTimers(),
    broadcast: new Map(),
  };

  constructor(private readonly options: ProcessOptions, private readonly host: ProcessHost<T>) {
    const inTimeOrder = options.order === "time";
    this.order = inTimeOrder && options.broadcast ? "time, right first" : options.order;
    this.admission = inTimeOrder ? DROP_LATE : NEVER_LATE;
  }

  *step(feed: Feed<T>): Iterable<void> {
    const { timers } = this.state;
    const rearmed = new WeakMap<KeySlot, number>();
    let calls = 0;
    for (;;) {
      const record = feed.next();
      for (let timer; (timer = takeDueTimer(timers, feed.watermark)) !== undefined;) {
        const pastTheEnd = feed.watermark === Infinity && timer.ts > feed.horizon;
        const { serial } = timers;
        // In time order the feed's own watermark would show how far the inputs had been read.
        const watermark = this.order === "arrival"
          ? feed.watermark
          : Math.max(timer.ts, this.state.watermark);
        this.callTimer(timer, pastTheEnd ? Infinity : watermark);
        if (pastTheEnd && timers.serial > serial) this.refuseEndlessTimers(timer, rearmed);
        if (this.host.full || ++calls % CALLS_PER_PAUSE === 0) yield;
      }
      if (record === undefined) break;
      this.callRecord(record, this.state.watermark = feed.watermark);
      if (this.host.full || ++calls % CALLS_PER_PAUSE === 0) yield;
    }
    if (feed.watermark === Infinity) timers.slots.clear();
  }

  private callRecord(record: T, watermark: number): void {
    const { module, broadcast } = this.options;
    const isLeft = record.input === LEFT;
    const handler = isLeft ? module.left : module.right;
    if (handler === undefined) return;
    const slot = broadcast && !isLeft ? undefined : this.slotOf(record);
    const key = slot === undefined ? null : this.host.keyOf(record);
    if (slot !== undefined && slot.key === undefined) slot.key = key;
    try {
      this.call(handler, this.host.valueOf(record), { key, ts: record.ts, watermark, slot, record });
    } catch (thrown) {
      throw this.host.failure(thrown, { record });
    }
  }

  private callTimer(timer: Timer, watermark: number): void {
    const { ts, slot } = timer;
    try {
      this.call(this.options.module.timer ?? ignore, ts, { key: slot.key, ts, watermark, slot });
    } catch (thrown) {
      throw this.host.failure(thrown, { timer });
    }
  }

  private call<V>(handler: (value: V, ctx: ProcessContext) => unknown, value: V, call: Call<T>): void {
    const { timers, broadcast } = this.state;
    const shared = this.options.broadcast && call.slot !== undefined ? readOnly(broadcast) : broadcast;
    const returned = handler.call(this.options.module, value, contextOf(call, timers, shared, this.host));
    if (returned instanceof Promise) {
      returned.catch(ignore);
      throw new TypeError("it returned a promise; calls come in order, so they cannot be async");
    }
    if (call.slot !== undefined) keepOrFree(timers, call.slot);
  }

  /** A periodic timer would otherwise never let the run end. */
  private refuseEndlessTimers(timer: Timer, rearmed: WeakMap<KeySlot, number>): void {
    const count = (rearmed.get(timer.slot) ?? 0) + 1;
    rearmed.set(timer.slot, count);
    if (count <= MAX_TIMERS_AFTER_END) return;
    const cause = `this key's timers have set ${MAX_TIMERS_AFTER_END} new ones since the inputs ended`;
    throw this.host.failure(new RangeError(`${cause}; set none when ctx.watermark is Infinity`), { timer });
  }

  private slotOf(record: T): KeySlot {
    const alone = this.options.keyed && record.hash === NO_KEY;
    // No key's id starts with a zero byte and a blank.
    const id = alone ? `\0 ${record.input} ${record.ordinal}` : record.keyId();
    return this.state.timers.slots.get(id) ?? { id, key: undefined, value: undefined, timers: undefined };
  }
}

function ignore(): void {}
