// `reconcile` in passes, by brute force: each pass is a separate run over what the one before has left.
//
// A pass has `mayPair(left, right)` for its key and bounds, `agree(left, right)`, and its options.

import { parseJob } from "../../support/jobs.ts";
import { inTimeOrder, isBehind, onTime } from "./clock.ts";
import { randomBounds } from "./joins.ts";
import { gapOf, pairBest } from "./matching.ts";

const DAY = 86_400_000;
const sided = (a, b) => a.input === 0 ? [a, b] : [b, a];

/** Gives the matches, each with a `single` record and its `partners`. `records` are in time order. */
export function matchesOf(pass, records) {
  if (pass.many) return groupsOf(pass, records);
  if (pass.unique) return uniquePairs(pass, records);
  if (!pass.isBest) return firstPairs(pass, records);
  const { keyed, mayPair, agree, likeness, timed } = pass;
  return pairBest(...[0, 1].map((side) => records.filter(({ input }) => input === side)), (left, right) => {
    const agrees = agree(left, right);
    if (!mayPair(left, right) || (!keyed && !agrees)) return undefined;
    const distance = timed ? Math.abs(left.ts - right.ts) : 0;
    return [agrees ? 0 : 1, agrees ? -likeness(left, right) : 0, distance, gapOf(left, right)];
  }).filter(({ left, right }) => left && right).map(({ left, right, isTied }) => ({
    ...pairOf(pass, left, right),
    isTied,
  }));
}

function pairOf({ agree }, a, b) {
  const [earlier, later] = a.ts > b.ts ? [b, a] : [a, b];
  return { single: later, partners: [earlier], agrees: agree(...sided(a, b)) };
}

function firstPairs(pass, records) {
  const waiting = new Set();
  return records.flatMap((record) => {
    const partner = [...waiting].find((it) =>
      it.input !== record.input && pass.mayPair(...sided(it, record))
    );
    if (waiting.delete(partner)) return pairOf(pass, partner, record);
    waiting.add(record);
    return [];
  });
}

function uniquePairs(pass, records) {
  const free = new Set(records);
  function soleChoice(record) {
    let all = [...free].filter((it) => it.input !== record.input && pass.mayPair(...sided(it, record)));
    const agreeing = all.filter((it) => pass.agree(...sided(it, record)));
    if (pass.isBest && (agreeing.length > 0 || !pass.keyed)) {
      const most = Math.max(...agreeing.map((it) => pass.likeness(it, record)));
      all = agreeing.filter((it) => pass.likeness(it, record) === most);
    }
    return all.length === 1 ? all[0] : undefined;
  }
  const promised = new Map();
  return records.flatMap((record, place) => {
    const earlier = promised.get(record);
    if (earlier && free.delete(earlier) && free.delete(record)) return pairOf(pass, earlier, record);
    const choice = soleChoice(record);
    if (records.indexOf(choice) > place && soleChoice(choice) === record) promised.set(choice, record);
    return [];
  });
}

function groupsOf({ many, isBest, timed, mayPair, agree }, records) {
  const free = new Set(records.filter(({ input }) => input === (many === "left" ? 0 : 1)));
  return records.filter((record) => !free.has(record)).flatMap((single) => {
    const open = [...free].filter((it) => mayPair(...sided(it, single)));
    const hasAmount = ({ cents }) => Number.isInteger(cents);
    const settles = (set) => {
      if (!hasAmount(single)) return !isBest && set.length === 1 && agree(...sided(single, set[0]));
      const cents = set.reduce((sum, { cents = 0 }) => sum + cents, 0);
      return agree(...sided(single, { cents }));
    };
    const partners = isBest ? setAmong(open.filter(hasAmount), settles, timed) : open;
    for (const partner of partners) free.delete(partner);
    return partners.length > 0 ? { single, partners, agrees: settles(partners), isGroup: true } : [];
  });
}

function setAmong(open, settles, timed) {
  if (settles(open)) return open;
  const dates = [...Map.groupBy(open, ({ ts }) => timed ? Math.floor(ts / DAY) : 0).values()].filter(settles);
  if (dates.length === 1) return dates[0];
  const subsets = (from, size) =>
    size === 0
      ? []
      : open.slice(from).flatMap((it, at) =>
        [[], ...subsets(from + at + 1, size - 1)].map((rest) => [it, ...rest])
      );
  const sets = open.length > 30 ? [] : subsets(0, 4).filter(settles);
  return sets.length === 1 ? sets[0] : [];
}

function randomPass(random, index, timed, bounded) {
  const bounds = bounded ? randomBounds(random) : undefined;
  const keyed = random.chance(0.5);
  const rule = random.pick(["plain", "plain", "unique", "similar", "similar unique", "left", "right"]);
  const [unique, similar] = [rule.includes("unique"), rule.includes("similar")];
  const many = ["left", "right"].find((side) => side === rule);
  const isBest = !keyed || similar || random.chance(0.5);
  const tolerance = random.pick(["0", "0", "0.01", "amount=0.1", "50%"]);
  const limitFor = (cents) =>
    tolerance === "50%" ? Math.abs(cents) / 2 : 100 * tolerance.replace("amount=", "");
  const keyOf = (record) =>
    !keyed ? { key: null, keyText: "null" } : index === 0 ? record : amountKey(record);
  return {
    ...{ keyed, unique, many, isBest, timed, bounds, keyOf },
    words: [
      ...keyed && index > 0 ? ["--key=amount"] : [],
      ...bounds?.words ?? [],
      ...keyed && isBest ? ["--match=best"] : [],
      ...unique ? ["--unique"] : [],
      ...similar ? ["--similar=id"] : [],
      ...many ? [`--many=${many}`] : [],
      `--tolerance=${tolerance}`,
    ],
    mayPair: (left, right) =>
      (!keyed || keyOf(left).key !== null && keyOf(left).key === keyOf(right).key) &&
      bounds?.isNear(left, right) !== false,
    agree: ({ cents: a }, { cents: b }) => Object.is(a, b) || Math.abs(a - b) <= limitFor(a),
    // Ids such as a12 and b12 share their number, unless that is 0.
    likeness: (a, b) => Number(similar && a.id.slice(1) === b.id.slice(1) && a.id[1] !== "0"),
  };
}

/** A string is the same key as a number only in the number's shortest spelling, which the streams use. */
function amountKey({ cents, text }) {
  return cents === undefined
    ? { key: null, keyText: "null" }
    : { key: String(cents), keyText: /"amount": ?([^,}]+)/.exec(text)[1] };
}

function resultsOf(passes, inputs) {
  const { timed, keyOf: firstKeyOf } = passes[0];
  const isBounded = passes.every(({ bounds }) => bounds);
  const sideBySide = isBounded ? passes.length : passes.findIndex(({ bounds }) => !bounds);
  let records = timed
    ? inTimeOrder(onTime(inputs.flat()))
    : inTimeOrder(inputs.flat().map((it) => ({ ...it, ts: it.line })));
  const matches = passes.flatMap((pass, index) => {
    const found = matchesOf(pass, records);
    const taken = new Set(found.flatMap(({ single, partners }) => [single, ...partners]));
    records = records.filter((record) => !taken.has(record));
    return found.map((match) => ({ ...match, index, turn: index < sideBySide ? match.single.ts : Infinity }));
  }).sort((a, b) => a.turn - b.turn || a.index - b.index);

  function result(keyOf, ts, status, pass, group, left, right) {
    const head = `"key":${keyOf(left ?? right).keyText},"ts":${isBounded ? ts : null},"status":"${status}"` +
      (passes.length > 1 ? `,"pass":${pass}` : "") +
      (passes.some(({ many }) => many) ? `,"group":${group}` : "");
    const tail = status === "mismatched" ? ',"differs":["amount"]' : "";
    const text = `{${head},"left":${left?.text ?? null},"right":${right?.text ?? null}${tail}}`;
    return { text, rank: isBounded ? [ts] : [] };
  }
  let groups = 0;
  const matched = matches.flatMap(({ single, partners, agrees, isGroup, index }) => {
    const head = [
      passes[index].keyOf,
      single.ts,
      agrees ? "matched" : "mismatched",
      index + 1,
      isGroup ? ++groups : null,
    ];
    return partners.map((partner, at) => result(...head, ...sided(partner, at === 0 ? single : undefined)));
  });
  return matched.concat(records.map((record) => {
    const [left, right] = sided(record, undefined);
    const ts = Math.max(...passes.map(({ bounds }) => bounds?.timeOf({ left, right })));
    return result(firstKeyOf, ts, left ? "left_only" : "right_only", null, null, left, right);
  }));
}

/** `kind` is `bounded`, `mixed` for passes with and without bounds, or `untimed`. */
function reconcileInPasses(random, kind) {
  const timed = kind !== "untimed";
  const passes = Array.from(
    { length: random.pick([1, 2, 3, 3, 5]) },
    (_, index) => randomPass(random, index, timed, kind === "bounded" || (timed && random.chance(0.6))),
  );
  const words = ["reconcile", "--compare=amount", ...passes[0].words];
  const lastWords = passes.slice(1).flatMap(({ words }) => ["--then", ...words]);
  const { keyed } = passes[0];
  try {
    parseJob([...words, "l", "r", ...keyed ? ["--key=k"] : [], ...lastWords]);
  } catch (error) {
    if (error.message.includes("can match nothing")) return reconcileInPasses(random, kind);
    throw error;
  }
  return {
    words,
    lastWords,
    keyed,
    timed,
    lag: Infinity,
    isLate: isBehind,
    results: (inputs) => resultsOf(passes, inputs),
  };
}

export const PASSES = ["bounded", "mixed", "untimed"].map((kind) => ({
  name: `reconcile in passes (${kind})`,
  choose: (random) => reconcileInPasses(random, kind),
}));
