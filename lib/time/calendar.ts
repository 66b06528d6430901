// The Gregorian calendar. A wall time is a clock reading counted in ms as if the clock stood in UTC.

export const MINUTE = 60_000;
export const HOUR = 3_600_000;
export const DAY = 86_400_000;

const MONTH_NAMES = "january february march april may june july august september october november december"
  .split(" ");
const WEEKDAY_NAMES = "monday tuesday wednesday thursday friday saturday sunday".split(" ");

/** Regular expressions for the English names, whole or cut short. */
export const MONTH_PATTERN = `${namePattern(MONTH_NAMES)}|sept`;
export const WEEKDAY_PATTERN = `${namePattern(WEEKDAY_NAMES)}|tues|thurs?`;

const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
const LEAP_DAYS_BEFORE_1970 = 477;

/** The wall time at which a date begins, or NaN if there is no such date. Months count from 1. */
export function midnightOf(year: number, month: number, day: number): number {
  if (!(month >= 1 && month <= 12 && day >= 1)) return NaN;
  const leapDay = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 1 : 0;
  const dayOfYear = DAYS_BEFORE_MONTH[month - 1]! + (month > 2 ? leapDay : 0) + day;
  if (dayOfYear > DAYS_BEFORE_MONTH[month]! + (month >= 2 ? leapDay : 0)) return NaN;
  const past = year - 1;
  const leapDays = Math.floor(past / 4) - Math.floor(past / 100) + Math.floor(past / 400);
  return ((year - 1970) * 365 + leapDays - LEAP_DAYS_BEFORE_1970 + dayOfYear - 1) * DAY;
}

/** Milliseconds since midnight, or NaN if no clock shows this. A leap second repeats second 59. */
export function timeOfDay(hour: number, minute: number, second: number): number {
  if (hour === 24 && minute === 0 && second === 0) return DAY;
  if (hour > 23 || minute > 59 || second > 60) return NaN;
  return hour * HOUR + minute * MINUTE + Math.min(second, 59) * 1000;
}

/** The number of an English month, from its name or first three letters. */
export function monthNamed(name: string): number {
  const start = name.toLowerCase();
  return MONTH_NAMES.findIndex((month) => month.startsWith(start)) + 1;
}

function namePattern(names: string[]): string {
  return names.map((name) => `${name.slice(0, 3)}(?:${name.slice(3)})?`).join("|");
}
