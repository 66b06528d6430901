// What follows a time to say where it is: an offset, an abbreviation or an IANA name.

import { HOUR } from "./calendar.ts";
import { offsetOf, type Zone, zoneNamed } from "./zone.ts";

/** Hours ahead of UTC. */
const ABBREVIATIONS = new Map(Object.entries({
  ...{ Z: 0, UT: 0, UTC: 0, GMT: 0 },
  ...{ EST: -5, EDT: -4, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7, AKST: -9, AKDT: -8, HST: -10 },
  ...{ WET: 0, WEST: 1, CET: 1, CEST: 2, MEZ: 1, MESZ: 2, EET: 2, EEST: 3, MSK: 3, SAST: 2 },
  ...{
    JST: 9,
    KST: 9,
    HKT: 8,
    SGT: 8,
    AWST: 8,
    ACST: 9.5,
    ACDT: 10.5,
    AEST: 10,
    AEDT: 11,
    NZST: 12,
    NZDT: 13,
  },
}));
/** Each of these names several zones, and is read only where the input's own zone is one of them. */
const SHARED_ABBREVIATIONS = new Map(Object.entries({ CST: [-6, 8], IST: [1, 2, 5.5], BST: [1, 6] }));

/** A regular expression for `+01`, `+0100`, `+01:00` and the same with seconds. */
export const OFFSET_PATTERN = String.raw`[+-]\d\d(?::\d\d(?::\d\d)?|\d\d(?:\d\d)?)?`;

/**
 * The instant of a wall time with this mark, in an input whose zone is `local`. NaN for an unknown mark. The local
 * zone's own abbreviation wins. In the dates of mail, RFC 2822 says where any other CST is.
 */
export function instantMarked(wallTime: number, mark: string, local: Zone, isMail = false): number {
  if (mark[0] === "[") return instantInZone(wallTime, mark.slice(1, -1));
  if (mark[0] === "+" || mark[0] === "-") return wallTime - offsetOf(mark);
  if (mark.includes("/")) return instantInZone(wallTime, mark);
  const abbreviation = mark.toUpperCase();
  const own = [local.instantOf(wallTime), local.lastInstantOf(wallTime)]
    .find((instant) => local.abbreviationAt?.(instant)?.toUpperCase() === abbreviation);
  // A wall time that the zone skips has been moved on, and its letters say what was meant.
  if (own !== undefined) return wallTime - local.offsetAt(own);
  if (isMail && abbreviation === "CST") return wallTime + 6 * HOUR;
  const isLocal = (hours: number): boolean => {
    const instant = wallTime - hours * HOUR;
    return local.offsetAt(instant) === hours * HOUR &&
      (local.abbreviationAt?.(instant) ?? abbreviation) === abbreviation;
  };
  const hours = ABBREVIATIONS.get(abbreviation) ?? SHARED_ABBREVIATIONS.get(abbreviation)?.find(isLocal);
  return wallTime - (hours ?? NaN) * HOUR;
}

/** The instant of a wall time in a zone that the input names, or NaN if there is no such zone. */
function instantInZone(wallTime: number, name: string): number {
  try {
    return zoneNamed(name).instantOf(wallTime);
  } catch (error) {
    if (error instanceof RangeError) return NaN;
    throw error;
  }
}
