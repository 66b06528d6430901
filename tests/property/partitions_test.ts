import assert from "node:assert/strict";
import { runInProcess } from "../support/in_process.ts";
import { testSeeds } from "../support/seeds.ts";
import { named } from "./model/commands.ts";
import { assertSameSinks, testCommands } from "./properties.ts";

// Only files are matched by partition. These have many batches, so that memory is full well before they end.
testCommands(
  named("reconcile (timed)", "reconcile (untimed)", "(whole)"),
  "gives the same bytes when its files outgrow --memory",
  { cases: 2, fewest: 1500, most: 2500, keys: 2000, padding: 1500 },
  async ({ random, trial, agree }) => {
    agree(await trial().run({ words: [`--memory=${random.pick(["20KB", "300KB"])}`] }));
  },
);

testSeeds(
  "a reconcile without time resumes after its files have outgrown --memory",
  2,
  async (random, folder) => {
    const line = () =>
      `{"k":${random.integer(0, 40_000)},"n":${random.integer(0, 1)},"pad":"${"x".repeat(150)}"}\n`;
    const lines = (count) => random.list(count, count, line).join("");
    Deno.writeTextFileSync(`${folder}/a`, `${lines(20_000)}bad\n${lines(40_000)}`);
    Deno.writeTextFileSync(`${folder}/b`, lines(60_000));
    const words = (
      out,
    ) => ["reconcile", `${folder}/a`, `${folder}/b`, "--key=k", "--compare=n", `--output=${folder}/${out}`];
    await runInProcess(words("unbroken"));

    const spilling = [...words("out"), "--memory=2MB", `--checkpoint=${folder}/state`];
    const stop = new AbortController();
    assert.equal((await runInProcess(spilling, { stop, setAside: () => stop.abort() })).ending, "stopped");
    await runInProcess(spilling);
    const [out, unbroken] = ["out", "unbroken"].map((name) => Deno.readTextFileSync(`${folder}/${name}`));
    assertSameSinks({ out }, { out: unbroken });
  },
);
