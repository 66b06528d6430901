// Windows by brute force.

import { inTimeOrder, isBehind, onTime } from "./clock.ts";

/** `groups` gives each key and window that has any record. `lag` is how long after its time one is final. */
export function randomWindows(random, kind) {
  if (kind === "session") return sessions(random.integer(1, 12));
  if (kind === "whole") return WHOLE_INPUTS;
  return kind === "calendar" ? calendarWindows(random) : fixedWindows(random, kind === "sliding");
}

function fixedWindows(random, slides) {
  const size = random.integer(1, 25);
  const slide = slides ? random.pick([1, 2, random.integer(1, size), random.integer(1, size + 5)]) : size;
  const offset = random.chance(0.5) ? random.integer(1 - slide, slide - 1) : 0;
  const startsOf = ({ ts }) =>
    Array.from({ length: size }, (_, back) => ts - back).filter((start) => (start - offset) % slide === 0);
  const words = [
    `--window=${size}ms`,
    ...slides ? [`--slide=${slide}ms`] : [],
    ...offset ? [`--offset=${offset}ms`] : [],
  ];
  return windowsFrom(words, startsOf, (start) => start + size);
}

/** Streams last for under a second, so they start just before a month does. */
function calendarWindows(random) {
  const months = random.pick([1, 2, 3, 6, 12, 24]);
  const zone = random.pick(["UTC", "Europe/Berlin", "America/Sao_Paulo", "+05:30"]);
  const zoned = (ts) => new Temporal.ZonedDateTime(BigInt(ts) * 1_000_000n, zone);
  const firstOf = (year, month) =>
    new Temporal.PlainDate(year, 1, 1).add({ months: month }).toZonedDateTime(zone).epochMilliseconds;
  function startsOf({ ts }) {
    const { year, month } = zoned(ts);
    return [firstOf(year, month - 1 - (12 * year + month - 1) % months)];
  }
  const endOf = (start) => firstOf(zoned(start).year, zoned(start).month - 1 + months);
  const words = [`--window=${months % 12 === 0 ? `${months / 12}y` : `${months}mo`}`, `--tz=${zone}`];
  return {
    ...windowsFrom(words, startsOf, endOf),
    start: firstOf(random.integer(2010, 2030), random.pick([0, 0, 2, 3, 10])) - 40,
  };
}

const WHOLE_INPUTS = {
  words: [],
  timed: false,
  groups: (records) =>
    [...Map.groupBy(records, ({ key }) => key).values()].map((members) => ({
      ...windowOf(NaN, NaN, members),
      times: '"ts":null',
    })),
};

function windowsFrom(words, startsOf, endOf) {
  const isOpen = (start, { watermark }) => endOf(start) - 1 > watermark;
  return {
    words,
    isLate: (record) => !startsOf(record).every((start) => isOpen(start, record)),
    groups(records) {
      const entries = records.flatMap((record) =>
        startsOf(record).filter((start) => isOpen(start, record)).map((start) => ({ start, record }))
      );
      return [...Map.groupBy(entries, ({ start, record }) => `${start} ${record.key}`).values()]
        .map((group) => windowOf(group[0].start, endOf(group[0].start), group.map(({ record }) => record)));
    },
  };
}

function sessions(gap) {
  function sessionsOfKey(records) {
    const runs = [];
    for (const record of inTimeOrder(records)) {
      if (record.ts <= runs.at(-1)?.at(-1).ts + gap) runs.at(-1).push(record);
      else runs.push([record]);
    }
    return runs.map((run) => windowOf(run[0].ts, run.at(-1).ts + gap, run));
  }
  return {
    words: [`--session=${gap}ms`],
    lag: 1,
    isLate: isBehind,
    groups: (records) => [...Map.groupBy(onTime(records), ({ key }) => key).values()].flatMap(sessionsOfKey),
  };
}

function windowOf(start, end, members) {
  const [left, right] = [0, 1].map((side) =>
    members.filter(({ input }) => input === side).sort((a, b) => a.line - b.line)
  );
  return { ts: end - 1, times: `"ts":${end - 1},"start":${start},"end":${end}`, left, right };
}
