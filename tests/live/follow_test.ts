import assert from "node:assert/strict";
import { testWeir } from "../support/workspace.ts";

testWeir("--follow reads a file as it appears, grows, is rotated and is truncated", async (workspace) => {
  const { start, write, append, path } = workspace;
  const weir = start("weir union log.ndjson --follow --select it.n");
  await weir.err.until("waiting");
  write("log.ndjson", { n: 1 });
  await weir.out.until("1\n");
  append("log.ndjson", { n: 2 });
  Deno.renameSync(path("log.ndjson"), path("log.old"));
  append("log.old", { n: 3 });
  write("log.ndjson", { n: 4, padding: "so that the next is shorter" });
  await weir.out.until("4\n");
  write("log.ndjson", { n: 5 });
  await weir.out.until("5\n");
  assert.partialDeepStrictEqual(await weir.stop("SIGINT"), { code: 130, out: "1\n2\n3\n4\n5\n" });
});

testWeir("the end of a followed file closes no window", async ({ start, write, append }) => {
  write("a", { k: 1, ts: 1 });
  write("b", { k: 1, ts: 2 });
  const weir = start("weir cogroup a b -k k -w 1s --follow --emit-watermarks --select it.left.length");
  assert.deepEqual(await weir.resultsAt(0), []);
  append("a", { k: 1, ts: 3 }, { k: 1, ts: 1000 });
  append("b", { k: 1, ts: 1000 });
  assert.deepEqual(await weir.resultsAt(999), [2]);
});

testWeir(
  "--follow keeps every line and their order while files are being renamed under it",
  async (workspace) => {
    const { start, write, append, path } = workspace;
    const [files, linesEach] = [150, 20];
    write("app.log", 0);
    const weir = start("weir union app.log --follow");
    await weir.out.until("0\n");
    for (let file = 0; file < files; file++) {
      for (let counter = file; counter >= 0; counter--) {
        Deno.renameSync(path(counter > 0 ? `app.log.${counter}` : "app.log"), path(`app.log.${counter + 1}`));
      }
      for (let line = 1; line <= linesEach; line++) append("app.log", file * linesEach + line);
    }
    await weir.out.until(`\n${files * linesEach}\n`);
    assert.deepEqual(weir.out.results, Array.from({ length: files * linesEach + 1 }, (_, line) => line));
  },
);
