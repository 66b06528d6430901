// top, by sorting all the records of each key and window.

import { inTimeOrder } from "./clock.ts";
import { randomWindows } from "./windows.ts";

/** `kind` is `whole`, or a kind of window. */
export function top(random, kind) {
  const windows = randomWindows(random, kind);
  const hasWindow = kind !== "whole";
  const timed = hasWindow || random.chance(0.5);
  const [byAmount, least] = [random.chance(0.6), random.chance(0.5)];
  const limit = random.pick([1, 1, 2, 5]);
  const valueOf = ({ cents, ts, line }) => byAmount ? cents : timed ? ts : line;
  const tieSign = byAmount || least ? 1 : -1;
  const ranked = (records) =>
    records.filter((record) => valueOf(record) !== undefined)
      .sort((a, b) => (valueOf(a) - valueOf(b)) * (least ? 1 : -1) || (a.line - b.line) * tieSign);

  return {
    words: [
      "top",
      `--limit=${limit}`,
      ...byAmount ? ["--by=amount"] : [],
      ...least ? ["--least"] : [],
      ...windows.words,
    ],
    inputCount: 1,
    timed,
    start: windows.start,
    keyed: random.chance(0.8),
    lag: windows.lag,
    isLate: windows.isLate ?? (() => false),
    isBad: ({ cents }) => byAmount && Number.isNaN(cents),
    results: ([records]) =>
      windows.groups(records).flatMap(({ ts, times, left }) => {
        const [first] = kind === "session" ? inTimeOrder(left) : left;
        return ranked(left).slice(0, limit).map(({ text }, at) => ({
          text: `{"key":${first.keyText},${hasWindow ? `${times},` : ""}"rank":${at + 1},"record":${text}}`,
          rank: [ts, first.line, at],
        }));
      }),
  };
}
