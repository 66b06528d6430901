import { deepStrictEqual as same, throws } from "node:assert/strict";
import { TimeReader } from "../../lib/time/parse_time.ts";
import { checkTimeFormat } from "../../lib/time/time_format.ts";

const read = (format: string, text: string, zone?: string) =>
  new TimeReader({ format, zone }).fromString(text);

Deno.test("each directive reads its part", () => {
  for (
    const [format, text, expected] of [
      ["%d.%m.%Y %H:%M", "4.3.2024  9:30", "2024-03-04T09:30Z"],
      ["%-m/%-d/%y %I:%M %p", "3/24/69 12:05 am", "1969-03-24T00:05Z"],
      ["%A, %B %e %Y %I%p", "Monday, March  4 2024 12PM", "2024-03-04T12:00Z"],
      ["%a %b %e %T %Z %Y", "Sun Mar 24 10:30:00 CET 2024", "2024-03-24T09:30Z"],
      ["%F %T.%f%z", "2024-03-24 10:30:00.123456+01:00", "2024-03-24T09:30:00.123Z"],
      ["%F %H %Z", "2024-03-24 18 Asia/Tokyo", "2024-03-24T09:00Z"],
      ["%Y%j (%S%L) 100%%", "2024366 (01002) 100%", "2024-12-31T00:00:01.002Z"],
      ["%s.%f", "-1.0001", "1969-12-31T23:59:58.999Z"],
      ["%b %d %T", "Mar 24 09:30:00", "1970-03-24T09:30Z"],
    ] as const
  ) same([format, read(format, text)], [format, Date.parse(expected)]);
});

Deno.test("a pattern goes by the zone, and applies to numbers too", () => {
  same(read("%d.%m.%Y %H:%M", "24.03.2024 10:30", "Europe/Berlin"), Date.UTC(2024, 2, 24, 9, 30));
  const reader = new TimeReader({ format: "%Y%m%d" });
  same([reader.fromNumber("20240324"), reader.unit], [Date.UTC(2024, 2, 24), undefined]);
});

Deno.test("a text that does not fit, or fits in two ways, is refused with the pattern", () => {
  throws(() => read("%d.%m.%Y", "2024-03-24"), /does not fit --time-format '%d.%m.%Y'/);
  throws(() => read("%Y%m%d", "2024111"), /does not fit/);
  throws(() => read("%m/%d/%Y", "24/03/2024"), /impossible.*'%m\/%d\/%Y'/);
  throws(() => read("%Y-%j", "2023-366"), /impossible/);
});

Deno.test("a pattern that cannot work is a RangeError", () => {
  for (const format of ["%Q", "%Y%", "DD.MM.YYYY", "%I:%M"]) {
    throws(() => checkTimeFormat(format), RangeError);
  }
});
