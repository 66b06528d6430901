// A date and a time of day as a text gives them, before the year or the zone that it may lack is supplied.

import { DAY, midnightOf, timeOfDay } from "./calendar.ts";

export interface WrittenTime {
  year: number | undefined;
  month: number;
  day: number;
  /** Takes the place of the month and the day. */
  dayOfYear?: number;
  /** Whole milliseconds since midnight, or NaN if no clock shows this. */
  clock: number;
  /** The nanoseconds after those. */
  nanos: number;
  /** An offset, an abbreviation, or an IANA name, which needs brackets if it has no slash. */
  mark: string | undefined;
  /** `day` and `month` stand as if the day came first, but the text does not tell. */
  isOrderOpen?: boolean;
  /** It is spelt as RFC 2822 has it. */
  isMail?: boolean;
  /** The text has no date at all. */
  isClockAlone?: boolean;
}

export interface ClockDigits {
  hour?: string;
  minute?: string;
  second?: string;
  /** The digits after the second's decimal point. */
  fraction?: string;
  /** Starts with the `a` of AM or the `p` of PM. */
  half?: string;
}

export function clockOf(digits: ClockDigits): Pick<WrittenTime, "clock" | "nanos"> {
  const { hour = "0", minute = "0", second = "0", fraction = "", half } = digits;
  const clock = timeOfDay(hourOfDay(Number(hour), half), Number(minute), Number(second));
  const nanos = Number(fraction.slice(0, 9).padEnd(9, "0"));
  // 24:00:00 ends the day, and nothing comes after it.
  return { clock: clock === DAY && nanos > 0 ? NaN : clock + Math.floor(nanos / 1e6), nanos: nanos % 1e6 };
}

/** NaN if that year has no such date. */
export function wallTimeOf({ month, day, dayOfYear, clock }: WrittenTime, year: number): number {
  if (dayOfYear === undefined) return midnightOf(year, month, day) + clock;
  const midnight = midnightOf(year, 1, 1) + (dayOfYear - 1) * DAY;
  return dayOfYear >= 1 && midnight < midnightOf(year + 1, 1, 1) ? midnight + clock : NaN;
}

export function withMonthFirst(time: WrittenTime): WrittenTime {
  return { ...time, month: time.day, day: time.month };
}

/** For a time whose order is open: whether the day comes first, if only one order gives a date. */
export function dayFirstShownBy({ year, month, day }: WrittenTime): boolean | undefined {
  const fitsDayFirst = !Number.isNaN(midnightOf(year!, month, day));
  const fitsMonthFirst = !Number.isNaN(midnightOf(year!, day, month));
  return fitsDayFirst === fitsMonthFirst ? undefined : fitsDayFirst;
}

/** Some exports write 13:30 PM. */
function hourOfDay(hour: number, half: string | undefined): number {
  if (half === undefined) return hour;
  const isAfternoon = half[0] === "p" || half[0] === "P";
  if (hour > 12) return isAfternoon && hour < 24 ? hour : NaN;
  return hour % 12 + (isAfternoon ? 12 : 0);
}
