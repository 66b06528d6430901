import { deepStrictEqual as same, ok } from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { MAX_TIME } from "../../lib/limits.ts";
import { DAY, HOUR } from "../../lib/time/calendar.ts";
import { fixedWindows, type Windows } from "../../lib/time/windows.ts";

const windowsOf = (size: number, slide = size, offset = 0, zone?: string) =>
  fixedWindows({ kind: "fixed", size, slide, offset }, zone);

function spansAt(windows: Windows, time: number) {
  const spans = [];
  for (let index = windows.firstEndingAfter(time); index <= windows.lastStartingBy(time); index++) {
    spans.push([windows.start(index), windows.end(index)]);
  }
  return spans;
}

function checkIndices(windows: Windows, time: number) {
  const first = windows.firstEndingAfter(time);
  const last = windows.lastStartingBy(time);
  ok(windows.end(first - 1) <= time && time < windows.end(first));
  ok(windows.start(last) <= time && time < windows.start(last + 1));
}

Deno.test("windows hold their start and not their end, also before 1970", () => {
  same([-11, -10, -1, 0].flatMap((time) => spansAt(windowsOf(10), time)), [[-20, -10], [-10, 0], [-10, 0], [
    0,
    10,
  ]]);
  same(spansAt(windowsOf(10, 5, -2), 3), [[-2, 8], [3, 13]]);
});

Deno.test("a time between two windows is in none", () => {
  same([1, 2, 9, 10].map((time) => spansAt(windowsOf(2, 10), time)), [[[0, 2]], [], [], [[10, 12]]]);
});

Deno.test("window numbers are exact over the whole range of times", () => {
  const length = fc.oneof(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 1e13 }));
  const time = fc.integer({ min: -MAX_TIME, max: MAX_TIME });
  fc.assert(
    fc.property(length, length, fc.integer(), time, (size, slide, offset, time) => {
      const windows = windowsOf(size, slide, offset);
      checkIndices(windows, time);
      const index = windows.lastStartingBy(time);
      same(BigInt(windows.start(index)), BigInt(index) * BigInt(slide) + BigInt(offset));
    }),
    { seed: 1, numRuns: 1000 },
  );
});

Deno.test("days in a zone run from midnight to midnight, however long that is", () => {
  for (
    const [zone, date, hours] of [
      ["Europe/Berlin", "2024-03-31", 23],
      ["Europe/Berlin", "2024-10-27", 25],
      ["America/Sao_Paulo", "2018-11-04", 23],
      ["America/Havana", "2023-11-05", 25],
      ["Pacific/Apia", "2011-12-29", 24],
      ["Pacific/Apia", "2011-12-31", 24],
      ["+05:30", "1960-01-01", 24],
    ] as const
  ) {
    const start = Temporal.PlainDate.from(date).toZonedDateTime(zone).epochMilliseconds;
    const end = start + hours * HOUR;
    for (const time of [start, end - 1]) same(spansAt(windowsOf(DAY, DAY, 0, zone), time), [[start, end]]);
  }
});

Deno.test("the offset of a day is wall-clock time, and shorter windows ignore the zone", () => {
  same(spansAt(windowsOf(DAY, DAY, 6 * HOUR, "Europe/Berlin"), Date.UTC(2024, 2, 31)), [
    [Date.UTC(2024, 2, 30, 5), Date.UTC(2024, 2, 31, 4)],
  ]);
  same(spansAt(windowsOf(HOUR, HOUR, 0, "Asia/Kolkata"), 0), [[0, HOUR]]);
});

Deno.test("window numbers in a zone are right in any order of times, and at the ends of time", () => {
  const days = fc.integer({ min: 1, max: 3 }).map((count) => count * DAY);
  const offset = fc.integer({ min: -50, max: 50 }).map((halves) => halves * HOUR / 2);
  const hours = fc.array(fc.integer({ min: -100, max: 100 }));
  const transition = fc.constantFrom(["Pacific/Apia", 1325239200000], ["America/Havana", 1699160400000]);
  fc.assert(
    fc.property(days, days, offset, transition, hours, (size, slide, offset, [zone, around], hours) => {
      const windows = windowsOf(size, slide, offset, zone);
      for (const hour of hours) checkIndices(windows, around + hour * HOUR);
      for (const time of [MAX_TIME, -MAX_TIME]) checkIndices(windows, time);
      same([windows.firstEndingAfter(Infinity), windows.lastStartingBy(-Infinity)], [Infinity, -Infinity]);
    }),
    { seed: 1 },
  );
});
