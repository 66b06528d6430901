// Dates in a zone, and counting from one to another in calendar or business days. A date is its number since 1970.

import { DAY } from "./calendar.ts";
import type { DayUnit } from "./duration.ts";
import type { Zone } from "./zone.ts";

/** 1 January 1970 was a Thursday, so these remainders are Saturday and Sunday. */
const WEEKEND = [2, 3];

export class Days {
  private readonly holidays: ReadonlySet<number>;

  constructor(private readonly zone: Zone, holidays: readonly number[] = []) {
    this.holidays = new Set(holidays);
  }

  startOf(date: number): number {
    return this.zone.instantOf(date * DAY);
  }

  /** Where the clock is put back across midnight, the new date has begun all the same. */
  dateOf(time: number): number {
    const date = Math.floor((time + this.zone.offsetAt(time)) / DAY);
    return this.startOf(date + 1) <= time ? date + 1 : date;
  }

  /** The date so many days later, or earlier if `count` is negative. 0 gives the date itself, even a Sunday. */
  add(date: number, count: number, unit: DayUnit): number {
    if (unit === "cd") return date + count;
    for (let left = Math.abs(count); left > 0;) {
      date += Math.sign(count);
      if (!WEEKEND.includes((date % 7 + 7) % 7) && !this.holidays.has(date)) left--;
    }
    return date;
  }

  /** No `add` of so many days moves a date further than this. */
  furthest(count: number, unit: DayUnit): number {
    return unit === "cd" ? Math.abs(count) : Math.ceil((Math.abs(count) + this.holidays.size) / 5) * 7;
  }
}
