// Flink's side of the benchmark: flink.ts sql|weir ORDERS PAYMENTS
//
// `sql` is the interval join as one would write it for these files, and `weir` is what `--flink` makes of the
// command. The clock starts once the cluster is up. Its memory is that of four processes.

import { Session } from "../lib/flink/gateway.ts";
import { literal } from "../lib/flink/sql.ts";
import { type Cluster, peakMemoryOfCluster, withCluster } from "../tools/flink/cluster.ts";
import { WEIR } from "./machine.ts";
import { type Cost, OWN_COST_FILE, RESULTS_FILE } from "./measure.ts";

const way = Deno.args[0];
const [orders, payments] = Deno.args.slice(1).map((path) => Deno.realPathSync(path)) as [string, string];
const PARTS = `${Deno.cwd()}/parts`;

const ORDER = "id STRING, ts BIGINT, `user` STRING, region STRING, amount DOUBLE, " +
  "items ARRAY<ROW<sku STRING, qty INT>>";
const PAYMENT = "payment STRING, id STRING, ts BIGINT, `user` STRING, region STRING, amount DOUBLE, " +
  "`method` STRING";

/** Typed columns are faster here than lines of text with JSON_VALUE. */
async function joinInSql({ gateway }: Cluster, signal: AbortSignal): Promise<void> {
  const table = (name: string, columns: string, path: string): string =>
    `CREATE TEMPORARY TABLE ${name} (${columns})
    WITH ('connector' = 'filesystem', 'format' = 'json', 'path' = ${literal(`file://${path}`)})`;
  const statements = [
    table("o", ORDER, orders),
    table("p", PAYMENT, payments),
    table("pairs", `\`key\` STRING, ts BIGINT, \`left\` ROW<${ORDER}>, \`right\` ROW<${PAYMENT}>`, PARTS),
    `INSERT INTO pairs SELECT o.id, p.ts,
      ROW(o.id, o.ts, o.\`user\`, o.region, o.amount, o.items),
      ROW(p.payment, p.id, p.ts, p.\`user\`, p.region, p.amount, p.\`method\`)
    FROM o JOIN p ON o.id = p.id AND p.ts - o.ts BETWEEN 0 AND 5000`,
  ];
  const settings = { "execution.runtime-mode": "batch", "table.dml-sync": "true" };
  await using session = await Session.open(gateway, settings, signal);
  for (const statement of statements) await session.execute(statement, signal);
}

async function joinByWeir({ gateway }: Cluster, signal: AbortSignal): Promise<void> {
  const join = ["interval-join", orders, payments, "-k", "id", "--between", "0..5s"];
  const args = [...WEIR.slice(1), ...join, "--flink", gateway, "--parallelism", "2", "-o", PARTS];
  const { code } = await new Deno.Command(WEIR[0]!, { args, signal }).spawn().status;
  if (code !== 0) throw new Error(`weir --flink ended with exit code ${code}`);
}

const cost = await withCluster("large jobs", async (cluster, signal): Promise<Cost> => {
  const started = performance.now();
  await (way === "sql" ? joinInSql : joinByWeir)(cluster, signal);
  return { wall: (performance.now() - started) / 1000, memory: await peakMemoryOfCluster() };
});
Deno.writeTextFileSync(OWN_COST_FILE, JSON.stringify(cost));
for (const { name } of Deno.readDirSync(PARTS)) {
  await Deno.writeFile(RESULTS_FILE, Deno.openSync(`${PARTS}/${name}`).readable, { append: true });
}
