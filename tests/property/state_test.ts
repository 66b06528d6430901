import assert from "node:assert/strict";
import { COMMANDS } from "./model/commands.ts";
import { testCommands } from "./properties.ts";

testCommands(
  COMMANDS,
  "gives the same bytes with a tiny --memory",
  { cases: 6 },
  async ({ random, trial, agree }) => {
    const spilling = trial({ live: 0.85, chunk: 400 });
    const words = [`--memory=${random.pick(["1KB", "1KB", "6KB"])}`, `--spill-dir=${spilling.folder}/spill`];
    agree(await spilling.run({ words }));
  },
);

testCommands(
  COMMANDS,
  "gives the same bytes when it is stopped and resumed",
  { cases: 5, disorders: ["all", 0, 3, 12] },
  async ({ random, trial, agree }) => {
    const broken = trial({ live: 0.85 });
    const settings = () => [
      `--checkpoint=${broken.folder}/checkpoint`,
      `--checkpoint-every=${random.pick(["2ms", "1h", "1h"])}`,
      `--memory=${random.pick(["1KB", "1GB", "1GB"])}`,
    ];
    for (let stops = random.integer(1, 3); stops > 0 && broken.arrivals.length > 0; stops--) {
      const stop = new AbortController();
      const arrivals = random.integer(0, broken.arrivals.length - 1);
      const { outcome } = await broken.run({
        words: settings(),
        arrivals,
        stop,
        interrupt: () => stop.abort(),
      });
      assert.equal(outcome.ending, "stopped");
    }
    agree(await broken.run({ words: settings() }));
  },
);
