// The IANA rules, as the npm package moment-timezone ships them. To update them, raise its version here, in
// package.json and in bin/runtime.jsonc, and the rules' version in docs/times.md.

import moment from "npm:moment-timezone@0.6.6";

export interface ZoneHistory {
  /** When each offset ends, in order. The last is `Infinity`. */
  untils: number[];
  /** Minutes behind UTC. */
  offsets: number[];
}

export const RULES_VERSION: string = moment.tz.dataVersion;

/** Letter case does not matter. */
export function historyOf(name: string): ZoneHistory | undefined {
  return moment.tz.zone(name) ?? undefined;
}
