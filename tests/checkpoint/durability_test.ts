import assert from "node:assert/strict";
import { testTraced } from "../support/syscalls.ts";

const CALLS = "fsync,fdatasync,/^rename";

/** For each checkpoint, what was synced since the one before it had its name, and what was synced next. */
function checkpointsOf(calls) {
  const checkpoints = [{ before: [] }];
  for (const call of calls) {
    const synced = /^f(?:data)?sync\(\d+<([^>]*)>/.exec(call)?.[1];
    if (/^rename.*checkpoint-/.test(call)) checkpoints.push({ before: [] });
    if (synced === undefined) continue;
    checkpoints.at(-1).before.push(synced);
    if (checkpoints.length > 1) checkpoints.at(-2).next ??= synced;
  }
  return checkpoints.slice(0, -1);
}

testTraced(
  "a checkpoint reaches the disk before it has its name, and its name right after",
  async (workspace, traced) => {
    workspace.write("in", { n: 1 });
    const checkpoints = checkpointsOf(await traced(CALLS, "union in -o out --checkpoint a/state"));
    assert.ok(checkpoints.length >= 2);
    for (const { before, next } of checkpoints) {
      assert.deepEqual([before.at(-1), next], ["a/state/weir-draft", "a/state"]);
    }
    assert.deepEqual(checkpoints[0].before.slice(0, -1).sort(), [".", "a"]);
  },
);

testTraced(
  "a checkpoint names no file, journal or folder that a power cut could take",
  async (workspace, traced) => {
    Deno.mkdirSync(workspace.path("results"));
    const words = `split <(echo '{"k":"x"}') --by k --to 'by/{}/part' -o results/rest --checkpoint state`;
    const [, { before }] = checkpointsOf(await traced(CALLS, words));
    const journal = `state/journal-0-${"0".repeat(16)}`;
    for (const path of ["results/rest", "results", "by/x/part", "by/x", "by", ".", journal]) {
      assert.ok(before.includes(path), `${path} is not among ${before}`);
    }
  },
);
