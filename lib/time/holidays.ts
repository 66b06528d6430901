// The dates that business days pass over.

import { DAY } from "./calendar.ts";
import { readSpelling } from "./spellings.ts";
import { wallTimeOf } from "./written_time.ts";

/** The number of a date since 1970, or `undefined` for a text that is no date or could be two. */
export function readDate(text: string): number | undefined {
  const written = readSpelling(text);
  if (written?.year === undefined || written.isOrderOpen || written.clock !== 0) return undefined;
  const date = wallTimeOf(written, written.year) / DAY;
  return Number.isNaN(date) ? undefined : date;
}
