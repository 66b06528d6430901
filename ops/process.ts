// Process: the user's functions, called per record and timer with keyed state, over one input or two.
//
// Calls come in time order: at one time left records, then right, then timers. With broadcast, the right
// input goes first, has no key, and alone may change the shared map. With preload, all of it goes before any
// left record, and has no time. A late record takes no part. In arrival order, and without time, none is late.
// A record that lacks its key matches nothing, so it gets a state of its own.

import { MAX_TIME, MAX_TIMERS_AFTER_END } from "../lib/limits.ts";
import { LEFT, type Records } from "../lib/state/backend.ts";
import {
  keepOrFree,
  type KeyedTimers,
  keyedTimers,
  type KeySlot,
  nextTimer,
  restoredTimers,
  slotOf,
  takeDueTimer,
  type Timer,
} from "../lib/state/keyed_timers.ts";
import { slotTable } from "../lib/state/slot_table.ts";
import { type Admission, DROP_LATE, NEVER_LATE } from "../lib/time/admission.ts";
import type { Context, OperatorInstance, Order, Traits } from "./shared/definition.ts";
import type { Feed, Operator, ResultSink } from "./shared/operator.ts";
import type { Options } from "./shared/options.ts";
import { CallContext, type CallScope, type Emitter, readOnly } from "./shared/process_context.ts";
import type { ProcessContext, ProcessFunction, ProcessModule } from "./shared/process_types.ts";
import { Unparsed } from "./shared/unparsed.ts";

export interface ProcessSpec<Code, Target> {
  kind: "process";
  module: Code;
  broadcast: boolean;
  sides: { name: string; to: Target }[];
  preload?: true;
}

/** A module as it was loaded: it may have the functions for one input, or those for two. */
export type AnyModule = ProcessFunction & ProcessModule;

export interface ProcessSinks<T, Code, Target> {
  host(spec: ProcessSpec<Code, Target>): { module: AnyModule; host: ProcessHost<T> };
}

export interface ProcessHost<T> extends ResultSink, Emitter<T> {
  valueOf(record: T): unknown;
  /** `id` is that of the record's key, if it has one. */
  keyOf(record: T, id: string): unknown;
  /** What to stop the run with when the module throws. */
  failure(thrown: unknown, call: { record: T } | { timer: Timer }): unknown;
}

/** `option` is the one that names the module. */
export function read<Code, Target>(
  options: Options<Code, Target>,
  option = "module",
): ProcessSpec<Code, Target> {
  const module = options.code(option);
  if (module === undefined) throw options.refusal({ kind: "missing", what: "a module", options: [option] });
  return {
    kind: "process",
    module,
    broadcast: options.switched("broadcast") ?? false,
    sides: options.sideOutputs(),
    preload: options.switched("preload"),
  };
}

export function traits({ preload }: ProcessSpec<unknown, unknown>, inputs: number): Traits {
  const time = inputs === 2 && !preload ? "required" : "optional";
  return { time, toleratesMissingTime: true, order: "changes results" };
}

export function create<T, Code, Target>(
  spec: ProcessSpec<Code, Target>,
  { store, sources, keyed, timed, order }: Context<T>,
  sinks: ProcessSinks<T, Code, Target>,
): OperatorInstance<T, never> {
  const { module, host } = sinks.host(spec);
  const { broadcast, preload = false } = spec;
  const handlers = recordFunctions(sources.length).map((name) => module[name]);
  const settings = { module, handlers, keyed, broadcast, preload, order: timed ? order : "arrival" };
  const operator = new Process(settings, store.records, host);
  return { operator, figures: () => ({ nextTimer: nextTimer(operator.state.timers) }) };
}

/** The names of a module's functions for records, by input. */
export function recordFunctions(inputs: number): ("record" | "left" | "right")[] {
  return inputs === 1 ? ["record"] : ["left", "right"];
}

/** A module that only has the functions for the other number of inputs would silently be given no record. */
export function isModuleFor(inputs: number, value: unknown): value is AnyModule {
  const module: AnyModule = Object(value);
  const given = recordFunctions(inputs).filter((name) => module[name] !== undefined);
  const isForOther = recordFunctions(inputs === 1 ? 2 : 1).some((name) => module[name] !== undefined);
  const members = [...given.map((name) => module[name]), module.timer].filter((it) => it !== undefined);
  return members.length > 0 && members.every((it) => typeof it === "function") &&
    (given.length > 0 || !isForOther);
}

type Handler = (value: unknown, ctx: ProcessContext) => unknown;

interface ProcessSettings {
  module: AnyModule;
  /** By input. */
  handlers: (Handler | undefined)[];
  keyed: boolean;
  broadcast: boolean;
  preload: boolean;
  order: Order;
}

/** Positions are finite, and this one is before every time. */
const PRELOADED = -MAX_TIME - 1;

/** The records without a time are the preloaded ones. */
const PRELOAD_FIRST: Admission = {
  isLate: DROP_LATE.isLate,
  position: (ts, watermark) => Number.isNaN(ts) ? PRELOADED : DROP_LATE.position(ts, watermark),
};

/** A module may run long, or grow its state, without writing anything. */
const CALLS_PER_PAUSE = 256;

class Process<T> implements Operator<T> {
  readonly order: Operator<T>["order"];
  readonly admission: Admission;
  /** `watermark` is the one that the latest record was given with. */
  state: { timers: KeyedTimers; broadcast: Map<unknown, unknown>; watermark: number } = {
    watermark: -Infinity,
    timers: keyedTimers(),
    broadcast: new Map(),
  };
  private readonly scope: CallScope<T>;
  /** The slots that have had a record as their state within this step. Most have let go of it by its end. */
  private readonly holdingRecords: KeySlot[] = [];
  /** Within a step: the one that waits for the timers before it. */
  private record: T | undefined = undefined;

  constructor(
    private readonly settings: ProcessSettings,
    private readonly records: Records<T>,
    private readonly host: ProcessHost<T>,
  ) {
    const { order, broadcast, preload } = settings;
    this.scope = { timers: this.state.timers, to: host };
    this.order = order === "time" && broadcast ? "time, right first" : order;
    this.admission = order === "arrival" ? NEVER_LATE : preload ? PRELOAD_FIRST : DROP_LATE;
  }

  restore(state: object): void {
    this.state = state as typeof this.state;
    this.state.timers = restoredTimers(this.state.timers, (id) => this.records.hashOfId(id));
    this.scope.timers = this.state.timers;
  }

  *step(feed: Feed<T>): Iterable<void> {
    const rearmed = new WeakMap<KeySlot, number>();
    while (this.runUntilPause(feed, rearmed)) yield;
    for (const { value } of this.holdingRecords.splice(0)) if (value instanceof Unparsed) value.keep();
    if (feed.watermark === Infinity) this.state.timers.slots = slotTable();
  }

  /** Says whether it has paused. V8 makes much better code of a plain method than of a generator. */
  private runUntilPause(feed: Feed<T>, rearmed: WeakMap<KeySlot, number>): boolean {
    const { state, state: { timers } } = this;
    for (let calls = 0; calls < CALLS_PER_PAUSE; calls++) {
      const record = this.record ??= feed.next();
      const timer = takeDueTimer(timers, feed.watermark);
      if (timer !== undefined) this.fire(timer, feed, rearmed);
      else if (record === undefined) return false;
      else {
        this.record = undefined;
        state.watermark = feed.watermark < PRELOADED ? -Infinity : feed.watermark;
        this.callRecord(record, state.watermark);
      }
      if (this.host.full) break;
    }
    return true;
  }

  private fire(timer: Timer, feed: Feed<T>, rearmed: WeakMap<KeySlot, number>): void {
    const { timers, timers: { serial } } = this.state;
    const pastTheEnd = feed.watermark === Infinity && timer.ts > feed.horizon;
    // In time order the feed's own watermark would show how far the inputs had been read.
    const watermark = this.order === "arrival" ? feed.watermark : Math.max(timer.ts, this.state.watermark);
    this.callTimer(timer, pastTheEnd ? Infinity : watermark);
    if (pastTheEnd && timers.serial > serial) this.refuseEndlessTimers(timer, rearmed);
  }

  private callRecord(record: T, watermark: number): void {
    const { records, settings: { module, handlers, broadcast } } = this;
    const input = records.input(record);
    const handler = handlers[input];
    if (handler === undefined) return;
    const slot = broadcast && input !== LEFT ? undefined : this.slotOf(record);
    const key = slot === undefined ? null : this.host.keyOf(record, slot.id);
    if (slot !== undefined && slot.key === undefined) slot.key = key;
    try {
      const ctx = this.contextFor(slot, record, key, records.ts(record), watermark);
      const value = this.host.valueOf(record);
      this.finishCall(slot, handler.call(module, value, ctx));
      if (slot?.value === value && value instanceof Unparsed) this.holdingRecords.push(slot!);
    } catch (thrown) {
      throw this.host.failure(thrown, { record });
    }
  }

  private callTimer(timer: Timer, watermark: number): void {
    const { ts, slot } = timer;
    try {
      const ctx = this.contextFor(slot, undefined, slot.key, ts, watermark);
      this.finishCall(slot, this.settings.module.timer?.(ts, ctx));
    } catch (thrown) {
      throw this.host.failure(thrown, { timer });
    }
  }

  private contextFor(
    slot: KeySlot | undefined,
    record: T | undefined,
    key: unknown,
    ts: number,
    watermark: number,
  ): ProcessContext {
    const { broadcast } = this.state;
    const shared = this.settings.broadcast && slot !== undefined ? readOnly(broadcast) : broadcast;
    return new CallContext(this.scope, slot, record, key, ts, watermark, shared);
  }

  private finishCall(slot: KeySlot | undefined, returned: unknown): void {
    if (returned instanceof Promise) {
      returned.catch(ignore);
      throw new TypeError("it returned a promise; calls come in order, so they cannot be async");
    }
    if (slot !== undefined) keepOrFree(this.state.timers, slot);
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
    const { records } = this;
    const alone = this.settings.keyed && !records.hasKey(record);
    // No key's id starts with a zero byte and a blank.
    const id = alone ? `\0 ${records.input(record)} ${records.ordinal(record)}` : records.keyId(record);
    const hash = alone ? id : records.keyHash(record);
    return slotOf(this.state.timers, id, typeof hash === "number" ? hash : records.hashOfId(id));
  }
}

function ignore(): void {}
