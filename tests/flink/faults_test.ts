import assert from "node:assert/strict";
import { members, startCluster } from "../../tools/flink/cluster.ts";
import {
  assertSameLines,
  cluster,
  finish,
  ON_FLINK,
  pollWhileRunning,
  rest,
  watchForJob,
  workspace,
} from "./support.ts";

const records = (count) => Array.from({ length: count }, (_, index) => `{"k":${index % 5000},"ts":${index}}`);

Deno.test("the output is whole although a TaskManager is killed while both are at work", async () => {
  using space = workspace({ a: records(40_000), b: records(30_000) });
  const command = ["interval-join", "a", "b", "-k", "k", "--between", "0..5s", "--how", "full"];
  const submitted = await watchForJob("interval-join");
  const child = space.start([...command, ...ON_FLINK, "-o", "flink"]);
  try {
    await pollWhileRunning(child, async () => {
      const job = await submitted();
      if (job?.state !== "RUNNING") return false;
      // Each TaskManager has one slot. Once a task has finished, work that was done can be lost too.
      const { running, finished } = job.tasks;
      return finished > 0 && running >= 2 && (await rest("/overview"))["slots-available"] === 0;
    });
    await members.stop("taskmanager-2");
    const { code, stderr } = await finish(child);
    assert.equal(code, 0, stderr);
  } finally {
    await startCluster("small jobs");
  }
  const { exceptionHistory } = await rest(`/jobs/${(await submitted()).jid}/exceptions`);
  assert.ok(exceptionHistory.entries.length > 0, "the job never noticed the kill");
  assert.equal((await space.weir([...command, "-o", "local"])).code, 0);
  assertSameLines(space.lines("flink"), space.lines("local"));
});

Deno.test("a signal cancels the job on the cluster, and no part file appears", async () => {
  // Two billion window entries: this job does not end by itself.
  using space = workspace({ a: records(20_000) });
  const submitted = await watchForJob("aggregate");
  const child = space.start(["aggregate", "a", "-w", "100s", "--slide", "1ms", ...ON_FLINK, "-o", "out"]);
  await pollWhileRunning(child, async () => (await submitted())?.state === "RUNNING");
  child.kill("SIGTERM");
  const { code, stderr } = await finish(child);
  assert.equal(code, 143, stderr);
  assert.equal((await submitted()).state, "CANCELED");
  assert.deepEqual(space.lines("out"), []);
});

Deno.test("the JobManager's address is told apart from the gateway's", async () => {
  using space = workspace({ a: ["1"] });
  const { code, stderr } = await space.weir(["union", "a", "--flink", cluster.rest, "-o", "out"]);
  assert.equal(code, 1);
  assert.match(stderr, /is not that of a Flink SQL Gateway; give --flink the gateway's address/);
});
