import assert from "node:assert/strict";
import { parseJob } from "../support/jobs.ts";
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
  open_mark: null,
  may_be_amount: null,
  compact_dates: 0,
  least_shift: 0,
  greatest_shift: 0,
  min_time: 1,
  max_time: 9,
};

/** Answers as a cluster would, but for the jobs that `answers` has by their purpose. */
function mockCluster(answers = {}, proxy) {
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
    if (statement.startsWith("STOP JOB")) return answers.stop(statement, jobs);
    const name = config["pipeline.name"];
    if (!name) return undefined;
    const purpose = name.split(" ")[1];
    const submit = () => jobs.push({ "job id": `id-of-${purpose}`, "job name": name, status: "RUNNING" });
    if (answers[purpose]) return answers[purpose](submit);
    submit();
    return usual[purpose]();
  }, proxy);
  const said = [];
  const observer = { warn: (text) => said.push(text), inform: (text) => said.push(text) };
  const run = (flags, signal = new AbortController().signal, command = ["aggregate", "/in"]) =>
    runOnFlink(
      parseJob([...command, "-k", "k", "-o", "/out", "--flink", gateway.url, ...flags]),
      observer,
      signal,
      { heartbeat: 30_000, patience: answers.patience ?? 100 },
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

/** A proxy that fails, from `begin` on, every poll of the first session, or with `all` every request. */
function outage({ all = false } = {}) {
  let hasBegun = false;
  const isFailed = ({ url }) => hasBegun && (all || /session-1.*result/.test(url));
  return {
    begin: () => hasBegun = true,
    proxy: (request) => isFailed(request) ? new Response("", { status: 502 }) : undefined,
  };
}

Deno.test("a job whose statement can no longer be polled is stopped", async () => {
  const { begin, proxy } = outage();
  await using cluster = mockCluster({
    patience: 3000,
    aggregate: (submit) => new Promise(() => submit() && begin()),
    stop: (_, jobs) => void (jobs.at(-1).status = "CANCELED"),
  }, proxy);
  await assert.rejects(cluster.run([]), /HTTP 502.*the job "weir aggregate [\w-]+" has been stopped/);
  assert.ok(cluster.seen.statements.includes("STOP JOB 'id-of-aggregate'"));
});

Deno.test("a signal followed by 502s does not claim to have stopped the job", async () => {
  const stop = new AbortController();
  const { begin, proxy } = outage({ all: true });
  await using cluster = mockCluster({
    aggregate: (submit) => new Promise(() => submit() && begin() && stop.abort()),
  }, proxy);
  await assert.rejects(cluster.run([], stop.signal), /may still run, so cancel it on the cluster/);
  assert.ok(!cluster.said.some((text) => text.includes("stopped")));
});

for (
  const [finding, message] of [["compact_dates", /"20240304".*--time-unit/], [
    "open_mark",
    /"v" has decimal commas/,
  ]]
) {
  Deno.test(`a survey that finds ${finding} fails the run before anything is written`, async () => {
    const value = finding === "open_mark" ? 0 : 1;
    await using cluster = mockCluster({ survey: () => [{ ...FINDINGS, [finding]: value }] });
    await assert.rejects(cluster.run(["--sum", "v"]), message);
    assert.ok(!cluster.seen.statements.some((statement) => statement.startsWith("INSERT")));
  });
}

Deno.test("paired amounts that differ only as text fail the run, and other texts do not", async () => {
  async function reconcile(...samples) {
    await using cluster = mockCluster({
      survey: () => [{ ...FINDINGS, may_be_amount: 0 }, { ...FINDINGS, input_index: 1 }],
      amounts: () => samples.map(([left_sample, right_sample]) => ({ left_sample, right_sample })),
      reconcile: () => [{ result: "OK" }],
    });
    return await cluster.run(["--compare", "v"], undefined, ["reconcile", "/a", "/b"]);
  }
  assert.equal((await reconcile(["INV-001", "INV-002"])).ending, "finished");
  await assert.rejects(reconcile(["INV-001", "7"], ["$7.00", "7"]), /written like "\$7.00" and "7"/);
});

Deno.test("a field that no record has gets a warning, and fails --check if both sides lack it", async () => {
  async function reconcile(counts, ...flags) {
    await using cluster = mockCluster({
      survey: () => counts.map((with_value_0, input_index) => ({ ...FINDINGS, input_index, with_value_0 })),
      reconcile: () => [{ result: "OK" }],
    });
    await cluster.run(["--compare", "v=w", ...flags], undefined, ["reconcile", "/a", "/b"]);
    assert.ok(cluster.seen.statements.some((statement) => statement.includes("AS with_value_0")));
    return cluster.said.filter((text) => text.includes("no record has"));
  }
  assert.deepEqual(await reconcile([7, 1], "--check"), []);
  assert.deepEqual(await reconcile([7, 0], "--check"), ['/b: no record has the field "w"; check its name']);
  assert.equal((await reconcile([0, 0])).length, 2);
  await assert.rejects(reconcile([0, 0], "--check"), /\/a: no record has the field "v"/);
});
