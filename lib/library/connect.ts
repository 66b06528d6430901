import * as operator from "../../ops/connect.ts";
import type { RecordSink } from "../../ops/shared/operator.ts";
import type { ProcessModule } from "../../ops/shared/process_types.ts";
import type { PlainRecord } from "../state/plain.ts";
import { type Argument, Options } from "./options/checks.ts";
import { SIDED_INPUT_OPTIONS, SIDED_KEY_OPTIONS } from "./options/inputs.ts";
import type { Input, KeyedOptions, OrderOptions, SidedInputOptions } from "./options/types.ts";
import { runProcess, type SideOutputOptions } from "./process.ts";
import type { Results } from "./run/results.ts";
import { runOperator } from "./run/run_operator.ts";
import { shown } from "./wording.ts";

/** The options of `connect`. */
export interface ConnectOptions<Left, Right, FromLeft = { left: Left }, FromRight = { right: Right }>
  extends SidedInputOptions<Left, Right>, OrderOptions {
  /** One result for each record, or none for `undefined`. */
  leftMap?: (record: Left) => FromLeft | undefined;
  /** Like `leftMap`. */
  rightMap?: (record: Right) => FromRight | undefined;
  /** One result for each element. */
  leftFlatMap?: (record: Left) => Iterable<FromLeft | undefined> | null | undefined;
  /** Like `leftFlatMap`. */
  rightFlatMap?: (record: Right) => Iterable<FromRight | undefined> | null | undefined;
}

/** The options of `connect` with a process module. */
export interface ProcessOptions<Left, Right, State = unknown, Result = unknown, Rule = unknown>
  extends KeyedOptions<Left, Right>, OrderOptions, SideOutputOptions {
  /** The functions that are called for each record and timer. */
  process: ProcessModule<Left, Right, State, Result, Rule>;
  /** The right input then needs no key, goes first at one time, and alone may change `ctx.broadcast`. */
  broadcast?: boolean;
  /** All of the right input, which must end, goes before any left record. Only the left can then use time. */
  preload?: boolean;
}

const MAP_OPTIONS = ["leftMap", "rightMap", "leftFlatMap", "rightFlatMap"];
const PROCESS_OPTIONS = ["process", "side", "broadcast", "preload", ...SIDED_KEY_OPTIONS];
const KNOWN = [...MAP_OPTIONS, ...PROCESS_OPTIONS, ...SIDED_INPUT_OPTIONS, "order"];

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
  given.requireWith(SIDED_KEY_OPTIONS, "process");
  const spec = operator.read(given);
  if (spec.kind === "process") return runProcess(given, spec, { left, right });
  return runOperator(given, { left, right }, operator.traits(spec), (context, results) => {
    const writers = [writerFor("left", spec.left, results), writerFor("right", spec.right, results)];
    const record = (_position: number, { input, value }: PlainRecord): void => writers[input]!(value);
    return operator.create(spec, context, { sides: () => results.sink<RecordSink<PlainRecord>>({ record }) });
  });
}

function writerFor(
  side: string,
  mapping: operator.Mapping<Argument> | undefined,
  results: Results,
): (record: unknown) => void {
  if (mapping === undefined) return (record) => results.add({ [side]: record });
  const { expression, flat } = mapping;
  const map = expression.callback();
  if (!flat) return (record) => results.addIfDefined(map(record));
  return (record) => {
    const elements = map(record) ?? [];
    if (typeof elements !== "object" || !(Symbol.iterator in elements)) {
      const { caller, name } = expression;
      throw new TypeError(
        `${caller}: ${name} must give an array or an iterable, but gave ${shown(elements)}`,
      );
    }
    for (const element of elements as Iterable<unknown>) results.addIfDefined(element);
  };
}
