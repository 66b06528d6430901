// Time zones: from wall times to instants, and back.

import { DAY, HOUR, MINUTE } from "./calendar.ts";
import { historyOf, LISTED_UNTIL, type ZoneHistory } from "./zone_rules.ts";

export interface Zone {
  /** What to add to `instant` to get its wall time. */
  offsetAt(instant: number): number;
  /** Of a wall time that comes twice, the first. One that is skipped moves on by the length of the gap. */
  instantOf(wallTime: number): number;
  /** The same, but the second of two. */
  lastInstantOf(wallTime: number): number;
  /** Whether the zone has ever gone by these letters with another offset than this. */
  meansOtherwise?(abbreviation: string, offset: number): boolean;
  /** Such as `CET`, if the zone is known by letters then. */
  abbreviationAt?(instant: number): string | undefined;
}

/** After 400 years, dates and weekdays repeat. */
const CALENDAR_CYCLE = 146_097 * DAY;

class RuledZone implements Zone {
  /** When each offset ends. */
  readonly #ends: number[];
  readonly #offsets: number[];
  readonly #abbreviations: string[];
  /** The index that was found last. */
  #latest = 0;

  constructor({ untils, offsets, abbrs }: ZoneHistory) {
    this.#abbreviations = abbrs;
    this.#ends = untils;
    this.#offsets = offsets.map((minutes) => 0 - Math.round(minutes * 60) * 1000);
  }

  offsetAt(instant: number): number {
    return this.#offsets[this.#indexAt(instant - cyclesPastListed(instant))]!;
  }

  instantOf(wallTime: number): number {
    if (!Number.isFinite(wallTime)) return wallTime;
    const ends = this.#ends;
    const offsets = this.#offsets;
    const listed = wallTime - cyclesPastListed(wallTime);
    // No offset is as large as a day, so no earlier one can show this wall time.
    let index = this.#indexAt(listed - DAY);
    while (listed - offsets[index]! >= ends[index]! && listed - offsets[index + 1]! >= ends[index]!) index++;
    return wallTime - offsets[index]!;
  }

  lastInstantOf(wallTime: number): number {
    const first = this.instantOf(wallTime);
    const later = wallTime - this.offsetAt(first + DAY);
    return later > first && later + this.offsetAt(later) === wallTime ? later : first;
  }

  meansOtherwise(abbreviation: string, offset: number): boolean {
    return this.#abbreviations.some((own, at) =>
      own.toUpperCase() === abbreviation && this.#offsets[at] !== offset
    );
  }

  abbreviationAt(instant: number): string | undefined {
    const abbreviation = this.#abbreviations[this.#indexAt(instant - cyclesPastListed(instant))];
    return /^[A-Z]/.test(abbreviation ?? "") ? abbreviation : undefined;
  }

  #indexAt(instant: number): number {
    const ends = this.#ends;
    if (instant < ends[this.#latest]! && instant >= (ends[this.#latest - 1] ?? -Infinity)) {
      return this.#latest;
    }
    let low = 0;
    for (let high = ends.length - 1; low < high;) {
      const middle = (low + high) >>> 1;
      if (ends[middle]! <= instant) low = middle + 1;
      else high = middle;
    }
    return this.#latest = low;
  }
}

function cyclesPastListed(time: number): number {
  return time <= LISTED_UNTIL ? 0 : Math.ceil((time - LISTED_UNTIL) / CALENDAR_CYCLE) * CALENDAR_CYCLE;
}

function fixedZone(offset: number): Zone {
  const instantOf = (wallTime: number): number => wallTime - offset;
  return { offsetAt: () => offset, instantOf, lastInstantOf: instantOf };
}

export const UTC: Zone = fixedZone(0);

const opened = new Map<string, Zone>([["utc", UTC]]);

/** An IANA zone or a fixed offset such as `+05:30`; UTC without a name. Throws a RangeError for any other. */
export function zoneNamed(name = "UTC"): Zone {
  const key = name.toLowerCase();
  let zone = opened.get(key);
  if (!zone) opened.set(key, zone = openZone(name));
  return zone;
}

function openZone(name: string): Zone {
  const offset = offsetOf(name);
  if (!Number.isNaN(offset)) return fixedZone(offset);
  const history = /^[a-z][\w+/-]*$/i.test(name) ? historyOf(name) : undefined;
  if (history === undefined) {
    throw new RangeError(`"${name}" is not a known time zone; write one like Europe/Berlin, UTC or +05:30`);
  }
  return new RuledZone(history);
}

/** Of `+1`, `+01`, `+0100`, `+01:00` and the same with seconds. NaN for any other text. */
export function offsetOf(mark: string): number {
  const parts = /^([+-])(\d\d|\d(?!\d))(?::?([0-5]\d)(?::?([0-5]\d))?)?$/.exec(mark);
  if (parts === null || Number(parts[2]) > 23) return NaN;
  const [, sign, hours, minutes = 0, seconds = 0] = parts;
  const offset = Number(hours) * HOUR + Number(minutes) * MINUTE + Number(seconds) * 1000;
  return sign === "-" ? 0 - offset : offset;
}
