// Where in time a record's partners may lie. Operators ask this, and never do sums with the bounds themselves.

import { DAY } from "../../lib/time/calendar.ts";
import { Days } from "../../lib/time/days.ts";
import type { DayUnit } from "../../lib/time/duration.ts";
import { zoneNamed } from "../../lib/time/zone.ts";
import type { Bounds } from "./bounds.ts";

/** One end of the bounds, as a function of a record's time. It never falls as that time rises. */
interface Limit {
  at(ts: number): number;
}

/** The times of the partners of one input's records, both ends included. */
export class Reach {
  /** No record's partners span more than `width`. */
  constructor(private readonly first: Limit, private readonly last: Limit, readonly width: number) {}

  earliest(ts: number): number {
    return this.first.at(ts);
  }

  latest(ts: number): number {
    return this.last.at(ts);
  }

  includes(ts: number, partnerTs: number): boolean {
    return partnerTs >= this.earliest(ts) && partnerTs <= this.latest(ts);
  }

  /** Until when a record waits for a partner. */
  deadline(ts: number): number {
    return Math.max(ts, this.latest(ts));
  }
}

/** By input: the left one's, then the right one's. */
export type Reaches = readonly [Reach, Reach];

export interface Calendar {
  zone: string | undefined;
  holidays?: readonly number[];
}

export function reachesOf({ lower, upper, units = {} }: Bounds, { zone, holidays }: Calendar): Reaches {
  const days = (units.lower ?? units.upper) && new Days(zoneNamed(zone), holidays);
  const [first, lastOfRight] = units.lower
    ? startLimits(days!, lower / DAY, units.lower)
    : fixedLimits(lower);
  const [last, firstOfRight] = units.upper ? endLimits(days!, upper / DAY, units.upper) : fixedLimits(upper);
  // A bound in days reaches to the far end of its date, and a change of the clock may add to that.
  const extent = (bound: number, unit?: DayUnit): number =>
    unit ? (days!.furthest(bound / DAY, unit) + 2) * DAY : Math.abs(bound);
  const width = days ? extent(lower, units.lower) + extent(upper, units.upper) : upper - lower;
  return [new Reach(first, last, width), new Reach(firstOfRight, lastOfRight, width)];
}

/** A bound as a left record sees it, and the same bound as a right one does. */
type Mirrored = [Limit, Limit];

function fixedLimits(bound: number): Mirrored {
  return [new FixedLimit(bound), new FixedLimit(-bound)];
}

function startLimits(days: Days, count: number, unit: DayUnit): Mirrored {
  return [
    new DateLimit(days, (date) => days.startOf(days.add(date, count, unit))),
    new DateLimit(days, (date) => days.startOf(firstReaching(days, date + 1, count, unit)) - 1),
  ];
}

function endLimits(days: Days, count: number, unit: DayUnit): Mirrored {
  return [
    new DateLimit(days, (date) => days.startOf(days.add(date, count, unit) + 1) - 1),
    new DateLimit(days, (date) => days.startOf(firstReaching(days, date, count, unit))),
  ];
}

/** The first date from which `count` days lead to `target` or past it. */
function firstReaching(days: Days, target: number, count: number, unit: DayUnit): number {
  let date = days.add(target, -count, unit);
  while (days.add(date, count, unit) < target) date++;
  while (days.add(date - 1, count, unit) >= target) date--;
  return date;
}

class FixedLimit implements Limit {
  /** Starting as a number keeps V8 from boxing it. */
  private readonly offset: number = NaN;

  constructor(offset: number) {
    this.offset = offset;
  }

  at(ts: number): number {
    return ts + this.offset;
  }
}

const MOST_DATES_REMEMBERED = 4096;

/** A limit that depends on a record's date alone. */
class DateLimit implements Limit {
  private readonly byDate = new Map<number, number>();
  /** The date that was asked for last, which most records share. */
  private recent = { start: NaN, end: NaN, limit: NaN };

  constructor(private readonly days: Days, private readonly limitOf: (date: number) => number) {}

  at(ts: number): number {
    if (ts >= this.recent.start && ts < this.recent.end) return this.recent.limit;
    if (!Number.isFinite(ts)) return ts;
    const { days, byDate } = this;
    const date = days.dateOf(ts);
    if (byDate.size === MOST_DATES_REMEMBERED) byDate.clear();
    if (!byDate.has(date)) byDate.set(date, this.limitOf(date));
    this.recent = { start: days.startOf(date), end: days.startOf(date + 1), limit: byDate.get(date)! };
    return this.recent.limit;
  }
}
