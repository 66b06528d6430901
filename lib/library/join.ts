import * as operator from "../../ops/join.ts";
import { WINDOW_OPTIONS } from "../../ops/shared/windows.ts";
import { Options } from "./options/checks.ts";
import { KEYED_OPTIONS } from "./options/inputs.ts";
import type {
  Exactly,
  Input,
  KeyedOptions,
  LeftKeyOf,
  OptionOf,
  RightKeyOf,
  WindowOptions,
} from "./options/types.ts";
import { type Chosen, type GroupResult, type HowOptions, runPairing } from "./pairs.ts";

/** The options of `join`. */
export interface JoinOptions<Left, Right> extends KeyedOptions<Left, Right>, WindowOptions, HowOptions {
  /**
   * Without a window: reads the whole right input first, and then answers each left record as it comes, so the left
   * input need not end. `how` is then `inner`, `left` or `left-only`.
   */
  preload?: boolean;
}

/**
 * Every pair of a left and a right record that share a key and a window.
 *
 * It needs a key. A window's results are given once no record can enter it any more. A record that misses any
 * of its windows is late, and still joins those that are open. Without `window` or `session` the whole inputs
 * are one window, and need no time.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { join } from "../../mod.ts";
 *
 * const views = [{ user: "ann", ts: 1000 }, { user: "ann", ts: 12_000 }];
 * const clicks = [{ user: "ann", ts: 9000 }];
 *
 * assert.deepEqual(await Array.fromAsync(join(views, clicks, { key: "user", window: "10s" })), [
 *   { key: "ann", ts: 9999, start: 0, end: 10_000, left: views[0], right: clicks[0] },
 * ]);
 * ```
 */
export function join<Left, Right, const Given extends JoinOptions<Left, Right>>(
  left: Input<Left>,
  right: Input<Right>,
  options: Exactly<Given, JoinOptions<Left, Right>>,
): ReadableStream<
  Chosen<
    OptionOf<Given, "how", "inner">,
    GroupResult<Given, LeftKeyOf<Left, Given>, Left, Right>,
    GroupResult<Given, LeftKeyOf<Left, Given> | null, Left, null>,
    GroupResult<Given, RightKeyOf<Right, Given> | null, null, Right>
  >
> {
  const given = new Options("join", options, [...KEYED_OPTIONS, ...WINDOW_OPTIONS, "how", "preload"]);
  return runPairing(operator, given, { left, right });
}
