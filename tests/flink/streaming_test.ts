// Streaming jobs from topics to a topic, held against local runs on the same topics.

import assert from "node:assert/strict";
import { members, startCluster } from "../../tools/flink/cluster.ts";
import { LOGIN } from "../../tools/kafka/broker.ts";
import { broker, ordersAndPayments, testKafka, untilCount } from "../kafka/support.ts";
import { linesOf } from "../support/lines.ts";
import { stream } from "./streams.ts";
import { assertSameLines, ON_FLINK, pollWhileRunning, rest } from "./support.ts";

const SEED = Number(Deno.env.get("WEIR_SEED") ?? 1);
/** Its time ends every window before it. Results that it has a part in are left out. */
const LAST = { k: "the last", id: "the last", ts: "2030-01-01T00:00Z" };
const isOfLast = (line) => line.includes("the last");
const WITH_EXPONENT = /"ts" ?: ?"?-?\d+e/;

async function topicOf(w, lines) {
  const topic = await w.topic();
  for (const partition of [0, 1, 2]) {
    const own = lines.filter((line, index) => index % 3 === partition && !WITH_EXPONENT.test(line));
    Deno.writeTextFileSync(w.path("lines"), [...own, JSON.stringify(LAST), ""].join("\n"));
    await w.output(`${topic.kcat} -P -p ${partition} < lines`);
  }
  return topic;
}

async function startJob(w, command) {
  const run = w.start(`${command} --follow ${ON_FLINK.join(" ")}`);
  const [, id] = await run.err.until(/Flink job (\w{32}) runs/);
  const failed = run.status.then(async () => assert.fail(await run.err.whole()));
  failed.catch(() => {});
  const checkpoints = async () => (await rest(`/jobs/${id}/checkpoints`)).counts ?? { completed: 0 };
  return {
    id,
    run,
    checkpoints,
    async untilCheckpoints(more) {
      const { completed } = await checkpoints();
      await pollWhileRunning(run, async () => (await checkpoints()).completed >= completed + more);
    },
    until: (topic, count) => Promise.race([untilCount(topic, count), failed]),
    async [Symbol.asyncDispose]() {
      run.signal("SIGTERM");
      assert.equal((await run.status).code, 143);
      assert.equal((await rest(`/jobs/${id}/status`)).status, "CANCELED");
    },
  };
}

const COMMANDS = [
  ["union A B --tag from"],
  ["interval-join A B -k k --between -1s..2s --how full -d 4s", { start: -12_000 }],
  ["join A B -k k -w 4s --slide 2s --offset 750ms --how full -d 4s", { unit: "s" }],
  ["join A B --left-key k --right-key w --session 1s --how left -d 4s", { unit: "ns" }],
  ["aggregate A -k id -w 2d --count --sum v --min v --mean v --distinct w -d 4s", { unit: "us" }],
];

for (const [index, [template, options]] of COMMANDS.entries()) {
  testKafka(`a streaming job agrees with local weir on ${template}`, async (w) => {
    const seed = SEED * 1000 + index * 2;
    const a = await topicOf(w, stream({ seed, ...options }));
    const b = await topicOf(w, stream({ seed: seed + 1, ...options }));
    const command = `weir ${template.replace("A", a.url).replace("B", b.url)}`;
    const [local, sink] = [await w.topic(), await w.topic()];
    await w.output(`${command} -o ${local.url} 2> /dev/null`);
    const messages = async (topic) => (await topic.lines("%k %s")).filter((line) => !isOfLast(line)).sort();
    const expected = await messages(local);
    await using job = await startJob(w, `${command} -o ${sink.url}`);
    await pollWhileRunning(job.run, async () => (await messages(sink)).length >= expected.length);
    assertSameLines(await messages(sink), expected);
  });
}

testKafka("a streaming job gives each result once although a TaskManager is killed", async (w) => {
  const [orders, payments] = await ordersAndPayments(w, 20_000);
  const sink = await w.topic();
  const join = "-k id --between 0..1s --how left";
  const expected = linesOf(await w.output(`weir interval-join orders payments ${join}`)).sort();
  await using job = await startJob(
    w,
    `weir interval-join ${orders.url} ${payments.url} ${join} -o ${sink.url}`,
  );
  await job.until(sink, 1);
  const finish = async (topic) => {
    for (const partition of [0, 1, 2]) await topic.send(partition, { ts: LAST.ts });
  };
  await finish(orders);
  await finish(payments);
  await members.stop("taskmanager-2");
  await startCluster("small jobs");
  await job.until(sink, expected.length);
  await pollWhileRunning(job.run, async () => (await job.checkpoints()).restored > 0);
  await job.untilCheckpoints(2);
  assertSameLines((await sink.lines()).filter((line) => !line.includes(LAST.ts)).sort(), expected);
});

testKafka("behind a login, with idle partitions, each record is in a result, late or bad", async (w) => {
  const [topic, sink, late, bad] = [await w.topic(), await w.topic(), await w.topic(), await w.topic()];
  Deno.writeTextFileSync(
    w.path("kcat.conf"),
    `security.protocol=sasl_ssl\nsasl.mechanisms=SCRAM-SHA-512\nssl.ca.location=${broker.authority}\n` +
      `sasl.username=${LOGIN.user}\nsasl.password=${LOGIN.password}\n`,
  );
  const command = `weir aggregate ${topic.url} -w 1s --idle 1s --kafka-config kcat.conf ` +
    `-o ${sink.url} --late ${late.url} --bad ${bad.url}`;
  const secured = command.replaceAll(broker.plain, broker.login);
  assert.ok(!(await w.output(`${secured} --follow --explain`)).includes(LOGIN.password));
  await topic.send(0, { ts: 1000 }, { ts: "soon" }, { ts: 1500 }, { ts: 5000 });
  await using job = await startJob(w, secured);
  assert.deepEqual(await job.until(sink, 1), ['{"key":null,"ts":1999,"start":1000,"end":2000,"count":2}']);
  for (const partition of [1, 2]) await topic.send(partition, { ts: 1700 });
  const lateOnes = (await job.until(late, 2)).map((line) => JSON.parse(line));
  assert.deepEqual(
    lateOnes.map(({ watermark, record }) => [watermark, record]),
    Array(2).fill([4999, { ts: 1700 }]),
  );
  assert.partialDeepStrictEqual(JSON.parse(await job.until(bad, 1)), { line: 1, text: '{"ts":"soon"}' });
  const judges = (await rest(`/jobs/${job.id}`)).vertices.filter(({ name }) =>
    name.includes("OverAggregate")
  );
  assert.equal(judges.length, 1, "all sinks take their watermark from the same task");
});

/** Each burst has two records in a window, and then one that ends it and is the first of the next. */
const WOKEN = [
  ["aggregate A -w 1s", (results) => results.map(({ count }) => count), [2, 3, 3, 3]],
  ["join A B -k k -w 1s --how left", (results) => results.length, 2 + 3 + 3 + 3],
];

for (const [template, summarize, expected] of WOKEN) {
  testKafka(`${template} loses no record that wakes it when all partitions are idle`, async (w) => {
    const [topic, empty, sink] = [await w.topic(), await w.topic(), await w.topic()];
    const command = `weir ${template.replace("A", topic.url).replace("B", empty.url)}`;
    await using job = await startJob(w, `${command} --idle 1s -o ${sink.url}`);
    for (const burst of [0, 1, 2, 3]) {
      // A checkpoint's interval is longer than --idle.
      await job.untilCheckpoints(1);
      await topic.send(burst % 3, ...[100, 200, 1000].map((ms) => ({ k: 1, ts: burst * 1000 + ms })));
    }
    const results = async () => (await sink.lines()).map((line) => JSON.parse(line));
    await pollWhileRunning(job.run, async () => (await results()).some(({ end }) => end === 4000));
    await job.untilCheckpoints(1);
    assert.deepEqual(summarize((await results()).sort((a, b) => a.ts - b.ts)), expected);
  });
}
