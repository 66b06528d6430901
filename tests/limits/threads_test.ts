import assert from "node:assert/strict";
import { testWeir } from "../support/workspace.ts";

testWeir("a run on two threads leaves none behind to keep its program alive", async ({ output, write }) => {
  write("in", ...Array(40_000).fill({ ts: 1, pad: "x".repeat(1000) }));
  write(
    "program.js",
    `import { runInProcess } from "${import.meta.resolve("../support/in_process.ts")}";`,
    'console.log((await runInProcess("aggregate in -w 1s -o out --threads 2".split(" "))).results);',
    // This timer keeps nothing alive, so it fires only if something else does.
    'Deno.unrefTimer(setTimeout(() => { throw new Error("a thread is still running"); }, 30_000));',
  );
  assert.equal(await output('"$DENO" run -q --allow-read --allow-write program.js'), "1\n");
});
