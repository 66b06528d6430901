// The results of the joins.

import { WANTED } from "../../ops/shared/how.ts";
import type { PairSink } from "../../ops/shared/operator.ts";
import type { How } from "../job.ts";
import type { Options } from "./options/checks.ts";
import type { Results } from "./run/results.ts";
import type { ValueItem } from "./values/value_item.ts";

export interface HowOptions {
  /** `inner` by default. `left`, `right` and `full` add unmatched records; the others give only those. */
  how?: How;
}

/** A result of a join. The missing partner of an unmatched record is `null`, as is a missing key. */
export interface Pair<Key, Left, Right> {
  key: Key;
  ts: number;
  left: Left;
  right: Right;
}

/** A result of a window join or of `cogroup`. The window is `[start, end)`, and `ts` is `end - 1`. */
export interface WindowPair<Key, Left, Right> extends Pair<Key, Left, Right> {
  start: number;
  end: number;
}

/** Of the three kinds of result, those that `how` gives. */
export type Chosen<Chose, Matched, LeftAlone, RightAlone> =
  | (Chose extends "inner" | "left" | "right" | "full" ? Matched : never)
  | (Chose extends "left" | "full" | "left-only" | "unmatched" ? LeftAlone : never)
  | (Chose extends "right" | "full" | "right-only" | "unmatched" ? RightAlone : never);

export function howOf(options: Options): How {
  return options.get("how")?.choice(Object.keys(WANTED) as How[]) ?? "inner";
}

export function recordOf(item: ValueItem | undefined): unknown {
  return item === undefined ? null : item.value;
}

export function pairSink(results: Results): PairSink<ValueItem> {
  return results.sink<PairSink<ValueItem>>({
    pair(ts, left, right, window) {
      const key = (left ?? right!).key.value;
      results.add(
        window === undefined
          ? { key, ts, left: recordOf(left), right: recordOf(right) }
          : { key, ts, start: window.start, end: window.end, left: recordOf(left), right: recordOf(right) },
      );
    },
  });
}
