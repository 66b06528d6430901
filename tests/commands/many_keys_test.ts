// With thousands of keys, aggregate gathers sums and distinct values before they reach their totals.

import assert from "node:assert/strict";
import { Random } from "../fuzz/random.ts";
import { testWeir } from "../support/workspace.ts";

const HOUR = 3_600_000;
/** Enough to fill the queue of distinct values. */
const COUNT = 300_000;
/** The spellings in one list are of one value. Those of the last are of none. */
const VALUES = [["1.5", "1.50", '"1.5"'], ["10", "10.00", "1e1"], ["100"], ['"é"', '"\\u00e9"'], [
  "null",
  '" "',
]];

for (const [flags, windowOf] of [["--final", () => undefined], ["-t t -w 1h", (t) => t - t % HOUR]]) {
  testWeir(
    `thousands of keys in shuffled order each get their own figures under ${flags}`,
    async (workspace) => {
      const random = new Random(1);
      const groups = new Map();
      const lines = random.list(COUNT, COUNT, () => {
        const k = random.chance(0.01) ? 0 : random.integer(0, 4000);
        const [t, n, value] = [random.integer(0, 3 * HOUR), random.integer(0, 999), random.integer(0, 4)];
        const name = `${k} ${windowOf(t)}`;
        const group = groups.get(name) ??
          groups.set(name, { sum: 0, ns: new Set(), values: new Set() }).get(name);
        group.sum += n;
        group.ns.add(n);
        if (value < 4) group.values.add(value);
        return `{"k":${k},"t":${t},"n":${n},"v":${random.pick(VALUES[value])}}\n`;
      });
      Deno.writeTextFileSync(workspace.path("in"), lines.join(""));
      const unit = flags.includes("-t") ? "--time-unit ms" : "";
      const results = await workspace.results(
        `weir aggregate in -k k --sum n --distinct n --distinct v ${flags} ${unit}`,
      );
      assert.deepEqual(
        new Map(results.map((it) => [`${it.key} ${it.start}`, [it.sum_n, it.distinct_n, it.distinct_v]])),
        new Map(groups.entries().map(([name, { sum, ns, values }]) => [name, [sum, ns.size, values.size]])),
      );
    },
  );
}
