// Where a zone's offsets come from: an npm package, because the rules built into Deno are only as new as Deno.

export interface ZoneHistory {
  /** When each offset ends, in order. The last is `Infinity`. */
  untils: number[];
  /** Minutes behind UTC. */
  offsets: number[];
  /** Such as `CET`, or `+06` where there is none in letters. Deno's own rules lack them. */
  abbrs?: string[];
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
  } catch {
    // A program that imports the library may be set up to take npm packages only from its own node_modules.
    console.warn(
      "weir: cannot load the npm package moment-timezone, so zones follow Deno's rules, which may be older",
    );
    return builtInHistory;
  }
}

export function builtInHistory(name: string): ZoneHistory | undefined {
  let time: Temporal.ZonedDateTime | null;
  try {
    time = Temporal.Instant.fromEpochMilliseconds(Date.UTC(1800, 0)).toZonedDateTimeISO(name);
  } catch {
    return undefined;
  }
  const history: ZoneHistory = { untils: [], offsets: [] };
  while (time !== null) {
    history.offsets.push(-time.offsetNanoseconds / 6e10);
    time = time.epochMilliseconds > LISTED_UNTIL ? null : time.getTimeZoneTransition("next");
    history.untils.push(time?.epochMilliseconds ?? Infinity);
  }
  return history;
}
