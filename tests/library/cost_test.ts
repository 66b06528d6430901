// What a hot key costs. Work is counted in looks at a record, which no machine's speed changes.

import assert from "node:assert/strict";
import { PLAIN_BACKEND } from "../../lib/state/plain.ts";
import { cogroup, intervalJoin, join } from "../../mod.ts";
import { collect } from "./support.ts";

const COUNT = 4000;
const MOST_LOOKS_PER_RECORD = 100;

const hot = (timeOf = (n) => n) => Array.from({ length: COUNT }, (_, n) => ({ k: 1, ts: timeOf(n) }));
const newestFirst = () => hot((n) => COUNT - n);
const stranger = { k: 2, ts: COUNT / 2 };

function testCost(name, operator, left, right, options, resultCount) {
  Deno.test(`a hot key costs no more than its records in ${name}`, async () => {
    const { records } = PLAIN_BACKEND;
    const plain = { ...records };
    let looks = 0;
    for (const method of ["ts", "ordinal"]) records[method] = (record) => (looks++, plain[method](record));
    try {
      const results = await collect(operator(left, right, { key: "k", timeUnit: "ms", ...options }));
      assert.equal(results.length, resultCount);
    } finally {
      Object.assign(records, plain);
    }
    assert.ok(looks > COUNT && looks < 2 * COUNT * MOST_LOOKS_PER_RECORD, `${looks} looks`);
  });
}

for (const order of ["time", "arrival"]) {
  for (const [how, count] of [["left-only", 1], ["right-only", 0], ["unmatched", 1]]) {
    const options = { within: "1h", how, order };
    testCost(
      `an interval join with ${how} in ${order} order`,
      intervalJoin,
      [...hot(), stranger],
      hot(),
      options,
      count,
    );
  }
}

const UNBOUNDED = { order: "arrival", outOfOrderness: "all" };
testCost("narrow bounds in arrival order", intervalJoin, hot(), hot(), { ...UNBOUNDED, within: 0 }, COUNT);
for (const [where, time] of [["after", 1001], ["before", 499]]) {
  testCost(
    `records just ${where} the bounds in arrival order`,
    intervalJoin,
    hot(() => 500),
    hot(() => time),
    {
      ...UNBOUNDED,
      between: "0..500ms",
    },
    0,
  );
}
testCost("an input that comes newest first", intervalJoin, newestFirst(), [stranger], {
  ...UNBOUNDED,
  within: "1h",
  how: "left",
}, COUNT);
testCost("one long session", join, hot(), hot(), { session: 5, how: "unmatched" }, 0);
testCost("the cogroup of one long session", cogroup, hot(), hot(), { session: 5 }, 1);
testCost("sliding windows with few unmatched records", join, [...hot(), stranger], hot(), {
  window: 2000,
  slide: 1,
  how: "unmatched",
}, 2000);
testCost("sliding windows with no pairs", join, hot(), [stranger], { window: 2000, slide: 1 }, 0);

Deno.test("a join that writes nothing still lets timers run while it closes a window", async () => {
  const left = Array.from({ length: 100_000 }, (_, k) => ({ k }));
  let hasTurned = false;
  function* right() {
    yield { k: -1 };
    yield* left.map(({ k }) => ({ k: -k - 1 }));
    setTimeout(() => hasTurned = true);
  }
  assert.deepEqual(await collect(join(left, right(), { key: "k" })), []);
  assert.ok(hasTurned);
});
