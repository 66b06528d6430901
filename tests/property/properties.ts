// What the property tests share: the first run, and the check that a further one agrees with it.

import assert from "node:assert/strict";
import { testSeeds } from "../support/seeds.ts";
import { Scenario } from "./scenario.ts";
import { Trial } from "./trial.ts";

/**
 * For each command, runs random scenarios from files, holds them against the model, and then calls `body`.
 * Its `agree` takes another finished run, and `trial` makes a `Trial`.
 */
export function testCommands(commands, claim, { cases, ...size }, body) {
  for (const command of commands) {
    testSeeds(`${command.name} ${claim}`, cases, async (random, folder, note) => {
      const scenario = new Scenario(random, command, size);
      note(scenario);
      const trial = (delivery) => new Trial(scenario, random, folder, delivery);
      const first = await trial().run({ words: ["--threads=1"] });
      scenario.check(first);
      function agree(run) {
        if (scenario.model.order === "time") assertSameSinks(run.sinks, first.sinks);
        scenario.check(run);
      }
      await body({ random, folder, scenario, first, trial, agree });
    });
  }
}

/** A failure shows the first line that differs, as the whole may be very long. */
export function assertSameSinks(actual, expected) {
  assert.deepEqual(Object.keys(actual).sort(), Object.keys(expected).sort());
  for (const sink in expected) {
    if (actual[sink] === expected[sink]) continue;
    const [ours, theirs] = [actual, expected].map((sinks) =>
      sinks[sink].replace(/x{20,}/g, "x…").split(/(?<=\n)/)
    );
    const at = Math.max(0, [...ours, undefined].findIndex((line, at) => line !== theirs[at]));
    assert.fail(`line ${at + 1} of ${sink} is\n${ours[at]}\nand not\n${theirs[at]}`);
  }
}
