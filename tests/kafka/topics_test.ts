// Topics as inputs and sinks.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { kafka } from "../../lib/io/kafka/library.ts";
import { LOGIN } from "../../tools/kafka/broker.ts";
import { assertFails, assertMentions } from "../support/workspace.ts";
import { administer, broker, testKafka, untilCount } from "./support.ts";

async function withProducer(options, work) {
  const producer = new kafka.Producer({ clientId: "tests", bootstrapBrokers: [broker.plain], ...options });
  await work(producer).finally(() => producer.close());
}

testKafka(
  "a topic is read to its end with exact watermarks, and a message is named by its offset",
  async (w) => {
    const topic = await w.topic();
    await topic.send(0, { ts: 9 }, { ts: 1 });
    await w.output(`printf 'k\\t\\nk\\t{oops\\nk\\t{"ts":5}\\n' | ${topic.kcat} -P -p 2 -Z -K '\\t'`);
    await w.output(`printf '{\\n  "ts": 7\\n}\\n' > pretty; ${topic.kcat} -P -p 2 pretty`);
    assert.deepEqual(
      await w.results(`weir union ${topic.url} -t ts --select it.ts --bad bad --stats stats`),
      [1, 5, 7, 9],
    );
    assert.partialDeepStrictEqual(w.values("bad"), [{ input: `${topic.url}[2]`, line: 1, text: "{oops" }]);
    assert.partialDeepStrictEqual(w.values("stats")[0].inputs, [{ records: 4, late: 0, bad: 1, skipped: 1 }]);
    const [{ parts }] = await w.results(`weir inspect ${topic.url} --bad bad`);
    assert.deepEqual(parts.map(({ records }) => records), [2, 0, 2]);
  },
);

testKafka("compressed batches and lines of other formats are read, and Avro is refused", async (w) => {
  const [topic, avro] = [await w.topic(), await w.topic()];
  const codecs = ["gzip", "snappy", "lz4", "zstd"];
  for (const codec of codecs) {
    await w.output(`yes codec=${codec} | head -50 | ${topic.kcat} -P -p 1 -z ${codec}; true`);
  }
  const counts = await w.results(`weir aggregate ${topic.url} --format logfmt -k codec --final`);
  assert.deepEqual(counts, codecs.map((key) => ({ key, count: 50 })));
  await w.output(`printf '\\0\\0\\0\\0\\7\\6abc' > value; ${avro.kcat} -P value`);
  assertFails(await w.run(`weir union ${avro.url}`), 1, "Avro", "Protobuf");
});

testKafka("only committed messages are read, from a time on, with their own timestamps", async (w) => {
  const topic = await w.topic();
  const day = (n) => Date.UTC(2024, 2, n);
  await withProducer({ idempotent: true }, async (producer) => {
    for (const [n, ending] of [[1, "commit"], [2, "abort"], [3, "commit"], [4, "commit"], [5, undefined]]) {
      const transaction = await producer.beginTransaction();
      const message = {
        topic: topic.name,
        partition: 0,
        timestamp: BigInt(day(n)),
        value: Buffer.from(`${n}`),
      };
      await transaction.send({ messages: [message] });
      await transaction[ending]?.();
    }
    const starts = (from) =>
      w.results(`weir aggregate '${topic.url}${from}' -t @kafka -w 1d --select it.start`);
    assert.deepEqual(await starts(""), [1, 3, 4].map(day));
    assert.deepEqual(await starts("?from=2024-03-04"), [day(4)]);
    assert.deepEqual(await starts("?from=latest"), []);
  });
});

testKafka("a result's key is its message's, in the partition where Java's client would put it", async (w) => {
  const [topic, reference] = [await w.topic(), await w.topic()];
  const keys = ["a", "ab", "abc", "abcd", 'é"x', "a much longer key", 42, ["a", 1]];
  await w.output(`weir union -o ${topic.url}`, ...keys.map((key) => ({ key })), { n: 1 });
  const texts = keys.map((key) => typeof key === "string" ? key : JSON.stringify(key));
  Deno.writeTextFileSync(w.path("keyed"), texts.map((key) => `${key}\t1\n`).join(""));
  await w.output(`${reference.kcat} -P -K '\\t' -X partitioner=murmur2_random < keyed`);
  assert.deepEqual((await topic.lines("%k %p")).sort().slice(1), (await reference.lines("%k %p")).sort());
  assert.ok((await topic.lines("%K %s")).includes('-1 {"n":1}'));
});

testKafka("a missing topic or broker, and a result that is too large, get clear errors", async (w) => {
  assertFails(await w.run(`weir union kafka://${broker.plain}/absent`), 1, "absent", "no such topic");
  using closed = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { port } = closed.addr;
  closed.close();
  assertFails(await w.run(`weir union kafka://127.0.0.1:${port}/t --retry 0`), 1, "no broker can be reached");
  const small = await w.topic({ settings: { "max.message.bytes": 2000 } });
  await w.output(`seq 3000 | weir union --format ndjson -o ${small.url}`);
  assert.equal((await small.lines()).length, 3000);
  assertFails(
    await w.run(`weir union -o ${small.url}`, { x: "x".repeat(3000) }),
    1,
    "3008 bytes",
    "max.message.bytes",
  );
});

testKafka(
  "under --follow, an empty partition holds time back only for a while, and new ones are read",
  async (w) => {
    const topic = await w.topic();
    await topic.send(0, { ts: 1000 }, { ts: 3000 });
    await topic.send(1, { ts: 2000 }, { ts: 3000 });
    const run = w.start(`weir aggregate ${topic.url} --follow -w 1s --emit-watermarks --select it.start`);
    assert.deepEqual(await run.resultsAt(2999), [1000, 2000]);
    await administer((admin) =>
      admin.createPartitions({ topics: [{ name: topic.name, count: 4, assignments: null }] })
    );
    await topic.send(3, { ts: 5000 }, { ts: 6000 });
    assert.deepEqual(await run.resultsAt(5999), [1000, 2000, 3000, 5000]);
  },
);

testKafka(
  "results that the clock has made final are committed, and removed offsets fail the run",
  async (w) => {
    const [topic, sink] = [await w.topic({ partitions: 1 }), await w.topic()];
    const command = `weir aggregate ${topic.url} --follow -w 1s --idle 100ms --advance -o ${sink.url} ` +
      "--checkpoint state --checkpoint-every 100ms -q";
    await topic.send(0, { ts: 1000 });
    const run = w.start(command);
    await untilCount(sink, 1);
    await run.stop("SIGTERM");
    assert.ok(!w.list("state").some((name) => name.startsWith("journal")));
    await topic.send(0, { ts: 2e6 }, { ts: 3e6 });
    await administer((admin) =>
      admin.deleteRecords({ topics: [{ name: topic.name, partitions: [{ partition: 0, offset: 2n }] }] })
    );
    assertFails(await w.run(command), 1, `${topic.url}[0]`, "offset 1", "retention");
  },
);

testKafka("TLS works with SCRAM, PLAIN and a certificate, and no secret is shown or saved", async (w) => {
  const topic = await w.topic();
  const login = (mechanism, password = LOGIN.password) =>
    `security.protocol=SASL_SSL\r\nsasl.mechanisms=${mechanism}\r\nsasl.username=${LOGIN.user}\r\nsasl.password=${password}\r\n`;
  const authority = `# The test broker's\nssl.ca.location=${broker.authority}\n`;
  const run = (address, settings, flags = "") => {
    Deno.writeTextFileSync(w.path("kcat.conf"), settings);
    const url = `kafka://${address}/${topic.name}`;
    return w.run(`weir union ${flags ? `- -o ${url} ${flags}` : url} --kafka-config kcat.conf --retry 1s`, 1);
  };
  assert.equal((await run(broker.login, authority + login("SCRAM-SHA-512"), "--checkpoint state")).code, 0);
  assert.equal((await w.run(`grep -rq ${LOGIN.password} state`)).code, 1);
  const own =
    `security.protocol=ssl\nssl.certificate.location=${broker.certificate}\nssl.key.location=${broker.key}\n`;
  for (
    const [address, settings] of [[broker.login, login("SCRAM-SHA-256")], [broker.login, login("PLAIN")], [
      broker.mutual,
      own,
    ]]
  ) {
    assert.deepEqual(await run(address, authority + settings), { code: 0, out: "1\n", err: "" });
  }
  const refused = await run(broker.login, authority + login("SCRAM-SHA-256", "hunter2"));
  assertFails(refused, 1, "the login was refused");
  assert.ok(!refused.err.includes("hunter2"));
  assertFails(await run(broker.login, login("PLAIN")), 1, "TLS failed", "ssl lines");
  assertMentions((await run(broker.login, "")).err, "--kafka-config");
  assertFails(await run(broker.login, "hunter2\n"), 2, /line 1 is not NAME=VALUE; [^2]+$/);
});
