// The IANA rules, as the npm package moment-timezone ships them. To update them, raise its version here, in
// package.json and in bin/runtime.jsonc, and the rules' version in docs/times.md.

import moment from "npm:moment-timezone@0.6.6";

export const RULES_VERSION: string = moment.tz.dataVersion;

/** Letter case does not matter. */
export function zoneCalled(
  name: string,
): { untils: number[]; offsets: number[]; abbrs: string[] } | undefined {
  return moment.tz.zone(name) ?? undefined;
}
