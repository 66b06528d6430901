import assert from "node:assert/strict";
import { named } from "../property/model/commands.ts";
import { assertSameSinks, testCommands } from "../property/properties.ts";
import { testSeeds } from "../support/seeds.ts";
import { inWorkspace } from "../support/workspace.ts";
import { withKills } from "./killing.ts";

const CLAIM = "gives the bytes of an unbroken run, however often it is killed";
const STATEFUL = named(
  "union (time)",
  "join (sliding)",
  "cogroup (session)",
  "interval-join (time)",
  "reconcile (bounded)",
  "reconcile (untimed)",
  "asof-join (keyed)",
  "aggregate (running)",
  "aggregate (tumbling)",
  "a process module (keyed)",
);
const SIZE = { fewest: 1500, most: 2000, padding: 2000, keys: 40, faultShare: 0.05 };

function compareWithKilledRuns({ random, folder, trial, first }, flags = "") {
  const countsOf = (
    { results, inputs },
  ) => [results, inputs.map(({ records, late, bad }) => [records, late, bad])];
  return inWorkspace(folder, (workspace) =>
    withKills(workspace, random, async (runToEnd) => {
      const broken = trial({ gzip: 0.2 });
      const words = broken.words.map((word) => `'${word}'`).join(" ");
      await runToEnd(`weir ${words} --stats stats ${flags}`, broken.folder);
      assertSameSinks(broken.sinks(), first.sinks);
      assert.deepEqual(countsOf(workspace.values("stats")[0]), countsOf(first.outcome));
    }));
}

testCommands(STATEFUL, CLAIM, { cases: 1, ...SIZE }, compareWithKilledRuns);

// Workers start only past 8 MB.
testCommands(
  named("interval-join (time)"),
  `on two threads ${CLAIM}`,
  { cases: 1, ...SIZE, padding: 10_000, keys: 400 },
  (given) => compareWithKilledRuns(given, "--threads 2"),
);

const SPLITS = {
  "split by routes": "--all --when 'it.n % 3 == 0' --to OUT/a --when 'it.k < 5' --as it.n --to OUT/b",
  "split --by": "--by k --to 'OUT/{}'",
};

for (const [name, flags] of Object.entries(SPLITS)) {
  testSeeds(`${name}, on CSV, ${CLAIM}`, 1, (random, folder) =>
    inWorkspace(folder, async (workspace) => {
      const { write, output, read, list, path } = workspace;
      // Later values bring new files, and a quoted cell has a line break for a checkpoint to fall near.
      const row = (n) =>
        `${n},${random.chance(0.1) ? "" : random.integer(0, n / 100)},"${"x".repeat(300)}\n"`;
      write(
        "in.csv",
        "n,k,pad",
        ...Array.from({ length: 4000 }, (_, n) => random.chance(0.01) ? "a,b,c,d" : row(n)),
      );
      async function sinksOf(run) {
        const home = Deno.makeTempDirSync({ dir: folder }).slice(folder.length + 1);
        Deno.mkdirSync(path(`${home}/out`));
        await run(
          `weir split in.csv ${flags} -o OUT/rest --bad OUT/bad`.replaceAll("OUT", `${home}/out`),
          path(home),
        );
        return Object.fromEntries(list(`${home}/out`).map((sink) => [sink, read(`${home}/out/${sink}`)]));
      }
      const unbroken = await sinksOf((command) => output(command));
      await withKills(workspace, random, async (runToEnd) =>
        assertSameSinks(await sinksOf(runToEnd), unbroken));
    }));
}
