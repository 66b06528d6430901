// aggregate, with each figure worked out afresh from all the records that it covers.

import { inTimeOrder, isBehind, onTime } from "./clock.ts";
import { randomWindows } from "./windows.ts";

const MEASURES = ["sum", "min", "max", "mean", "distinct", "percentile"];
const PERCENTS = [0, 7, 50, 99.9, 100];
const MEAN_PLACES = 20;

/** `kind` is `running`, `final`, or a kind of window. */
export function aggregate(random, kind) {
  const windows = ["running", "final"].includes(kind) ? undefined : randomWindows(random, kind);
  const timed = windows !== undefined || random.chance(0.6);
  const measures = MEASURES.filter(() => random.chance(0.5));
  const needsNumbers = measures.some((measure) => measure !== "distinct");
  const textOf = (times, records) =>
    `{${[`"key":${records[0].keyText}`, ...timed ? [times] : [], ...figures(measures, records)]}}`;

  function unwindowed(records) {
    const ordered = timed ? inTimeOrder(onTime(records)) : records;
    return [...Map.groupBy(ordered, ({ key }) => key).values()].flatMap((ofKey) =>
      ofKey.flatMap(({ ts, line }, at) => {
        if (kind === "final" && at < ofKey.length - 1) return [];
        const rank = [timed ? ts : NaN, kind === "final" ? NaN : line];
        return { text: textOf(`"ts":${ts}`, ofKey.slice(0, at + 1)), rank };
      })
    );
  }
  const windowed = (records) =>
    windows.groups(records).map(({ ts, times, left }) => ({
      text: textOf(times, kind === "session" ? inTimeOrder(left) : left),
      rank: [ts],
    }));

  return {
    words: [
      "aggregate",
      "--count",
      ...measures.map((measure) => `--${measure}=${measure === "percentile" ? `${PERCENTS}:` : ""}amount`),
      ...windows?.words ?? (kind === "final" ? ["--final"] : []),
    ],
    inputCount: 1,
    timed,
    start: windows?.start,
    keyed: random.chance(0.8),
    lag: kind === "final" ? Infinity : windows?.lag,
    isLate: windows?.isLate ?? isBehind,
    isBad: ({ cents }) => needsNumbers && Number.isNaN(cents),
    // How many decimals a figure is given is not promised.
    normalise: (line) =>
      line.replace(/(_amount":-?\d+)(\.\d*)/g, (_, whole, part) => whole + withoutZeros(part)),
    results: ([records]) => windows ? windowed(records) : unwindowed(records),
  };
}

function figures(measures, records) {
  const values = records.map(({ cents }) => cents).filter((cents) => cents !== undefined);
  const sum = values.reduce((total, cents) => total + cents, 0);
  function figure(measure) {
    if (measure === "distinct") return new Set(values).size;
    if (values.length === 0) return null;
    if (measure === "mean") return exactMean(sum, values.length);
    return (measure === "sum" ? sum : Math[measure](...values)) / 100;
  }
  function percentile(percent) {
    const reachesShare = (value) =>
      values.filter((other) => other <= value).length * 100 >= percent * values.length;
    return values.length === 0 ? null : Math.min(...[...new Set(values)].filter(reachesShare)) / 100;
  }
  const members = (measure) =>
    measure === "percentile"
      ? PERCENTS.map((percent) => `"p${percent}_amount":${percentile(percent)}`)
      : `"${measure}_amount":${figure(measure)}`;
  return [`"count":${records.length}`, ...measures.flatMap(members)];
}

/** No count here has enough twos in it for a tie in the rounding. */
function exactMean(cents, count) {
  const doubled = 2n * BigInt(Math.abs(cents)) * 10n ** BigInt(MEAN_PLACES - 2) / BigInt(count);
  const digits = String((doubled + 1n) / 2n).padStart(MEAN_PLACES + 1, "0");
  return (cents < 0 ? "-" : "") + digits.slice(0, -MEAN_PLACES) +
    withoutZeros(`.${digits.slice(-MEAN_PLACES)}`);
}

const withoutZeros = (fraction) => fraction.replace(/\.?0*$/, "");
