import assert from "node:assert/strict";
import { parseJob } from "../../lib/cli/parse.ts";
import { runOnFlink } from "../../lib/flink/run.ts";
import { mockGateway, trace } from "./mock_gateway.ts";

const FINDINGS = {
  input_index: 0,
  records: 7,
  bad: 0,
  keyless: 2,
  watermark_lines: 0,
  absent_key: null,
  too_large: null,
  least_shift: 0,
  greatest_shift: 0,
  min_time: 1,
  max_time: 9,
};

/** Answers as a cluster would, but for the jobs that `answers` has by their purpose. */
function mockCluster(answers = {}) {
  const jobs = [];
  let onListing;
  const usual = {
    check: () => Promise.reject(trace("java.io.FileNotFoundException: File file:/out does not exist")),
    survey: () => [FINDINGS],
    aggregate: () => [{ result: "OK" }],
    count: () => [{ results: 3 }],
  };
  const gateway = mockGateway((statement, config) => {
    if (statement === "SHOW JOBS") {
      onListing?.();
      return [...jobs];
    }
    if (statement.startsWith("STOP JOB")) return answers.stop(statement);
    const name = config["pipeline.name"];
    if (!name) return undefined;
    const purpose = name.split(" ")[1];
    const submit = () => jobs.push({ "job id": `id-of-${purpose}`, "job name": name, status: "RUNNING" });
    if (answers[purpose]) return answers[purpose](submit);
    submit();
    return usual[purpose]();
  });
  const said = [];
  const observer = { warn: (text) => said.push(text), inform: (text) => said.push(text) };
  const run = (flags, signal = new AbortController().signal) =>
    runOnFlink(
      parseJob(["aggregate", "/in", "-k", "k", "-o", "/out", "--flink", gateway.url, ...flags]),
      observer,
      signal,
    );
  return { ...gateway, said, run, nextListing: () => new Promise((resolve) => onListing = resolve) };
}

Deno.test("a run tells the job's id, gives the counts and closes its sessions", async () => {
  await using cluster = mockCluster();
  const { ending, results, inputs: [{ records, keyless }] } = await cluster.run(["--parallelism", "3"]);
  assert.deepEqual({ ending, results, records, keyless }, {
    ending: "finished",
    results: 3,
    records: 7,
    keyless: 2,
  });
  assert.ok(cluster.said.some((text) => text.startsWith("Flink job id-of-aggregate (aggregate): running")));
  assert.equal(cluster.seen.properties[0]["parallelism.default"], "3");
  assert.equal(cluster.seen.open.size, 0);
});

Deno.test("a run warns that --out-of-orderness makes no record late on Flink", async () => {
  await using cluster = mockCluster();
  await cluster.run(["-t", "ts", "-d", "1s"]);
  assert.ok(cluster.said.some((text) => text.startsWith("/in: --out-of-orderness has no effect on Flink")));
});

Deno.test("a folder that cannot be read is not taken for a new one", async () => {
  await using cluster = mockCluster({
    check: () => Promise.reject(trace("java.io.IOException: Permission denied")),
  });
  await assert.rejects(cluster.run([]), /Permission denied/);
  assert.ok(!cluster.seen.statements.some((statement) => statement.startsWith("INSERT")));
  assert.equal(cluster.seen.open.size, 0);
});

Deno.test("a gateway that goes away mid-job is reported with the job that may still run", async () => {
  await using cluster = mockCluster({
    aggregate: () => new Promise(() => cluster[Symbol.asyncDispose]()),
  });
  await assert.rejects(cluster.run([]), /cannot reach .*; the job "weir aggregate [\w-]+" may still run/);
});

Deno.test("a signal that comes while the job is being planned still stops the job", async () => {
  const stop = new AbortController();
  const stopped = Promise.withResolvers();
  await using cluster = mockCluster({
    async aggregate(submit) {
      stop.abort();
      await cluster.nextListing();
      submit();
      await stopped.promise;
      throw trace("org.apache.flink.runtime.client.JobCancellationException: Job was cancelled.");
    },
    stop: (statement) => stopped.resolve(statement),
  });
  await assert.rejects(cluster.run([], stop.signal), (reason) => reason === stop.signal.reason);
  assert.equal(await stopped.promise, "STOP JOB 'id-of-aggregate'");
  assert.equal(cluster.seen.open.size, 0);
});
