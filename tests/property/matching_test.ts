// What the shared properties are too small or too plain to reach: keys with hundreds of rivals,
// totals, and the warning under `first`.

import assert from "node:assert/strict";
import { runInProcess } from "../support/in_process.ts";
import { ndjson } from "../support/lines.ts";
import { testSeeds } from "../support/seeds.ts";
import { BEST_MATCHES } from "./model/matching.ts";
import { PASSES } from "./model/passes.ts";
import { testCommands } from "./properties.ts";

const CROWDED = { cases: 2, fewest: 150, most: 250, keys: 2, disorders: ["all", 3, 12] };

/** The sum in cents of the amounts that are not late, which the totals must come to. */
function centsOf({ records }, { timed, isLate }) {
  return records.filter((record) => !timed || !isLate(record)).reduce(
    (sum, { cents }) => sum + (cents || 0),
    0,
  );
}

testCommands(
  [...BEST_MATCHES, ...PASSES],
  "keeps its pairs and totals through spilling and resuming when keys are crowded",
  CROWDED,
  async ({ random, scenario, trial, agree }) => {
    const broken = trial({ live: 1, chunk: 2000 });
    const words = () => [
      `--checkpoint=${broken.folder}/checkpoint`,
      `--memory=${random.pick(["1KB", "40KB", "1GB"])}`,
    ];
    for (let stops = 0; stops < 2 && broken.arrivals.length > 0; stops++) {
      const stop = new AbortController();
      const arrivals = random.integer(0, broken.arrivals.length - 1);
      await broken.run({ words: words(), arrivals, stop, interrupt: () => stop.abort() });
    }
    const run = await broken.run({ words: words() });
    agree(run);
    if (!scenario.words.includes("--compare=amount")) return;
    const [{ sums }] = run.outcome.totals;
    assert.deepEqual(
      ["left", "right"].map((side) =>
        Object.values(sums).reduce((sum, it) => sum + Math.round(it[side] * 100), 0)
      ),
      scenario.inputs.map((input) => centsOf(input, scenario.model)),
    );
  },
);

testSeeds(
  "the first match warns if and only if the best would pair otherwise",
  150,
  async (random, folder, note) => {
    const span = random.pick([0, 6, 30]);
    for (const name of ["l", "r"]) {
      const times = random.list(1, 4, () => random.integer(0, span)).sort((a, b) => a - b);
      const text = ndjson(...times.map((ts, n) => ({ k: "a", ts, n, v: random.pick([1, 1, 2]) })));
      Deno.writeTextFileSync(`${folder}/${name}`, text);
      note(text);
    }
    const options = [
      ...random.pick([[], ["--time=ts"], ["--within=8ms"], ["--between=0..10ms"]]),
      ...random.pick([[], ["--compare=v"]]),
    ];
    note(options.join(" "));
    const warnings = [];
    const [first, best] = await Array.fromAsync(["first", "best"], async (rule) => {
      const words = [
        "reconcile",
        `${folder}/l`,
        `${folder}/r`,
        "--key=k",
        `--match=${rule}`,
        `--output=${folder}/out`,
      ];
      await runInProcess([...words, ...options], {
        warn: (message) => rule === "first" && warnings.push(message),
      });
      return Deno.readTextFileSync(`${folder}/out`).split("\n").sort().join();
    });
    assert.equal(warnings.length, first === best ? 0 : 1, warnings.join());
  },
);
