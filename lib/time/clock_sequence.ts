// Clock readings that only their order tells apart: a time of day without a date, and a local time in the hour that a
// change of the clock repeats. In an input that is not in order, each is taken to be the first of its kind.

import { DAY, MINUTE } from "./calendar.ts";
import type { Zone } from "./zone.ts";

/** Lines of a log may be this far out of order, and the log still counts as in order. */
export const MOST_JITTER = 5 * MINUTE;
/** A step back of no more than this is jitter even in an input that has shown none. */
const LEAST_JITTER = 10_000;

/** What an input's readings have shown of their order. Plain data, which a checkpoint keeps. */
export interface ClockSequence {
  /** The latest reading, as it was placed. */
  latest: number;
  /** The furthest that a reading has gone back without a cause. */
  disorder: number;
}

export const NO_READINGS: ClockSequence = { latest: -Infinity, disorder: 0 };

export function afterReading({ latest, disorder }: ClockSequence, time: number): ClockSequence {
  return { latest: Math.max(latest, time), disorder: Math.max(disorder, latest - time) };
}

/** `wallTime` lies on the input's first day. Gives it on the day that the readings before it have reached. */
export function onCurrentDay({ latest, disorder }: ClockSequence, wallTime: number): number {
  if (latest === -Infinity) return wallTime;
  const today = wallTime + Math.max(0, Math.floor(latest / DAY) - Math.floor(wallTime / DAY)) * DAY;
  if (latest - today > DAY / 2 && disorder <= MOST_JITTER) return today + DAY;
  const isStraggler = today > wallTime && latest - (today - DAY) <= Math.max(disorder, LEAST_JITTER);
  return isStraggler ? today - DAY : today;
}

/** The instant of a wall time: the second of two if the first would go back. */
export function instantInSequence({ latest, disorder }: ClockSequence, wallTime: number, zone: Zone): number {
  const [first, last] = [zone.instantOf(wallTime), zone.lastInstantOf(wallTime)];
  const jitter = Math.max(disorder, LEAST_JITTER);
  return disorder <= MOST_JITTER && latest - first > jitter && latest - last <= jitter ? last : first;
}

/** Whether the zone's offset changes on the day of this wall time. Scanners leave such a day's times to the reader. */
export function isDayOfChange(wallTime: number, zone: Zone): boolean {
  const midnight = Math.floor(wallTime / DAY) * DAY;
  return zone.instantOf(midnight + DAY) - zone.instantOf(midnight) !== DAY;
}
