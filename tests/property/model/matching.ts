// `reconcile --match best` and the directions of `asof-join`, by brute force.

import { inTimeOrder, isBehind, onTime } from "./clock.ts";
import { pairText, randomBounds } from "./joins.ts";

/** A pair waits for its rivals, and they for theirs, so no fixed time is promised. */
const VARYING_LAG = Infinity;

/** How far apart two records' amounts are. One that has none is further from them all than any two are. */
export function gapOf(left, right) {
  const [a, b] = [left, right].map(({ cents }) => Number.isInteger(cents) ? cents : 1e300);
  return Math.abs(a - b);
}

/** Ranks every pair that `rankOf` allows, and takes them in that order. Gives the pairs, then the rest alone. */
export function pairBest(lefts, rights, rankOf) {
  const ranked = lefts.flatMap((left, leftPlace) =>
    rights.flatMap((right, rightPlace) => {
      const rank = rankOf(left, right);
      return rank === undefined ? [] : [{ left, right, rank: [...rank, leftPlace, rightPlace] }];
    })
  ).sort((a, b) => a.rank.map((part, at) => part - b.rank[at]).find(Boolean));
  const free = new Set([...lefts, ...rights]);
  const isFree = ({ left, right }) => free.has(left) && free.has(right);
  const pairs = ranked.filter((pair, at) => {
    if (!isFree(pair)) return false;
    const hasRank = ({ rank }) => rank.slice(0, -2).every((part, index) => part === pair.rank[index]);
    for (let next; !pair.isTied && (next = ranked[++at]) && hasRank(next);) {
      pair.isTied = isFree(next) && (next.left === pair.left || next.right === pair.right);
    }
    return free.delete(pair.left) && free.delete(pair.right);
  });
  const unmatched = (side, records) => records.filter((it) => free.has(it)).map((it) => ({ [side]: it }));
  return [...pairs, ...unmatched("left", lefts), ...unmatched("right", rights)];
}

/** `kind` is `bounded`, `timed` for times without bounds, or `untimed`. */
function reconcileBest(random, kind, keyed) {
  const bounds = kind === "bounded" ? randomBounds(random) : undefined;
  const timed = kind !== "untimed";
  const tolerance = random.pick([...keyed ? [undefined] : [], 0, 1, 10]);
  const agree = ({ cents: a }, { cents: b }) =>
    tolerance === undefined || Object.is(a, b) || Math.abs(a - b) <= tolerance;
  function rankOf(left, right) {
    const mayPair = keyed ? left.key !== null && left.key === right.key : agree(left, right);
    if (!mayPair || bounds?.isNear(left, right) === false) return undefined;
    return [
      agree(left, right) ? 0 : 1,
      timed ? Math.abs(left.ts - right.ts) : 0,
      tolerance === undefined ? 0 : gapOf(left, right),
    ];
  }
  function resultOf(pair) {
    const { left, right } = pair;
    const differs = left && right && !agree(left, right);
    const status = !right ? "left_only" : !left ? "right_only" : differs ? "mismatched" : "matched";
    const ts = bounds?.timeOf(pair) ?? null;
    const text = pairText(`"ts":${ts},"status":"${status}"`, pair, differs ? ',"differs":["amount"]' : "");
    return { text, rank: bounds ? [ts, left && right ? 0 : 1] : [] };
  }
  const comparing = tolerance === undefined ? [] : ["--compare=amount", `--tolerance=${tolerance / 100}`];
  return {
    words: ["reconcile", ...keyed ? ["--match=best"] : [], ...bounds?.words ?? [], ...comparing],
    keyed,
    timed,
    lag: VARYING_LAG,
    isLate: isBehind,
    results: (inputs) =>
      pairBest(...inputs.map((records) => timed ? inTimeOrder(onTime(records)) : records), rankOf).map(
        resultOf,
      ),
  };
}

function asofJoin(random, direction) {
  const keyed = random.chance(0.7);
  const within = random.pick([Infinity, 0, 3, 15]);
  const how = random.pick(["left", "inner"]);
  const excludeEqual = direction === "backward" || random.chance(0.4);
  const canServe = (left, right, gap = right.ts - left.ts) =>
    (!keyed || left.key !== null && left.key === right.key) && Math.abs(gap) <= within &&
    (gap === 0 ? !excludeEqual : direction !== (gap < 0 ? "forward" : "backward"));
  return {
    words: [
      "asof-join",
      `--how=${how}`,
      `--direction=${direction}`,
      ...excludeEqual ? ["--exclude-equal"] : [],
      ...within < Infinity ? [`--within=${within}ms`] : [],
    ],
    keyed,
    lag: direction === "backward" ? 0 : within,
    isLate: isBehind,
    results: ([lefts, rights]) =>
      onTime(lefts).flatMap((left) => {
        const [right] = onTime(rights).filter((right) => canServe(left, right)).sort((a, b) =>
          Math.abs(a.ts - left.ts) - Math.abs(b.ts - left.ts) || a.ts - b.ts || b.line - a.line
        );
        if (right === undefined && how === "inner") return [];
        return { text: pairText(`"ts":${left.ts}`, { left, right }), rank: [left.ts, left.line] };
      }),
  };
}

export const BEST_MATCHES = ["bounded", "timed", "untimed"].flatMap((kind) =>
  [true, false].map((keyed) => ({
    name: `reconcile by the best match (${kind}, ${keyed ? "keyed" : "unkeyed"})`,
    choose: (random) => reconcileBest(random, kind, keyed),
  }))
);

export const ASOF_JOINS = ["backward", "forward", "nearest"].map((direction) => ({
  name: `asof-join (${direction === "backward" ? "strictly backward" : direction})`,
  choose: (random) => asofJoin(random, direction),
}));
