// Aggregates of so many groups that most go from the combiner's rows straight to the results, and some by way of objects.

import assert from "node:assert/strict";
import { Random } from "../fuzz/random.ts";
import { testWeir } from "../support/workspace.ts";

const COUNT = 120_000;
const WINDOW = 10_000;

/** Keys are spelled in each way that a row must remember. A few amounts are ones that no row takes. */
function ordersOf(random, timeOf) {
  return Array.from({ length: COUNT }, (_, n) => {
    const user = random.integer(0, 70_000);
    const key = [`"u${user}"`, `${user}`, `${user}.0`, `"\\u0075${user}"`][user % 7 === 0 ? n % 4 : user % 2];
    const cents = random.integer(-99_999, 99_999);
    const amount = n < COUNT / 2 && random.chance(0.0002) ? `${cents}e-2` : (cents / 100).toFixed(2);
    return { key, ts: timeOf(n), cents, line: `{"user":${key},"ts":${timeOf(n)},"amount":${amount}}\n` };
  });
}

function resultsOf(orders, windowOf) {
  const groups = Map.groupBy(orders, ({ key, ts }) => `${windowOf(ts)} ${JSON.parse(key)}`);
  return [...groups.values()].sort(([a], [b]) => windowOf(a.ts) - windowOf(b.ts)).map((group) => {
    const cents = group.map(({ cents }) => cents);
    const sum = cents.reduce((sum, each) => sum + each) / 100;
    return `${group[0].key} ${group.length} ${sum} ${Math.min(...cents) / 100}`;
  });
}

const SHAPES = {
  "at the end": { flags: "--final", timeOf: (n) => n, windowOf: () => 0 },
  "in windows": { flags: "-w 10s --time-unit ms", timeOf: (n) => n + n * 7919 % 500 },
  "in the windows of a shuffled file": { flags: "-w 10s --time-unit ms", timeOf: (n) => n * 7919 % COUNT },
};

for (const [name, { flags, timeOf, windowOf = (ts) => Math.floor(ts / WINDOW) }] of Object.entries(SHAPES)) {
  testWeir(`many groups keep their order, spelling and sums ${name}`, async ({ path, output, read }) => {
    const orders = ordersOf(new Random(1), timeOf);
    Deno.writeTextFileSync(path("in"), orders.map(({ line }) => line).join(""));
    const wanted = resultsOf(orders, windowOf);
    await output(`weir aggregate in -k user --count --sum amount --min amount ${flags} -o out`);
    const results = read("out").trimEnd().split("\n")
      .map((line) =>
        line.replace(/^\{"key":(.*?),.*"count":(.*),"sum_amount":(.*),"min_amount":(.*)\}$/, "$1 $2 $3 $4")
      );
    const differing = wanted.findIndex((line, at) => line !== results[at]);
    assert.equal(results[differing], wanted[differing]);
    assert.equal(results.length, wanted.length);
  });
}

testWeir(
  "a key is counted once though the rows run out of room between its records",
  async ({ path, output }) => {
    const keys = Array.from({ length: 2500 }, (_, n) => `${n}`.padEnd(1000, "x"));
    Deno.writeTextFileSync(path("in"), [...keys, ...keys].map((k) => `{"k":"${k}"}\n`).join(""));
    const results = await output("weir aggregate in -k k --final --memory 16MB");
    assert(results === keys.map((k) => `{"key":"${k}","count":2}\n`).join(""));
  },
);
