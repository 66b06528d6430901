// The commands that bring left and right records together, as nested loops.
//
// Every model gives its command's words and its results. A result's `rank` is as much of its place in the order
// as is promised, with its time first.

import { inTimeOrder, isBehind, onTime } from "./clock.ts";
import { randomWindows } from "./windows.ts";

/** Whether each kind writes pairs, unmatched left records and unmatched right ones. */
const WRITES = {
  "inner": [true, false, false],
  "left": [true, true, false],
  "right": [true, false, true],
  "full": [true, true, true],
  "left-only": [false, true, false],
  "right-only": [false, false, true],
  "unmatched": [false, true, true],
};

export function pairText(middle, { left, right }, tail = "") {
  const { keyText } = left ?? right;
  return `{"key":${keyText},${middle},"left":${left?.text ?? null},"right":${right?.text ?? null}${tail}}`;
}

export const alone = (record) => record.input === 0 ? { left: record } : { right: record };

/** Finds the records that have the key of another. */
function byKey(records) {
  const groups = Map.groupBy(records, ({ key }) => key);
  return ({ key }) => key === null ? [] : groups.get(key) ?? [];
}

function joined(how, lefts, rights, isNear = () => true) {
  const rightsOf = byKey(rights);
  const pairs = lefts.flatMap((left) =>
    rightsOf(left).filter((right) => isNear(left, right)).map((right) => ({ left, right }))
  );
  const matched = new Set(pairs.flatMap(Object.values));
  const unmatched = (records) => records.filter((record) => !matched.has(record)).map(alone);
  return [pairs, unmatched(lefts), unmatched(rights)].filter((_, at) => WRITES[how][at]).flat();
}

export function windowJoin(random, kind) {
  const windows = randomWindows(random, kind);
  const how = random.pick(Object.keys(WRITES));
  return {
    ...windows,
    words: ["join", ...windows.words, `--how=${how}`],
    results: (inputs) =>
      windows.groups(inputs.flat()).flatMap(({ ts, times, left, right }) =>
        joined(how, left, right).map((pair) => ({ text: pairText(times, pair), rank: [ts] }))
      ),
  };
}

export function cogroup(random, kind) {
  const windows = randomWindows(random, kind);
  const list = (records) => ({ text: `[${records.map(({ text }) => text)}]` });
  return {
    ...windows,
    words: ["cogroup", ...windows.words],
    results: (inputs) =>
      windows.groups(inputs.flat()).map(({ ts, times, left, right }) => ({
        text: pairText(times, {
          left: { ...list(left), keyText: (left[0] ?? right[0]).keyText },
          right: list(right),
        }),
        rank: [ts],
      })),
  };
}

export function randomBounds(random) {
  const within = random.chance(0.2) ? random.integer(1, 10) : undefined;
  let lower = within ? -within : random.integer(-15, 10);
  let upper = within ?? lower + random.pick([0, 2, 6, 20]);
  const words = [within ? `--within=${within}ms` : `--between=${lower}ms..${upper}ms`];
  if (upper > lower && random.chance(0.4)) {
    const exclusive = random.pick(["lower", "upper", "both"]);
    words.push(`--exclusive=${exclusive}`);
    if (exclusive !== "upper") lower++;
    if (exclusive !== "lower") upper--;
  }
  return {
    words,
    isNear: (left, right) => left.ts + lower <= right.ts && right.ts <= left.ts + upper,
    timeOf({ left, right }) {
      if (left && right) return Math.max(left.ts, right.ts);
      return left ? left.ts + Math.max(upper, 0) : right.ts + Math.max(-lower, 0);
    },
  };
}

export function intervalJoin(random, order = "time") {
  const { words, isNear, timeOf } = randomBounds(random);
  const how = random.pick(Object.keys(WRITES));
  return {
    words: ["interval-join", ...words, `--how=${how}`, `--order=${order}`],
    order,
    isLate: isBehind,
    results: ([lefts, rights]) =>
      joined(how, onTime(lefts), onTime(rights), isNear).map((pair) => ({
        text: pairText(`"ts":${timeOf(pair)}`, pair),
        rank: [timeOf(pair), pair.left && pair.right ? 0 : 1],
      })),
  };
}

/** `kind` is `bounded`, `timed` for times without bounds, or `untimed`. */
export function reconcile(random, kind) {
  const bounds = kind === "bounded" ? randomBounds(random) : undefined;
  const tolerance = random.pick([undefined, 0, 1, 10]);
  const agree = (a, b) => tolerance === undefined || Object.is(a, b) || Math.abs(a - b) <= tolerance;
  function resultOf(pair) {
    const { left, right } = pair;
    const differs = left && right && !agree(left.cents, right.cents);
    const status = !right ? "left_only" : !left ? "right_only" : differs ? "mismatched" : "matched";
    const ts = bounds?.timeOf(pair) ?? null;
    const text = pairText(`"ts":${ts},"status":"${status}"`, pair, differs ? ',"differs":["amount"]' : "");
    return { text, rank: bounds ? [ts] : [] };
  }
  const comparing = tolerance === undefined ? [] : ["--compare=amount", `--tolerance=${tolerance / 100}`];
  return {
    words: ["reconcile", ...bounds?.words ?? [], ...comparing],
    timed: kind !== "untimed",
    isLate: isBehind,
    results(inputs) {
      const records = kind === "untimed" ? inputs.flat() : inTimeOrder(onTime(inputs.flat()));
      return pairOneToOne(records, bounds?.isNear ?? (() => true)).map(resultOf);
    },
  };
}

function pairOneToOne(records, isNear) {
  const waiting = new Set();
  const pairs = [];
  const ofKey = byKey(records);
  for (const record of records) {
    const pair = ofKey(record).filter((other) => waiting.has(other))
      .map((other) => ({ ...alone(record), ...alone(other) }))
      .find(({ left, right }) => left && right && isNear(left, right));
    waiting.add(record);
    if (pair === undefined) continue;
    pairs.push(pair);
    Object.values(pair).forEach((paired) => waiting.delete(paired));
  }
  return [...pairs, ...[...waiting].map(alone)];
}

export function asofJoin(random, keyed) {
  const within = random.pick([Infinity, 0, 3, 15]);
  const how = random.pick(["left", "inner"]);
  return {
    words: ["asof-join", `--how=${how}`, ...within < Infinity ? [`--within=${within}ms`] : []],
    keyed,
    isLate: isBehind,
    results([lefts, rights]) {
      const candidates = inTimeOrder(onTime(rights));
      const candidatesOf = keyed ? byKey(candidates) : () => candidates;
      return onTime(lefts).flatMap((left) => {
        const right = candidatesOf(left).findLast(({ ts }) => ts <= left.ts && left.ts - ts <= within);
        if (right === undefined && how === "inner") return [];
        return { text: pairText(`"ts":${left.ts}`, { left, right }), rank: [left.ts, left.line] };
      });
    },
  };
}
