// Tests against the broker of `deno task kafka:up`. kcat, which shares no code with weir, writes and reads the topics.

import { kafka } from "../../lib/io/kafka/library.ts";
import { startBroker } from "../../tools/kafka/broker.ts";
import { linesOf } from "../support/lines.ts";
import { testWeir } from "../support/workspace.ts";

export const broker = await startBroker();

export async function administer(work) {
  const admin = new kafka.Admin({ clientId: "tests", bootstrapBrokers: [broker.plain] });
  try {
    return await work(admin);
  } finally {
    await admin.close();
  }
}

/** Its workspace also has `topic`, which makes a new one. */
export function testKafka(name, body) {
  testWeir(
    name,
    (workspace) => body(Object.assign(workspace, { topic: (options) => newTopic(workspace, options) })),
  );
}

async function newTopic(workspace, { settings = {}, ...layout } = { partitions: 3 }) {
  const name = `t-${crypto.randomUUID().slice(0, 8)}`;
  const configs = Object.entries(settings).map(([name, value]) => ({ name, value: String(value) }));
  await administer((admin) =>
    admin.createTopics({
      topics: [name],
      ...layout.assignments ? { partitions: -1, replicas: -1 } : { partitions: 3 },
      ...layout,
      configs,
    })
  );
  // A new topic may turn a first request away, which a later one under way would then overtake.
  const kcat = `kcat -q -b ${broker.plain} -t ${name} -X max.in.flight=1`;
  return {
    name,
    kcat,
    url: `kafka://${broker.plain}/${name}`,
    send: (partition, ...records) => workspace.output(`${kcat} -P -p ${partition}`, ...records),
    /** The committed messages. */
    lines: async (format = "%s") => linesOf(await workspace.output(`${kcat} -C -e -f '${format}\\n'`)),
  };
}

/** Waits until a topic has so many committed messages, and gives all that it has then. */
export async function untilCount(topic, count) {
  for (;;) {
    const lines = await topic.lines();
    if (lines.length >= count) return lines;
  }
}

/** Writes the files `orders` and `payments`, each in time order, and gives topics that hold the same, spread by key. */
export async function ordersAndPayments(workspace, count, padding = 0) {
  const [start, note] = [1.7e12, "x".repeat(padding)];
  const orders = Array.from(
    { length: count },
    (_, n) => ({ id: `o${n}`, ts: start + 10 * n, amount: n % 97, note }),
  );
  const payments = orders.filter((_, n) => n % 7 > 0).map(({ id, ts }, n) => ({
    id,
    ts: ts + 1 + n % 5,
    note,
  }));
  const topics = [];
  for (const [name, records] of Object.entries({ orders, payments })) {
    const lines = records.map((record) => `${JSON.stringify(record)}\n`);
    Deno.writeTextFileSync(workspace.path(name), lines.join(""));
    topics.push(await workspace.topic());
    await workspace.output(
      `sed -E 's/^\\{"id":"([^"]*)"/\\1\\t&/' ${name} | ${topics.at(-1).kcat} -P -K '\\t'`,
    );
  }
  return topics;
}
