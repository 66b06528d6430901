// Inputs of many batches, which is when workers start, files have many exact watermarks, and steps are cut short.

import { COMMANDS, named } from "./model/commands.ts";
import { testCommands } from "./properties.ts";

/** About 9 MB from two inputs, as workers start only past 8 MB. */
const PADDED = { fewest: 450, most: 500, padding: 20_000, keys: 150 };
const MANY_RECORDS = { fewest: 9_000, most: 10_000, keys: 500 };

testCommands(
  named("connect (time)", "interval-join (time)", "cogroup (tumbling)", "reconcile (bounded)"),
  "gives the same bytes on two threads",
  { cases: 1, ...PADDED },
  async ({ trial, agree }) => {
    agree(await trial().run({ words: ["--threads=2"] }));
    agree(await trial({ live: 1, chunk: 300_000 }).run({ words: ["--threads=2"] }));
  },
);

testCommands(
  named("union (time)", "join (sliding)", "cogroup (session)", "interval-join (time)", "reconcile (untimed)"),
  "gives the same bytes on thousands of records, also when they spill",
  { cases: 1, ...MANY_RECORDS },
  async ({ trial, agree }) =>
    agree(await trial({ live: 0.5, chunk: 100_000 }).run({ words: ["--memory=200KB"] })),
);

testCommands(
  COMMANDS,
  "gives the same bytes when it is stopped within its files and resumed",
  { cases: 1, fewest: 60, most: 100, padding: 20_000, keys: 10, faultShare: 0.1 },
  async ({ random, first, trial, agree }) => {
    const broken = trial({ gzip: 0.3 });
    const words = [`--checkpoint=${broken.folder}/checkpoint`, `--memory=${random.pick(["100KB", "1GB"])}`];
    // Files never wait, so the only moments that a test can choose are those at which a record is set aside.
    let setAsides = random.integer(
      1,
      first.outcome.inputs.reduce((sum, { late, bad }) => sum + late + bad, 0),
    );
    const stop = new AbortController();
    const run = await broken.run({ words, stop, setAside: () => --setAsides === 0 && stop.abort() });
    agree(run.outcome.ending === "stopped" ? await broken.run({ words }) : run);
  },
);

testCommands(
  named(
    "union (time)",
    "join (sliding)",
    "cogroup (tumbling)",
    "interval-join (time)",
    "reconcile (bounded)",
    "aggregate (sliding)",
  ),
  "gives the same bytes when all keys have one hash, in memory and on disk",
  { cases: 4, fewest: 150, most: 300, keys: 20 },
  async ({ trial, agree }) => {
    for (const memory of ["1GB", "4KB"]) {
      agree(
        await trial({ live: 1, chunk: 600 }).run({ words: [`--memory=${memory}`], collidingHashes: true }),
      );
    }
  },
);
