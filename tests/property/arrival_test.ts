import { COMMANDS, IN_TIME_ORDER } from "./model/commands.ts";
import { assertSameSinks, testCommands } from "./properties.ts";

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

testCommands(
  IN_TIME_ORDER,
  "gives the same bad records under any interleaving when --where throws",
  { cases: 2, disorders: [0, 3, 12] },
  async ({ trial }) => {
    // Never on an input's first few records, because an input of nothing but bad ones would fail the run.
    const words = ["--where", String.raw`!/"[abc]\d*[4-6]"|"count":3/.test(JSON.stringify(it)) || null.x`];
    assertSameSinks((await trial({ live: 1 }).run({ words })).sinks, (await trial().run({ words })).sinks);
  },
);
