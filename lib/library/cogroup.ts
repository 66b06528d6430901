import * as operator from "../../ops/cogroup.ts";
import { WINDOW_OPTIONS } from "../../ops/shared/windows.ts";
import { Options } from "./options/checks.ts";
import { KEYED_OPTIONS } from "./options/inputs.ts";
import type { EitherKeyOf, Exactly, Input, KeyedOptions, WindowOptions } from "./options/types.ts";
import { type GroupResult, runPairing } from "./pairs.ts";

/** The options of `cogroup`. */
export interface CogroupOptions<Left, Right> extends KeyedOptions<Left, Right>, WindowOptions {}

/**
 * For each key and window that has any record, the records of both sides, each in its input's order.
 *
 * It needs a key. Records without one are gathered under `null`. Windows, or the lack of one, and late
 * records are as in `join`.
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
): ReadableStream<GroupResult<Given, EitherKeyOf<Left, Right, Given> | null, Left[], Right[]>> {
  const given = new Options("cogroup", options, [...KEYED_OPTIONS, ...WINDOW_OPTIONS]);
  return runPairing(operator, given, { left, right });
}
