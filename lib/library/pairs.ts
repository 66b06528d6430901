// Runs the joins and cogroup, and makes their results.

import type { CogroupSinks, GroupSink } from "../../ops/cogroup.ts";
import type { JoinSinks } from "../../ops/join.ts";
import type { Context, OperatorInstance, Traits } from "../../ops/shared/definition.ts";
import type { RecordCheck } from "../../ops/shared/fields.ts";
import type { How } from "../../ops/shared/how.ts";
import type { PairSink, Window } from "../../ops/shared/operator.ts";
import type { PlainRecord } from "../state/plain.ts";
import type { Options } from "./options/checks.ts";
import type { Inputs } from "./options/inputs.ts";
import type { OptionOf } from "./options/types.ts";
import type { Results } from "./run/results.ts";
import { runOperator } from "./run/run_operator.ts";

/** @internal */
export interface HowOptions {
  /** `inner` by default. `left`, `right` and `full` add unmatched records; the others give only those. */
  how?: How;
}

/** A result of a join. The missing partner of an unmatched record is `null`, as is a missing key. */
export interface Pair<Key, Left, Right> {
  /** As the left record has it, or else the right one. */
  key: Key;
  /** In epoch milliseconds. */
  ts: number;
  /** From the left input. */
  left: Left;
  /** From the right input. */
  right: Right;
}

/** A result of a window join or of `cogroup`. The window is `[start, end)`, and `ts` is `end - 1`. */
export interface WindowPair<Key, Left, Right> extends Pair<Key, Left, Right> {
  /** The window's first millisecond. */
  start: number;
  /** The first millisecond after the window. */
  end: number;
}

type ResultIn<Window, Key, Left, Right> = Window extends null
  ? { key: Key; ts: null; left: Left; right: Right }
  : WindowPair<Key, Left, Right>;

/**
 * A result of `join` or `cogroup`, which has no time unless a window is given.
 * @internal
 */
export type GroupResult<Given, Key, Left, Right> = ResultIn<
  OptionOf<Given, "window", OptionOf<Given, "session", null>>,
  Key,
  Left,
  Right
>;

/**
 * Of the three kinds of result, those that `how` gives.
 * @internal
 */
export type Chosen<Kind, Matched, LeftAlone, RightAlone> =
  | (Kind extends "inner" | "left" | "right" | "full" ? Matched : never)
  | (Kind extends "left" | "full" | "left-only" | "unmatched" ? LeftAlone : never)
  | (Kind extends "right" | "full" | "right-only" | "unmatched" ? RightAlone : never);

export function recordOf(item: PlainRecord | undefined): unknown {
  return item === undefined ? null : item.value;
}

type PairSinks = JoinSinks<PlainRecord> & CogroupSinks<PlainRecord>;

/** What a file in `ops` exports. */
interface PairingOperator<Spec> {
  read(options: Options): Spec;
  traits(spec: Spec): Traits;
  create(
    spec: Spec,
    context: Context<PlainRecord>,
    sinks: PairSinks,
  ): OperatorInstance<PlainRecord, RecordCheck<PlainRecord>>;
}

export function runPairing<Spec, Result>(
  operator: PairingOperator<Spec>,
  given: Options,
  inputs: Inputs,
): ReadableStream<Result> {
  const spec = operator.read(given);
  return runOperator(
    given,
    inputs,
    operator.traits(spec),
    (context, results) => operator.create(spec, context, pairSinks(results)),
  );
}

function pairSinks(results: Results): PairSinks {
  function add(
    { key }: PlainRecord,
    ts: number | null,
    window: Window | undefined,
    left: unknown,
    right: unknown,
  ): void {
    results.add({ key: key.value, ts, ...window, left, right });
  }
  return {
    pairs: (timed) =>
      results.sink<PairSink<PlainRecord>>({
        pair: (ts, left, right, window) =>
          add(left ?? right!, timed ? ts : null, window, recordOf(left), recordOf(right)),
      }),
    groups: (timed) =>
      results.sink<GroupSink<PlainRecord>>({
        group: (ts, left, right, window) =>
          add(left[0] ?? right[0]!, timed ? ts : null, window, left.map(recordOf), right.map(recordOf)),
      }),
  };
}
