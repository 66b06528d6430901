import { CogroupWriter, type GroupSink } from "../../ops/cogroup.ts";
import { windowGroups } from "../../ops/shared/window_groups.ts";
import { Options } from "./options/checks.ts";
import { KEYED_OPTIONS, planKeyedSides } from "./options/inputs.ts";
import type { EitherKeyOf, Exactly, Input, KeyedOptions, WindowOptions } from "./options/types.ts";
import { requiredWindows, WINDOW_OPTIONS } from "./options/windows.ts";
import { recordOf, type WindowPair } from "./pairs.ts";
import { run } from "./run/run.ts";
import type { ValueItem } from "./values/value_item.ts";

export interface CogroupOptions<Left, Right> extends KeyedOptions<Left, Right>, WindowOptions {}

/**
 * For each key and window that has any record, the records of both sides, each in its input's order.
 *
 * It needs a key, and `window` or `session`. Records without a key are gathered under `null`. Windows close,
 * and records are late, as in `join`.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { cogroup } from "../../mod.ts";
 *
 * const views = [{ user: "ann", ts: 1000 }, { user: "ann", ts: 2000 }];
 * const clicks = [{ user: "bob", ts: 3000 }];
 *
 * assert.deepEqual(await Array.fromAsync(cogroup(views, clicks, { key: "user", window: "10s" })), [
 *   { key: "ann", ts: 9999, start: 0, end: 10_000, left: views, right: [] },
 *   { key: "bob", ts: 9999, start: 0, end: 10_000, left: [], right: clicks },
 * ]);
 * ```
 */
export function cogroup<Left, Right, const Given extends CogroupOptions<Left, Right>>(
  left: Input<Left>,
  right: Input<Right>,
  options: Exactly<Given, CogroupOptions<Left, Right>>,
): ReadableStream<WindowPair<EitherKeyOf<Left, Right, Given> | null, Left[], Right[]>> {
  const given = new Options("cogroup", options, [...KEYED_OPTIONS, ...WINDOW_OPTIONS]);
  return run(given, planKeyedSides(given, left, right, "default"), (results, store) => {
    const sink = results.sink<GroupSink<ValueItem>>({
      group({ start, end }, lefts, rights) {
        const key = (lefts[0] ?? rights[0]!).key.value;
        results.add({ key, ts: end - 1, start, end, left: lefts.map(recordOf), right: rights.map(recordOf) });
      },
    });
    return windowGroups(requiredWindows(given), store, new CogroupWriter(sink));
  });
}
