// In arrival order, an interval join passes over the crowds of a key's records that lie outside the bounds.

import assert from "node:assert/strict";
import { intervalJoin } from "../../mod.ts";
import { testSeeds } from "../support/seeds.ts";
import { testWeir } from "../support/workspace.ts";
import { Random } from "../fuzz/random.ts";

const [LOWER, UPPER] = [2, 9];

/** Runs of records at one time, which drifts forward, with a stray record here and there. */
function crowds(random) {
  let id = 0;
  return Array.from({ length: 12 }, (_, index) => 20 + 3 * index + random.integer(0, 12)).flatMap((ts) =>
    random.list(1, 120, () => ({
      id: id++,
      k: random.chance(0.8) ? "a" : "b",
      ts: random.chance(0.01) ? ts + random.integer(-9, 9) : ts,
    }))
  );
}

function assertPairs(results, left, right) {
  const wanted = left.flatMap((a) =>
    right.filter((b) => a.k === b.k && b.ts - a.ts >= LOWER && b.ts - a.ts <= UPPER).map((b) =>
      `${a.id} ${b.id}`
    )
  );
  assert.deepEqual(results.map((it) => `${it.left.id} ${it.right.id}`).sort(), wanted.sort());
}

testSeeds("the library finds every pair among crowds", 6, async (random) => {
  const [left, right] = [crowds(random), crowds(random)];
  const options = { key: "k", timeUnit: "ms", order: "arrival", outOfOrderness: 30, between: [LOWER, UPPER] };
  assertPairs(await Array.fromAsync(intervalJoin(left, right, options)), left, right);
});

testWeir("the command finds every pair among crowds", async (workspace) => {
  const random = new Random(1);
  const inputs = { left: crowds(random), right: crowds(random) };
  for (const [name, records] of Object.entries(inputs)) {
    Deno.writeTextFileSync(workspace.path(name), records.map((it) => `${JSON.stringify(it)}\n`).join(""));
  }
  const flags = `-k k --time-unit ms --order arrival -d 30ms --between ${LOWER}ms..${UPPER}ms`;
  assertPairs(await workspace.results(`weir interval-join left right ${flags}`), inputs.left, inputs.right);
});
