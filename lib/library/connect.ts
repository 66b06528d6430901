import type { Operator } from "../../ops/shared/operator.ts";
import type { ProcessModule } from "../../ops/shared/process_types.ts";
import { type RecordSink, Union } from "../../ops/union.ts";
import { Options } from "./options/checks.ts";
import { KEY_OPTIONS, orderOf, planSides, SIDED_TIME_OPTIONS } from "./options/inputs.ts";
import type { Input, KeyedOptions, OrderOptions, SidedTimeOptions } from "./options/types.ts";
import { runProcess } from "./process.ts";
import type { Results } from "./run/results.ts";
import { run } from "./run/run.ts";
import type { ValueItem } from "./values/value_item.ts";
import { shown } from "./wording.ts";

export interface ConnectOptions<Left, Right, FromLeft = { left: Left }, FromRight = { right: Right }>
  extends SidedTimeOptions<Left, Right>, OrderOptions {
  /** One result for each record, or none for `undefined`. */
  leftMap?: (record: Left) => FromLeft | undefined;
  rightMap?: (record: Right) => FromRight | undefined;
  /** One result for each element. */
  leftFlatMap?: (record: Left) => Iterable<FromLeft | undefined> | null | undefined;
  rightFlatMap?: (record: Right) => Iterable<FromRight | undefined> | null | undefined;
}

/** A method's parameter may be declared narrower than `unknown`, where a function's may not. */
type SideOutput = { take(value: unknown): unknown }["take"];

export interface ProcessOptions<Left, Right, State = unknown, Result = unknown, Rule = unknown>
  extends KeyedOptions<Left, Right>, OrderOptions {
  process: ProcessModule<Left, Right, State, Result, Rule>;
  /** A callback for each name that the module gives to `ctx.side`. A promise that one gives is awaited. */
  side?: Record<string, SideOutput>;
  /** The right input then needs no key, goes first at one time, and alone may change `ctx.broadcast`. */
  broadcast?: boolean;
}

const MAP_OPTIONS = ["leftMap", "rightMap", "leftFlatMap", "rightFlatMap"];
const PROCESS_OPTIONS = [...KEY_OPTIONS, "side", "broadcast"];
const KNOWN = [...MAP_OPTIONS, "process", ...PROCESS_OPTIONS, ...SIDED_TIME_OPTIONS, "order"];

/**
 * Runs a process module over two inputs, as Flink runs a `CoProcessFunction`, and gives what it emits.
 *
 * Calls come in time order: at one time left records, then right, then timers. Each key has a state and
 * timers of its own; without a key all records share one. All timers fire by the end of the inputs. With
 * `order: "arrival"` a record needs no time, and none is late.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { connect, type ProcessModule } from "../../mod.ts";
 *
 * type Event = { id: string; ts: number };
 * const unpaid: ProcessModule<Event, Event, Event, string> = {
 *   left(order, ctx) {
 *     ctx.state = order;
 *     ctx.setTimer(ctx.ts + 5000);
 *   },
 *   right(_payment, ctx) {
 *     ctx.state = undefined;
 *   },
 *   timer(_ts, ctx) {
 *     if (ctx.state) ctx.emit(ctx.state.id);
 *     ctx.state = undefined;
 *   },
 * };
 *
 * const orders = [{ id: "a", ts: 0 }, { id: "b", ts: 1000 }];
 * const payments = [{ id: "a", ts: 4000 }, { id: "b", ts: 9000 }];
 * assert.deepEqual(await Array.fromAsync(connect(orders, payments, { key: "id", process: unpaid })), ["b"]);
 * ```
 */
export function connect<Left, Right, State, Result, Rule>(
  left: Input<Left>,
  right: Input<Right>,
  options: ProcessOptions<Left, Right, State, Result, Rule>,
): ReadableStream<Result>;
/**
 * Two inputs of different shapes as one stream, in the order that `union` would give.
 *
 * A record becomes `{ left }` or `{ right }`, unless its side has a map or a flat map. None is dropped for
 * being late.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { connect } from "../../mod.ts";
 *
 * assert.deepEqual(await Array.fromAsync(connect([1], ["a b"])), [{ left: 1 }, { right: "a b" }]);
 *
 * const words = connect([1], ["a b"], { leftMap: (n) => `#${n}`, rightFlatMap: (line) => line.split(" ") });
 * assert.deepEqual(await Array.fromAsync(words), ["#1", "a", "b"]);
 * ```
 */
export function connect<Left, Right, FromLeft = { left: Left }, FromRight = { right: Right }>(
  left: Input<Left>,
  right: Input<Right>,
  options?: ConnectOptions<Left, Right, FromLeft, FromRight>,
): ReadableStream<NoInfer<FromLeft | FromRight>>;
export function connect(left: unknown, right: unknown, options: unknown = {}): ReadableStream<unknown> {
  const given = new Options("connect", options, KNOWN);
  given.refuseWith("process", ...MAP_OPTIONS);
  given.requireWith(PROCESS_OPTIONS, "process");
  if (given.has("process")) return runProcess(given, left, right);

  const plans = planSides(given, left, right, "if named");
  const order = orderOf(given) ?? (plans[0]!.times === undefined ? "arrival" : "time");
  return run(given, plans, (results): Operator<ValueItem> => {
    const writers = ["left", "right"].map((side) => writerFor(side, given, results));
    const record = (_position: number, { input, value }: ValueItem): void => writers[input]!(value);
    return new Union(order, results.sink<RecordSink<ValueItem>>({ record }));
  });
}

function writerFor(side: string, options: Options, results: Results): (record: unknown) => void {
  options.refuseWith(`${side}Map`, `${side}FlatMap`);
  const map = options.get(`${side}Map`)?.callback();
  const flatMap = options.get(`${side}FlatMap`)?.callback();
  if (map !== undefined) return (record) => results.addIfDefined(map(record));
  if (flatMap === undefined) return (record) => results.add({ [side]: record });
  return (record) => {
    const elements = flatMap(record) ?? [];
    if (typeof elements !== "object" || !(Symbol.iterator in elements)) {
      throw options.misuse(`${side}FlatMap must give an array or an iterable, but gave ${shown(elements)}`);
    }
    for (const element of elements as Iterable<unknown>) results.addIfDefined(element);
  };
}
