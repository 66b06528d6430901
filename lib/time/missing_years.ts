// Supplies the year to times that have none, as syslog's.

import type { WrittenTime } from "./written_time.ts";

/** The date of the latest such time. Plain data, which a checkpoint keeps. */
export interface LatestDate {
  year: number;
  month: number;
  day: number;
}

/** The year of `time`, and the date by which the next time is judged. */
export function supplyYear(
  { month, day }: WrittenTime,
  latest: LatestDate | undefined,
  firstYear: number,
): { year: number; latest: LatestDate } {
  let year = latest?.year ?? firstYear;
  if (latest === undefined) return { year, latest: { year, month, day } };
  // Lines are written slightly out of order at midnight too, and must not pass into a further year.
  const isStraggler = year > firstYear && latest.month === 1 && latest.day === 1 && month === 12 &&
    day === 31;
  if (isStraggler) return { year: year - 1, latest };
  if (latest.month - month > 6) year++;
  return { year, latest: { year, month, day } };
}

/** A quick look at a time, and at its `--time-format`. Without one, such a time starts with a name, or a day and a name. */
export function mayLackYear(text: string, format: string | undefined): boolean {
  return format === undefined ? /^\s*(?:[^\d\s]|\d\d?\s+[a-z])/i.test(text) : !/%-?[YyFs]/.test(format);
}
