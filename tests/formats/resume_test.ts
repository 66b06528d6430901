import { deepStrictEqual as same } from "node:assert/strict";
import { withKills } from "../checkpoint/killing.ts";
import { testSeeds } from "../support/seeds.ts";
import { inWorkspace } from "../support/workspace.ts";

const PAD = "x".repeat(300);
const STEPS = "--filter 'it.n % 3' --set 'twice=2 * it.n' -t n --time-unit ms";

/** Each with its flags, and the text of some records. */
const INPUTS = {
  "a log with records of many lines": [
    "--multiline",
    (times) => times.map((n) => `#Fields: n note\n${n} first\n  and then ${PAD}\n`).join(""),
  ],
  "wrapped JSON": [
    "--records a.b",
    (times) => JSON.stringify({ a: { b: times.map((n) => ({ n, PAD })) }, z: 1 }),
  ],
  "NDJSON with CR alone": ["", (times) => times.map((n) => `${JSON.stringify({ n, PAD })}\r`).join("")],
};

for (const [name, [flags, textOf]] of Object.entries(INPUTS)) {
  testSeeds(
    `${name} gives the same bytes and counts under --set and --filter, however often it is killed`,
    1,
    (random, folder) =>
      inWorkspace(folder, async (workspace) => {
        const { output, read, path } = workspace;
        Deno.writeTextFileSync(
          path("in"),
          textOf(Array.from({ length: 6000 }, (_, n) => n + random.integer(0, 900))),
        );
        const command = (to) => `weir union in ${flags} ${STEPS} -o ${to}/out --stats ${to}/stats`;
        await output(command("."));
        await withKills(workspace, random, async (runToEnd) => {
          const to = Deno.makeTempDirSync({ dir: folder }).slice(folder.length + 1);
          await runToEnd(command(to), path(to));
          same(read(`${to}/stats`), read("stats"));
          same(read(`${to}/out`) === read("out"), true);
        });
      }),
  );
}
