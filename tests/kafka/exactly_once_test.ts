// Each result once, through kills of weir and of brokers.

import assert from "node:assert/strict";
import { nodes, startNode } from "../../tools/kafka/broker.ts";
import { pause } from "../../lib/pause.ts";
import { Random } from "../fuzz/random.ts";
import { linesOf } from "../support/lines.ts";
import { eventually } from "../support/workspace.ts";
import { ordersAndPayments, testKafka, untilCount } from "./support.ts";

const JOIN = "-k id --between 0..1s --how left";
const SELECT = "--select '({ key: it.key, ts: it.ts, paid: it.right?.ts })'";
const KILLS = 50;

/** The names of the files that show how far the run has got. */
function newest(w, prefix) {
  return w.list().includes("state") ? w.list("state").findLast((name) => name.startsWith(prefix)) : undefined;
}

testKafka(
  "a join from topics to a topic gives each result once, through 50 kills and a broker's restart",
  async (w) => {
    const [orders, payments] = await ordersAndPayments(w, 100_000, 500);
    const sink = await w.topic();
    const expected = linesOf(await w.output(`weir interval-join orders payments ${JOIN} ${SELECT}`)).sort();
    // With a checkpoint after each batch, there is work left at the last kill.
    const command =
      `weir interval-join ${orders.url} ${payments.url} ${JOIN} ${SELECT} -d 0 -o ${sink.url} ` +
      "--checkpoint state --checkpoint-every 1ms -q";
    const random = new Random(1);
    for (let kill = 0; kill < KILLS; kill++) {
      const run = w.start(command);
      const next = (prefix, before = newest(w, prefix)) =>
        Promise.race([eventually(() => newest(w, prefix) !== before), run.status]);
      await next("commit-");
      if (kill === KILLS / 2) {
        await nodes.stop("broker-1");
        const resumed = next("commit-");
        await startNode("broker-1");
        await resumed;
      }
      // A checkpoint is followed at once by its commit, so that is the narrowest gap.
      await (random.chance(0.4) ? next("checkpoint-") : pause(random.integer(0, 60)));
      assert.partialDeepStrictEqual(await run.stop("SIGKILL"), { code: 137, err: "" });
    }
    await w.output(command);
    assert.deepEqual((await sink.lines()).sort(), expected);
    const written = linesOf(await w.output(`${sink.kcat} -C -e -X isolation.level=read_uncommitted`));
    assert.ok(written.length > expected.length, "some kills came before a commit");
  },
);

testKafka("reading and writing go on when the leader changes", async (w) => {
  await startNode("broker-2");
  const assignments = [0, 1].map((partition) => ({ partition, brokers: [2, 1] }));
  const [topic, sink] = [await w.topic({ assignments }), await w.topic({ assignments })];
  const run = w.start(
    `weir union ${topic.url} --follow -o ${sink.url} --checkpoint state --checkpoint-every 50ms -q`,
  );
  await topic.send(0, 1, 2);
  await untilCount(sink, 2);
  await nodes.stop("broker-2", "SIGTERM");
  await w.run(`${topic.kcat} -P -p 1`, 3, 4);
  assert.deepEqual((await untilCount(sink, 4)).sort(), ["1", "2", "3", "4"]);
  assert.partialDeepStrictEqual(await run.stop("SIGTERM"), { code: 143, err: "" });
});
