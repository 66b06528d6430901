// Where a zone's offsets come from: an npm package, because the rules built into Deno are only as new as Deno.

import { messageOf } from "../errors.ts";

export interface ZoneHistory {
  /** When each offset ends, in order. The last is `Infinity`. */
  untils: number[];
  /** Minutes behind UTC. */
  offsets: number[];
  /** Such as `CET`, or `+06` where there is none in letters. */
  abbrs: string[];
}

/** A history has the transitions up to here. */
export const LISTED_UNTIL = Date.UTC(2499, 0, 1);

let lookUp: ((name: string) => ZoneHistory | undefined) | undefined;

/** Letter case does not matter. */
export function historyOf(name: string): ZoneHistory | undefined {
  return (lookUp ??= loadRules())(name);
}

/** Loading takes longer than a small run. It is by `require`, because any record may be the first to name a zone. */
function loadRules(): typeof historyOf {
  try {
    const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);
    return (require("./zone_data.ts") as typeof import("./zone_data.ts")).zoneCalled;
  } catch (thrown) {
    throw new Error(
      `the rules of time zones cannot be loaded (${messageOf(thrown)}); install moment-timezone`,
    );
  }
}
