// Event times as a person who watches a job reads them, in the job's zone.

import { LARGEST_PLAIN_TIME, MAX_TIME } from "../limits.ts";
import { DAY } from "../time/calendar.ts";
import { type Zone, zoneNamed } from "../time/zone.ts";

export class TimeLabels {
  readonly zone: Zone;
  readonly arePlain: boolean;
  /** The date of all the times, if they have the same. Labels then leave it out. */
  readonly sharedDate: string | undefined;

  /** `times` are those that will be read side by side. */
  constructor(times: number[], zone: string | undefined) {
    const finite = times.filter(Number.isFinite);
    this.zone = zoneNamed(zone);
    this.arePlain = finite.every((time) => Math.abs(time) < LARGEST_PLAIN_TIME);
    const dates = new Set(this.arePlain ? [] : finite.map((time) => this.partsOf(time)[0]));
    this.sharedDate = dates.size === 1 ? [...dates][0] : undefined;
  }

  of(time: number): string {
    if (!Number.isFinite(time)) return time > 0 ? "+∞" : "−∞";
    if (this.arePlain) return String(time);
    const [date, clock] = this.partsOf(time);
    if (date === this.sharedDate) return clock;
    return clock === "00:00:00" ? date : `${date} ${clock}`;
  }

  private partsOf(time: number): [date: string, clock: string] {
    const instant = Math.max(DAY - MAX_TIME, Math.min(time, MAX_TIME - DAY));
    const [date, clock] = new Date(instant + this.zone.offsetAt(instant)).toISOString().split("T");
    return [date!, clock!.replace(/(\.000)?Z$/, "")];
  }
}
