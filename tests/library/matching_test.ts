import assert from "node:assert/strict";
import { asofJoin, join, reconcile } from "../../mod.ts";
import { pairBest } from "../property/model/matching.ts";
import { testSeeds } from "../support/seeds.ts";
import { at, collect, collectUntilFailure, live, manual } from "./support.ts";

const statuses = async (stream) => (await collect(stream)).map(({ status }) => status);
const pairsOf = (results) => results.map(({ left, right }) => `${left?.id}-${right?.id}`).sort();

/** Few keys, times and values, so that hundreds of records compete and the index is used. */
function crowd(random, side, { span, cents, currencies }) {
  const times = random.list(100, 250, () => random.integer(0, span)).sort((a, b) => a - b);
  return times.map((ts, place) => {
    const [amount, fee] = [random.integer(-cents, cents), random.integer(0, 4)];
    const currency = random.pick(currencies);
    return {
      id: side + place,
      ts,
      k: random.chance(0.9) ? "hot" : "cold",
      amount: currency + (amount / 100).toFixed(random.pick([2, 4])),
      fee: fee / 100,
      kind: random.pick(["card", "card", "card", null]),
      known: { amount, fee, currency },
    };
  });
}

testSeeds("the best match agrees with brute force where hundreds of records compete", 40, async (random) => {
  const shape = {
    span: random.pick([0, 20, 2000]),
    cents: random.pick([0, 5, 300]),
    currencies: random.pick([[""], ["", "$", "€"]]),
  };
  const [lefts, rights] = ["l", "r"].map((side) => crowd(random, side, shape));
  const tolerance = random.pick([0, 1, 3, 100]);
  const between = random.pick([undefined, [-3000, 3000], [-400, 400], [5, 600], [-15, 0]]);
  const key = random.pick(["k", undefined]);
  const comparing = random.pick([
    { compare: ["amount", "fee", "kind"] },
    { compare: "amount", compareAll: true, ignore: ["id", "k", "known"] },
  ]);
  const agree = ({ known: a, kind }, { known: b, kind: otherKind }) =>
    kind === otherKind && Math.abs(a.amount - b.amount) <= tolerance &&
    Math.abs(a.fee - b.fee) <= tolerance &&
    (a.currency === b.currency || !a.currency || !b.currency);
  const expected = pairBest(lefts, rights, (left, right) => {
    const gap = right.ts - left.ts;
    if (between && (gap < between[0] || gap > between[1])) return undefined;
    if (key ? left.k !== right.k : !agree(left, right)) return undefined;
    return [agree(left, right) ? 0 : 1, Math.abs(gap), Math.abs(left.known.amount - right.known.amount)];
  });

  const options = { key, match: "best", time: "ts", between, tolerance: tolerance / 100, ...comparing };
  const results = await collect(reconcile(lefts, rights, options));
  assert.deepEqual(pairsOf(results), pairsOf(expected));
  assert.deepEqual(results.map(({ ts }) => ts), results.map(({ ts }) => ts).sort((a, b) => a - b));
  for (const { left, right, status } of results.filter(({ left, right }) => left && right)) {
    assert.equal(status, agree(left, right) ? "matched" : "mismatched");
  }
  assert.deepEqual(await collect(reconcile(live(lefts), live(rights), options)), results);
});

Deno.test("the best match follows a chain of ever closer rivals to its end", async () => {
  // Each gap is shorter than the one before, so every pair depends on the last.
  let ts = 0;
  const records = Array.from({ length: 20_001 }, (_, id) => ({ id, k: "a", ts: ts += 30_000 - id }));
  const [lefts, rights] = [0, 1].map((side) => records.filter(({ id }) => id % 2 === side));
  const [first, ...rest] = await collect(
    reconcile(lefts, rights, { key: "k", within: "30s", match: "best" }),
  );
  assert.deepEqual([first.status, first.left.id], ["left_only", 0]);
  assert.deepEqual(rest.map(({ left, right }) => left.id - right.id), Array(10_000).fill(1));
});

/** Sends the records and moves both watermarks with records of other keys. Gives the result that follows. */
async function nextOnLiveInputs(operator, options, lefts, rights, watermark) {
  const [left, right] = [manual(), manual()];
  const reader = operator(left.stream, right.stream, { key: "k", ...options }).getReader();
  left.send(...lefts, { k: "x", ts: watermark + 1 });
  right.send(...rights, { k: "y", ts: watermark + 1 });
  const { value } = await reader.read();
  await reader.cancel();
  return [value.left?.ts, value.right?.ts];
}

Deno.test("the best match gives a pair as soon as nothing closer can come, long before its bounds end", async () => {
  const options = { within: "7d", match: "best" };
  assert.deepEqual(await nextOnLiveInputs(reconcile, options, at(100), at(100), 100), [100, 100]);
  assert.deepEqual(await nextOnLiveInputs(reconcile, options, at(100), at(110), 119), [100, 110]);
  assert.deepEqual(await nextOnLiveInputs(reconcile, options, at(90, 100, 130), at(110), 130), [100, 110]);
});

Deno.test("an as-of join gives a result as soon as nothing nearer can come", async () => {
  assert.deepEqual(await nextOnLiveInputs(asofJoin, { direction: "nearest" }, at(10), at(5), 14), [10, 5]);
  assert.deepEqual(await nextOnLiveInputs(asofJoin, { direction: "forward" }, at(10), at(12), 12), [10, 12]);
  const bounded = { direction: "forward", within: 5 };
  assert.deepEqual(await nextOnLiveInputs(asofJoin, bounded, at(10), at(9), 15), [10, undefined]);
});

Deno.test("an as-of join tells times apart within a millisecond", async () => {
  const time = (micros) => ({ ts: `2024-03-04T09:30:00.000${micros}Z` });
  const partnerOf = async (options) =>
    (await collect(asofJoin([time(500)], [100, 500, 700].map(time), options)))[0].right;
  assert.deepEqual(await partnerOf({ excludeEqual: true }), time(100));
  assert.deepEqual(await partnerOf({ direction: "forward" }), time(500));
  assert.deepEqual(await partnerOf({ direction: "forward", excludeEqual: true }), time(700));
  assert.deepEqual(await partnerOf({ direction: "nearest", excludeEqual: true }), time(700));
});

Deno.test("reconcile fails at the end if neither input has a compared field", async () => {
  const [books, bank] = [[{ id: 1, amount: 5 }], [{ id: 1, amount: 6 }]];
  for (const options of [{ key: "id" }, { key: "id", match: "best" }, {}]) {
    const { failure } = await collectUntilFailure(reconcile(books, bank, { ...options, compare: "amuont" }));
    assert.match(failure.message, /^reconcile: no record of either input has the compare field "amuont"/);
  }
  assert.deepEqual(await statuses(reconcile(books, bank, { key: "id", compare: "amount=x" })), [
    "mismatched",
  ]);
  assert.deepEqual(await statuses(reconcile([], [], { key: "id", compare: "amuont" })), []);
});

Deno.test("loose keys match as a person reads them, and results keep them as written", async () => {
  const lefts = [{ id: " Ann" }, { id: "007" }, { id: new Date("2024-03-04T09:00:00Z") }];
  const rights = [{ id: "ANN" }, { id: 7n }, { id: "2024-03-04T10:00+01:00" }];
  const keys = async (options) => (await collect(join(lefts, rights, options))).map(({ key }) => key);
  assert.deepEqual(await keys({ key: "id", loose: true }), lefts.map(({ id }) => id));
  assert.deepEqual(await keys({ key: "id" }), []);
});

Deno.test("reconcile refuses to match by nothing, or by the first record without a key", () => {
  assert.throws(() => reconcile([], [], {}), /key.*compare/);
  assert.throws(() => reconcile([], [], { compare: "amount", match: "first" }), /key/);
  assert.throws(() => reconcile([], [], { key: "id", ignore: "seen" }), /compareAll/);
});

Deno.test("any record of an array settles the decimal mark of a loose key", async () => {
  const results = reconcile([{ k: 1200 }, { k: 0.5 }], [{ k: "1.200" }, { k: "0,5" }], {
    key: "k",
    loose: true,
  });
  assert.deepEqual(await statuses(results), ["matched", "matched"]);
});

Deno.test("compareAll: false gives tolerance and ignore nothing to act on", () => {
  for (const option of [{ tolerance: 1 }, { ignore: "note" }]) {
    assert.throws(
      () => reconcile([], [], { key: "id", compareAll: false, ...option }),
      /has no effect without/,
    );
  }
});
