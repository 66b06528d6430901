// Each operator against nested loops, on random disordered inputs that come at random speeds.

import assert from "node:assert/strict";
import {
  aggregate,
  asofJoin,
  cogroup,
  connect,
  intervalJoin,
  join,
  reconcile,
  split,
  union,
} from "../../mod.ts";
import { Random } from "../fuzz/random.ts";
import { collect } from "./support.ts";

const CASES = 150;
const DISORDER = 8;
const HOWS = ["inner", "left", "right", "full", "left-only", "right-only", "unmatched"];

function property(name, check) {
  Deno.test(name, async () => {
    for (let seed = 1; seed <= CASES; seed++) {
      try {
        await check(new Random(seed));
      } catch (cause) {
        throw new Error(`failed with seed ${seed}`, { cause });
      }
    }
  });
}

/** No record is more than `DISORDER` behind an earlier one. */
function recordsOf(random, side) {
  let now = random.integer(-30, 0);
  return random.list(0, 18, () => ({
    k: random.pick(["a", "a", "b", "b", "c", null]),
    ts: (now += random.integer(0, 5)) - random.integer(0, DISORDER),
    v: random.integer(0, 3),
  })).map((record, index) => ({ ...record, id: `${side}${index}` }));
}

async function* atRandomSpeed(random, records) {
  const slowness = random.pick([0, 3, 30]);
  for (const record of records) {
    for (let turns = random.integer(0, slowness); turns > 0; turns--) await undefined;
    yield record;
  }
}

function inSomeForm(random, records) {
  return random.pick([
    () => records.values(),
    () => atRandomSpeed(random, records),
    () => ReadableStream.from(atRandomSpeed(random, records)),
  ])();
}

/** The results from arrays, which streams with enough allowance for disorder must equal, order and all. */
async function resultsOf(random, inputs, options, operator) {
  const results = await collect(operator(...inputs, options));
  const outOfOrderness = random.pick([DISORDER, DISORDER + 20, "all"]);
  const streams = inputs.map((records) => inSomeForm(random, records));
  assert.deepEqual(await collect(operator(...streams, { ...options, outOfOrderness })), results);
  return results;
}

function assertSameResults(actual, expected) {
  const sorted = (results) => results.map((result) => JSON.stringify(result)).sort();
  assert.deepEqual(sorted(actual), sorted(expected));
}

function assertInTimeOrder(results) {
  assert.deepEqual(results, byTime(results));
}

const byTime = (records) => records.toSorted((a, b) => a.ts - b.ts);
const sidesOf = (random) => [recordsOf(random, "l"), recordsOf(random, "r")];
const shareKey = (a, b) => a.k !== null && a.k === b.k;
const isLeft = ({ id }) => id[0] === "l";

/** Each record with the watermark that its input had before it. */
function withWatermarks(records, outOfOrderness) {
  return records.map((record, index) => {
    const watermark = Math.max(...records.slice(0, index).map(({ ts }) => ts)) - outOfOrderness - 1;
    return { record, line: index + 1, watermark };
  });
}

function chosen(how, pairs, leftAlone, rightAlone) {
  return [
    ...["inner", "left", "right", "full"].includes(how) ? pairs : [],
    ...["left", "full", "left-only", "unmatched"].includes(how) ? leftAlone : [],
    ...["right", "full", "right-only", "unmatched"].includes(how) ? rightAlone : [],
  ];
}

function boundsOf(random) {
  const lower = random.integer(-8, 4);
  return [lower, lower + random.integer(0, 10)];
}

const isWithin = (left, right, [lower, upper]) =>
  shareKey(left, right) && left.ts + lower <= right.ts && right.ts <= left.ts + upper;
const deadlineOf = (record, [lower, upper]) => record.ts + Math.max(isLeft(record) ? upper : -lower, 0);

function intervalJoinByLoops(lefts, rights, between, how) {
  const pairs = lefts.flatMap((left) =>
    rights.filter((right) => isWithin(left, right, between))
      .map((right) => ({ key: left.k, ts: Math.max(left.ts, right.ts), left, right }))
  );
  const alone = (records, side) =>
    records.filter((record) => !pairs.some((pair) => pair[side] === record))
      .map((record) => ({
        key: record.k,
        ts: deadlineOf(record, between),
        left: null,
        right: null,
        [side]: record,
      }));
  return chosen(how, pairs, alone(lefts, "left"), alone(rights, "right"));
}

function windowOptionsOf(random) {
  if (random.chance(0.3)) return { session: random.integer(1, 8) };
  const slide = random.chance(0.5) ? random.integer(1, 14) : undefined;
  return { window: random.integer(1, 12), slide, offset: random.integer(-7, 7) };
}

function fixedWindowsOf(ts, { window, slide = window, offset }) {
  const starts = Array.from({ length: window }, (_, back) => ts - back);
  return starts.filter((start) => (start - offset) % slide === 0).map((start) => [start, start + window]);
}

function sessionOf(record, records, gap) {
  let [start, end] = [record.ts, record.ts + gap];
  for (const _ of records) {
    for (const { k, ts } of records) {
      if (k !== record.k || ts > end || ts + gap < start) continue;
      [start, end] = [Math.min(start, ts), Math.max(end, ts + gap)];
    }
  }
  return [start, end];
}

function groupsByLoops(records, options, isOpen = () => true) {
  const groups = new Map();
  for (const record of records) {
    const windows = options.session
      ? [sessionOf(record, records, options.session)]
      : fixedWindowsOf(record.ts, options);
    for (const [start, end] of windows.filter(([, end]) => isOpen(record, end))) {
      const empty = { key: record.k, ts: end - 1, start, end, left: [], right: [] };
      groups.getOrInsert(`${record.k} ${start}`, empty)[isLeft(record) ? "left" : "right"].push(record);
    }
  }
  return [...groups.values()];
}

function figuresOf(records) {
  const values = records.map(({ v }) => v);
  const sum = values.reduce((a, b) => a + b);
  return {
    count: values.length,
    sum_v: sum,
    min_v: Math.min(...values),
    max_v: Math.max(...values),
    mean_v: sum / values.length,
    distinct_v: new Set(values).size,
  };
}

const MEASURES = { key: "k", count: true, sum: "v", min: "v", max: "v", mean: "v", distinct: "v" };

property("union with time is a stable sort of its inputs", async (random) => {
  const inputs = random.list(1, 4, () => recordsOf(random, random.integer(0, 999)));
  const merge = (...given) => union(given.slice(0, -1), given.at(-1));
  assert.deepEqual(await resultsOf(random, inputs, { time: "ts" }, merge), byTime(inputs.flat()));
});

property("union places each late record just past its input's watermark", async (random) => {
  const inputs = sidesOf(random);
  const placed = inputs.flatMap((records) => withWatermarks(records, 0))
    .map(({ record, watermark }) => ({ record, ts: Math.max(record.ts, watermark + 1) }));
  const merged = union(inputs.map((records) => inSomeForm(random, records)), { time: "ts" });
  assert.deepEqual(await collect(merged), byTime(placed).map(({ record }) => record));
});

property("union without time keeps every record and each input's order", async (random) => {
  const inputs = sidesOf(random);
  const merged = await collect(union(inputs.map((records) => inSomeForm(random, records))));
  assert.deepEqual([merged.filter(isLeft), merged.filter((record) => !isLeft(record))], inputs);
});

property("connect tags records in the order of union", async (random) => {
  const inputs = sidesOf(random);
  const expected = byTime(inputs.flat()).map((record) =>
    isLeft(record) ? { left: record } : { right: record }
  );
  assert.deepEqual(await resultsOf(random, inputs, { time: "ts" }, connect), expected);
});

property("a process module is called in time order with its key's state and timers", async (random) => {
  const inputs = sidesOf(random).map((records) => records.filter(({ k }) => k !== null));
  const note = (record, ctx) => {
    ctx.emit({ ts: ctx.ts, id: record.id, seen: ctx.state = (ctx.state ?? 0) + 1 });
    ctx.setTimer(ctx.ts + 3);
  };
  const process = { left: note, right: note, timer: (ts, ctx) => ctx.emit({ ts, key: ctx.key }) };
  const records = byTime(inputs.flat());
  const calls = records.map(({ ts, id, k }, index) => (
    { ts, id, seen: records.slice(0, index + 1).filter((other) => other.k === k).length }
  ));
  const timers = new Map(records.map(({ ts, k }) => [`${ts} ${k}`, { ts: ts + 3, key: k }]));
  const results = await resultsOf(random, inputs, { key: "k", process }, connect);
  assert.deepEqual(results, byTime([...calls, ...timers.values()]));
});

property("split gives each record to the routes that match, or to the rest", async (random) => {
  const records = recordsOf(random, "l");
  const all = random.chance(0.5);
  const routes = { small: ({ v }) => v < 2, ofA: ({ k }) => k === "a" };
  const { small, ofA, rest } = split(inSomeForm(random, records), routes, { all });
  assert.deepEqual(await Promise.all([small, ofA, rest].map(collect)), [
    records.filter(routes.small),
    records.filter((record) => routes.ofA(record) && (all || !routes.small(record))),
    records.filter((record) => !routes.ofA(record) && !routes.small(record)),
  ]);
});

property("intervalJoin gives the pairs within the bounds, in either order", async (random) => {
  const inputs = sidesOf(random);
  const options = { key: "k", between: boundsOf(random), how: random.pick(HOWS) };
  const results = await resultsOf(random, inputs, options, intervalJoin);
  assertSameResults(results, intervalJoinByLoops(...inputs, options.between, options.how));
  assertInTimeOrder(results);

  assertSameResults(await collect(intervalJoin(...inputs, { ...options, order: "arrival" })), results);
  const streams = inputs.map((records) => inSomeForm(random, records));
  const onArrival = intervalJoin(...streams, { ...options, order: "arrival", outOfOrderness: DISORDER });
  assertSameResults(await collect(onArrival), results);
});

property("intervalJoin hands over exactly the late records, and joins the rest", async (random) => {
  const inputs = sidesOf(random);
  const [between, how, outOfOrderness] = [boundsOf(random), random.pick(HOWS), random.integer(0, 4)];
  const order = random.pick(["time", "arrival"]);
  const late = [];
  const options = { key: "k", between, how, order, outOfOrderness, onLate: (record) => late.push(record) };
  const results = await collect(
    intervalJoin(...inputs.map((records) => inSomeForm(random, records)), options),
  );

  const expectedLate = inputs.flatMap((records) => withWatermarks(records, outOfOrderness))
    .filter(({ record, watermark }) => record.ts <= watermark)
    .map(({ record, line, watermark }) => (
      { input: isLeft(record) ? "left" : "right", line, ts: record.ts, watermark, record }
    ));
  assertSameResults(late, expectedLate);
  const onTime = inputs.map((records) => records.filter((one) => !late.some(({ record }) => record === one)));
  assertSameResults(results, intervalJoinByLoops(...onTime, between, how));
});

property("cogroup gathers each key and window", async (random) => {
  const inputs = sidesOf(random);
  const options = { key: "k", ...windowOptionsOf(random) };
  const results = await resultsOf(random, inputs, options, cogroup);
  assertSameResults(results, groupsByLoops(inputs.flat(), options));
  assertInTimeOrder(results);
});

property(
  "a record joins those of its windows that are open, and is late if it missed any",
  async (random) => {
    const inputs = sidesOf(random);
    const windows = { window: random.integer(1, 12), slide: random.integer(1, 8), offset: 0 };
    const late = [];
    const options = { key: "k", ...windows, onLate: ({ record }) => late.push(record) };
    const results = await collect(cogroup(...inputs.map((records) => inSomeForm(random, records)), options));

    const judged = inputs.flatMap((records) => withWatermarks(records, 0));
    const isOpen = (one, end) => end - 1 > judged.find(({ record }) => record === one).watermark;
    assertSameResults(results, groupsByLoops(inputs.flat(), windows, isOpen));
    const missedAny = (record) => fixedWindowsOf(record.ts, windows).some(([, end]) => !isOpen(record, end));
    assertSameResults(late, inputs.flat().filter(missedAny));
  },
);

property("join gives the pairs of each key and window", async (random) => {
  const inputs = sidesOf(random);
  const options = { key: "k", ...windowOptionsOf(random), how: random.pick(HOWS) };
  const expected = groupsByLoops(inputs.flat(), options).flatMap((group) => {
    const pairs = group.key === null
      ? []
      : group.left.flatMap((left) => group.right.map((right) => ({ ...group, left, right })));
    if (pairs.length > 0) return chosen(options.how, pairs, [], []);
    const leftAlone = group.left.map((left) => ({ ...group, left, right: null }));
    return chosen(options.how, [], leftAlone, group.right.map((right) => ({ ...group, left: null, right })));
  });
  const results = await resultsOf(random, inputs, options, join);
  assertSameResults(results, expected);
  assertInTimeOrder(results);
});

property("reconcile pairs each record with the earliest that waits within the bounds", async (random) => {
  const inputs = sidesOf(random);
  const between = boundsOf(random);
  const waiting = [];
  const expected = [];
  for (const record of byTime(inputs.flat())) {
    const sided = (other) => isLeft(record) ? [record, other] : [other, record];
    const at = waiting.findIndex((other) =>
      isLeft(other) !== isLeft(record) && isWithin(...sided(other), between)
    );
    if (at < 0) {
      waiting.push(record);
      continue;
    }
    const [left, right] = sided(waiting.splice(at, 1)[0]);
    const pair = { key: record.k, ts: record.ts, status: "matched", left, right };
    expected.push(Math.abs(left.v - right.v) <= 1 ? pair : { ...pair, status: "mismatched", differs: ["v"] });
  }
  for (const record of waiting) {
    const side = isLeft(record) ? "left" : "right";
    const ts = deadlineOf(record, between);
    expected.push({ key: record.k, ts, status: `${side}_only`, left: null, right: null, [side]: record });
  }
  const results = await resultsOf(
    random,
    inputs,
    { key: "k", between, compare: "v", tolerance: 1 },
    reconcile,
  );
  assertSameResults(results, expected);
  assertInTimeOrder(results);
});

property("reconcile without bounds pairs the n-th left of a key with its n-th right", async (random) => {
  const inputs = sidesOf(random);
  const expected = inputs.flat().filter(({ k }) => k === null)
    .map((record) => isLeft(record) ? [record, null] : [null, record]);
  for (const key of ["a", "b", "c"]) {
    const [lefts, rights] = inputs.map((records) => records.filter(({ k }) => k === key));
    while (lefts.length + rights.length > 0) expected.push([lefts.shift() ?? null, rights.shift() ?? null]);
  }
  const results = await collect(reconcile(...inputs, { key: "k" }));
  assertSameResults(results.map(({ left, right }) => [left, right]), expected);
  const streams = inputs.map((records) => inSomeForm(random, records));
  assert.deepEqual(await collect(reconcile(...streams, { key: "k" })), results);
});

property("asofJoin gives each left record the latest right one", async (random) => {
  const [lefts, rights] = sidesOf(random);
  const options = {
    key: random.pick(["k", undefined]),
    within: random.pick([0, 3, 10, undefined]),
    how: random.pick(["left", "inner"]),
  };
  const expected = byTime(lefts).map((left) => {
    const right = byTime(rights).findLast((right) =>
      (!options.key || shareKey(left, right)) && right.ts <= left.ts &&
      left.ts - right.ts <= (options.within ?? Infinity)
    ) ?? null;
    return { key: options.key ? left.k : null, ts: left.ts, left, right };
  }).filter(({ right }) => right !== null || options.how === "left");
  assert.deepEqual(await resultsOf(random, [lefts, rights], options, asofJoin), expected);
});

property("aggregate measures each key and window", async (random) => {
  const records = recordsOf(random, "l");
  const options = { ...MEASURES, ...windowOptionsOf(random) };
  const expected = groupsByLoops(records, options)
    .map(({ key, ts, start, end, left }) => ({ key, ts, start, end, ...figuresOf(left) }));
  const results = await resultsOf(random, [records], options, aggregate);
  assertSameResults(results, expected);
  assertInTimeOrder(results);
});

property("aggregate without a window gives running figures, or the last of each key", async (random) => {
  const records = recordsOf(random, "l");
  const time = random.pick(["ts", undefined]);
  const running = (time ? byTime(records) : records).map(({ k, ts }, index, ordered) => ({
    key: k,
    ...time && { ts },
    ...figuresOf(ordered.slice(0, index + 1).filter((other) => other.k === k)),
  }));
  assert.deepEqual(await collect(aggregate(records, { ...MEASURES, time })), running);
  const lasts = [...new Map(running.map((result) => [result.key, result])).values()];
  assertSameResults(await collect(aggregate(records, { ...MEASURES, time, final: true })), lasts);
});
