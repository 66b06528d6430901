// Windows by brute force.

import { inTimeOrder, isBehind, onTime } from "./clock.ts";

/** `groups` gives each key and window that has any record. `lag` is how long after its time one is final. */
export function randomWindows(random, kind) {
  return kind === "session" ? sessions(random.integer(1, 12)) : fixedWindows(random, kind === "sliding");
}

function fixedWindows(random, slides) {
  const size = random.integer(1, 25);
  const slide = slides ? random.integer(Math.ceil(size / 5), size) : size;
  const offset = random.chance(0.5) ? random.integer(1 - slide, slide - 1) : 0;
  const startsOf = ({ ts }) =>
    Array.from({ length: size }, (_, back) => ts - back).filter((start) => (start - offset) % slide === 0);
  const isOpen = (start, { watermark }) => start + size - 1 > watermark;
  return {
    words: [
      `--window=${size}ms`,
      ...slides ? [`--slide=${slide}ms`] : [],
      ...offset ? [`--offset=${offset}ms`] : [],
    ],
    isLate: (record) => !startsOf(record).every((start) => isOpen(start, record)),
    groups(records) {
      const entries = records.flatMap((record) =>
        startsOf(record).filter((start) => isOpen(start, record)).map((start) => ({ start, record }))
      );
      return [...Map.groupBy(entries, ({ start, record }) => `${start} ${record.key}`).values()]
        .map((group) => windowOf(group[0].start, group[0].start + size, group.map(({ record }) => record)));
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
