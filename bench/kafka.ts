// The benchmark's jobs on topics: kafka.ts weir|kcat|flink ORDERS PAYMENTS
//
// The files are put into new topics of three partitions first. `weir` and `flink` join them into a third, exactly once,
// and `kcat` merely reads them.

import { peakMemoryOfCluster, withCluster } from "../tools/flink/cluster.ts";
import { withBroker } from "../tools/kafka/broker.ts";
import { run, WEIR } from "./machine.ts";
import { type Cost, digest, measure, OWN_COST_FILE, RESULTS_FILE } from "./measure.ts";

const [way, ...files] = Deno.args;
const JOIN = ["interval-join", "-k", "id", "--between", "0..5s", "-d", "1s"];
const KEY_BY_ID = String.raw`match($0, /"id":"[^"]*/) { print substr($0, RSTART + 6, RLENGTH - 6) "\t" $0 }`;

const cost = await withBroker(async ({ plain }): Promise<Cost> => {
  const [orders, payments, pairs] = ["orders", "payments", "pairs"].map((name) => {
    const topic = `${name}-${crypto.randomUUID()}`;
    const kcat = `kcat -q -b ${plain} -t ${topic}`;
    run("sh", "-c", `${kcat} -L -X allow.auto.create.topics=true`);
    return { kcat, url: `kafka://${plain}/${topic}` };
  });
  for (const [index, { kcat }] of [orders!, payments!].entries()) {
    // Without idempotence, a batch that is sent again lands behind later ones.
    const produce = String.raw`${kcat} -P -K '\t' -X enable.idempotence=true`;
    run("sh", "-c", `awk "$1" "$2" | ${produce}`, "sh", KEY_BY_ID, files[index]!);
  }
  if (way === "kcat") {
    return measure([
      "sh",
      "-c",
      `for k in '${orders!.kcat}' '${payments!.kcat}'; do $k -C -e > /dev/null & done; wait`,
    ], ".");
  }
  const join = [...WEIR, ...JOIN, orders!.url, payments!.url, "-o", pairs!.url];
  if (way === "weir") {
    const cost = measure([...join, "--checkpoint", "state"], ".");
    run("sh", "-c", `${pairs!.kcat} -C -e > ${RESULTS_FILE}`);
    return cost;
  }
  // A streaming job has no end, so the clock stops when it has committed as many results as the files give.
  measure([...WEIR, ...JOIN, ...files, "-o", RESULTS_FILE], ".");
  const { lines } = digest(RESULTS_FILE);
  return await withCluster("large jobs", async ({ gateway }) => {
    const args = [...join.slice(1), "--follow", "--flink", gateway];
    const job = new Deno.Command(join[0]!, { args }).spawn();
    const { wall } = measure(["sh", "-c", `${pairs!.kcat} -C -c ${lines} > ${RESULTS_FILE}`], ".");
    job.kill();
    await job.status;
    return { wall, memory: await peakMemoryOfCluster() };
  });
});
Deno.writeTextFileSync(OWN_COST_FILE, JSON.stringify(cost));
