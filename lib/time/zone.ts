// Time zones. Temporal is asked once for each stretch between two transitions, and never for each record.

import { MAX_TIME } from "../limits.ts";
import { DAY, HOUR, MINUTE } from "./calendar.ts";

export interface Zone {
  /** What to add to `instant` to get its wall time. */
  offsetAt(instant: number): number;
  /** Of a wall time that comes twice, the first. One that is skipped moves on by the length of the gap. */
  instantOf(wallTime: number): number;
}

/** The instants `[start, end)`, over which a zone keeps one offset. */
interface Stretch {
  start: number;
  end: number;
  offset: number;
}

/** Two thousand years of summer and winter time. Only scattered junk needs more. */
const MAX_STRETCHES = 4096;

class RuledZone implements Zone {
  readonly #id: string;
  /** In order of time. */
  #known: Stretch[] = [];
  #latest: Stretch = { start: 0, end: 0, offset: 0 };

  constructor(name: string) {
    this.#id = new Temporal.ZonedDateTime(0n, name).timeZoneId;
  }

  offsetAt(instant: number): number {
    return this.#stretchAt(instant).offset;
  }

  instantOf(wallTime: number): number {
    if (!Number.isFinite(wallTime)) return wallTime;
    // No offset is as large as a day, so no earlier stretch can show this wall time.
    let stretch = this.#stretchAt(wallTime - DAY);
    while (wallTime - stretch.offset >= stretch.end) {
      const next = this.#stretchAt(stretch.end);
      if (wallTime - next.offset < next.start) break;
      stretch = next;
    }
    return wallTime - stretch.offset;
  }

  #stretchAt(instant: number): Stretch {
    if (instant >= this.#latest.start && instant < this.#latest.end) return this.#latest;
    if (this.#known.length === MAX_STRETCHES) this.#known = [];
    const known = this.#known;
    let low = 0;
    for (let high = known.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (known[middle]!.end <= instant) low = middle + 1;
      else high = middle;
    }
    if (low === known.length || known[low]!.start > instant) known.splice(low, 0, this.#lookUp(instant));
    return this.#latest = known[low]!;
  }

  #lookUp(instant: number): Stretch {
    const at = (time: number) => Temporal.Instant.fromEpochMilliseconds(time).toZonedDateTimeISO(this.#id);
    const time = Math.max(-MAX_TIME, Math.min(instant, MAX_TIME - 1000));
    // Transitions fall on whole seconds, and "previous" leaves out one at the very instant.
    const second = Math.floor(time / 1000) * 1000;
    const here = at(second);
    return {
      start: at(second + 1000).getTimeZoneTransition("previous")?.epochMilliseconds ?? -Infinity,
      end: here.getTimeZoneTransition("next")?.epochMilliseconds ?? Infinity,
      offset: here.offsetNanoseconds / 1e6,
    };
  }
}

export const UTC: Zone = { offsetAt: () => 0, instantOf: (wallTime) => wallTime };

const opened = new Map<string, Zone>();

/** An IANA zone or a fixed offset such as `+05:30`; UTC without a name. Throws a RangeError for any other. */
export function zoneNamed(name?: string): Zone {
  if (name === undefined) return UTC;
  const key = name.toLowerCase();
  let zone = opened.get(key);
  if (!zone) opened.set(key, zone = new RuledZone(name));
  return zone;
}

/** Hours ahead of UTC. `CST`, `IST` and `BST` are left out because each names several zones. */
const ABBREVIATIONS = new Map(Object.entries({
  ...{ Z: 0, UT: 0, UTC: 0, GMT: 0 },
  ...{ EST: -5, EDT: -4, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7 },
  ...{ WET: 0, WEST: 1, CET: 1, CEST: 2, EET: 2, EEST: 3, JST: 9, KST: 9 },
}));

/** A regular expression for `+01`, `+0100`, `+01:00` and the same with seconds. */
export const OFFSET_PATTERN = String.raw`[+-]\d\d(?::\d\d(?::\d\d)?|\d\d(?:\d\d)?)?`;

/** The instant of a wall time that is marked with an offset, an abbreviation or an IANA name, or NaN. */
export function instantMarked(wallTime: number, mark: string): number {
  if (mark[0] === "+" || mark[0] === "-") return wallTime - offsetOf(mark);
  const hours = ABBREVIATIONS.get(mark.toUpperCase());
  if (hours !== undefined) return wallTime - hours * HOUR;
  return mark.includes("/") ? instantInZone(wallTime, mark) : NaN;
}

/** The instant of a wall time in a zone that the input names, or NaN if there is no such zone. */
export function instantInZone(wallTime: number, name: string): number {
  try {
    return zoneNamed(name).instantOf(wallTime);
  } catch (error) {
    if (error instanceof RangeError) return NaN;
    throw error;
  }
}

function offsetOf(mark: string): number {
  const digits = mark.replaceAll(":", "");
  const hours = Number(digits.slice(1, 3));
  const minutes = Number(digits.slice(3, 5));
  const seconds = Number(digits.slice(5, 7));
  if (hours > 23 || minutes > 59 || seconds > 59) return NaN;
  return (mark[0] === "-" ? -1 : 1) * (hours * HOUR + minutes * MINUTE + seconds * 1000);
}
