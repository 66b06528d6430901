import { COMMANDS } from "./model/commands.ts";
import { testCommands } from "./properties.ts";

testCommands(
  COMMANDS,
  "agrees with the model, under any interleaving and with either scanner",
  { cases: 15 },
  async ({ random, trial, agree }) => {
    agree(await trial({ gzip: 0.3 }).run({ fastScanner: false }));
    agree(
      await trial({ live: 0.85, chunk: random.pick([40, 300]) }).run({ fastScanner: random.chance(0.8) }),
    );
  },
);

testCommands(
  COMMANDS,
  "gives the same bytes when they come one at a time",
  { cases: 2, most: 12, disorders: [0, 3] },
  async ({ trial, agree }) => agree(await trial({ live: 1, chunk: 1 }).run()),
);
