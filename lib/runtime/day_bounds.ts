// Warns where bounds in `d`, which is 24 hours, were most likely meant to count dates.

import type { Job } from "../job.ts";
import { LARGEST_PLAIN_TIME } from "../limits.ts";
import { DAY } from "../time/calendar.ts";
import { type Zone, zoneNamed } from "../time/zone.ts";
import type { InputReport } from "./report.ts";

const REMEDY =
  "d is 24 hours, so partners can be missed by the clock; write cd to count dates, or h to keep hours";
/** No zone changes its clock and changes it back within this. */
const WEEK = 7 * DAY;

/** An input is taken to hold dates if its first and last time are midnights. */
export function dayBoundsWarning(job: Job, inputs: InputReport[]): string | undefined {
  if (inputs.some(({ minTime, maxTime }) => minTime > maxTime || Math.abs(minTime) < LARGEST_PLAIN_TIME)) {
    return undefined;
  }
  const zones = job.inputs.map(({ zone = job.zone }) => zoneNamed(zone));
  const dated = inputs.filter(({ minTime, maxTime }, index) =>
    [minTime, maxTime].every((time) => wallTime(zones[index]!, time) % DAY === 0)
  );
  if (dated.length === 0) return undefined;
  const clocked = inputs.find((input) => !dated.includes(input));
  const zone = zones[inputs.indexOf(clocked ?? dated[0]!)]!;
  if (clocked) {
    const time = [clocked.minTime, clocked.maxTime].find((time) => wallTime(zone, time) % DAY !== 0)!;
    return `${clocked.name}: it has clock times such as ${spelt(zone, time)}, but ${
      dated[0]!.name
    } has dates; ${REMEDY}`;
  }
  const first = Math.min(...inputs.map(({ minTime }) => minTime));
  const last = Math.max(...inputs.map(({ maxTime }) => maxTime));
  for (let time = first; job.zone !== undefined && time < Math.min(last, first + 53 * WEEK); time += WEEK) {
    const next = Math.min(time + WEEK, last);
    if (zone.offsetAt(time) === zone.offsetAt(next)) continue;
    const [from, to] = [time, next].map((each) => spelt(zone, each + DAY / 2).slice(0, 10));
    return `${inputs[0]!.name}: the clock changes between ${from} and ${to}; ${REMEDY}`;
  }
}

function wallTime(zone: Zone, time: number): number {
  return time + zone.offsetAt(time);
}

function spelt(zone: Zone, time: number): string {
  return new Date(wallTime(zone, time)).toISOString().slice(0, 19).replace("T", " ");
}
